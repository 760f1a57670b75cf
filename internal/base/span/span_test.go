package span

import (
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

func TestSamples(t *testing.T) {
	const rate = 250
	for text, want := range map[string]int{"7": 7, "2s": 500, "6ms": 2, "5ms": 1, "1m": 15_000, "1d": 21_600_000, "0.5d1s": 10_800_250, "-1d": -21_600_000, "99999999999": MaxSamples, "9999h": MaxSamples} {
		if got, err := Of("window", text).Samples(rate); got != want || err != nil {
			t.Errorf("%s has %d samples, want %d; error %v", text, got, want, err)
		}
	}
}

func TestADurationNeedsARate(t *testing.T) {
	_, err := Of("window", "2s").Samples(0)
	if problem.ReasonOf(err) != recording.NoSampleRate || !strings.Contains(plain.WithFlags(err), "--window 2s") {
		t.Errorf("got %v", err)
	}
}

func TestChecks(t *testing.T) {
	for text, want := range map[string]struct{ length, position bool }{
		"": {true, true}, "1": {true, true}, "1ns": {true, true},
		"0": {false, true}, "0s": {false, true},
		"-1": {}, "-1s": {}, "1.5": {}, "soon": {}, "d": {}, "1.2.3d": {}, "1d-1h": {}, "999999d": {},
	} {
		s := Of("from", text)
		if (s.CheckLength() == nil) != want.length || (s.CheckPosition() == nil) != want.position {
			t.Errorf("%q as a length: %v; as a position: %v", text, s.CheckLength(), s.CheckPosition())
		}
	}
}
