package stamp

import (
	"math"
	"testing"
	"time"
)

func TestSpellingsOfOneInstant(t *testing.T) {
	want := float64(time.Date(2024, 1, 31, 14, 30, 0, 0, time.UTC).Unix())
	for _, cell := range []string{
		"2024-01-31 14:30:00", "2024-01-31T15:30:00+01:00", "2024-01-31T14:30:00.000Z", "2024/01/31 14:30", "31.01.2024 14:30",
		"1/31/24 2:30 PM", "31-Jan-2024 14:30:00", "Wed Jan 31 14:30:00 UTC 2024", "20240131:1430", "20240131T143000",
		"31/01/2024 2:30 p.m.", "31/01/2024 2:30:00 p. m.", "20240131T163000+0200", "20240131T143000.000Z", "2024-01-31T15+00:30",
		"2024-01-31T15:30:00+01:00[Europe/Paris]", "2024-01-31 14:30:00 (UTC)", "31/Jan/2024:16:30:00 +0200", "[31/Jan/2024:14:30:00 +0000]",
	} {
		var p Parser
		v, ok := p.Parse([]byte(cell))
		if settled, _ := p.Settle([]float64{v}); !ok || settled[0] != want {
			t.Errorf("%s is off by %v s", cell, settled[0]-want)
		}
	}
	for _, cell := range []string{"3:1", "1.5", "1.2.3.4", "May", "12-14", "v1.2.3", ""} {
		if Is([]byte(cell)) {
			t.Errorf("%q is taken for a time", cell)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("2024-01-31T15:30:00.5+01:00", "1/2/03 2:30 PM")
	f.Add("Q1 2024", "20240131:1430")
	f.Fuzz(func(t *testing.T, first, second string) {
		var p Parser
		a, _ := p.Parse([]byte(first))
		b, ok := p.Parse([]byte(second))
		if settled, _ := p.Settle([]float64{a, b}); math.IsInf(settled[1], 0) || !ok && !math.IsNaN(settled[1]) {
			t.Errorf("got %v", settled[1])
		}
	})
}
