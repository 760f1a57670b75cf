package detect

import (
	"math"
	"slices"
	"testing"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// timingOf returns the timing of a synthetic table whose first column has the given name and values.
// It also checks that detection leaves the values as they are.
func timingOf(t *testing.T, name string, times []float64) Timing {
	t.Helper()
	signal := make([]float64, len(times))
	for i := range signal {
		signal[i] = float64(i * i % 7)
	}
	columns := []cells.Column{
		{Channel: recording.Channel{Name: name}, Values: slices.Clone(times)},
		{Channel: recording.Channel{Index: 1, Name: "v"}, Values: signal},
	}
	layout, err := Columns(cells.Table{Columns: columns, Place: "row"}, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	timing, err := layout.Timing(Group{Timeline: layout.Clock.Read(columns), Rows: len(times), Place: func(row int) int { return row + 1 }})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(columns[0].Values, times) {
		t.Errorf("detection has changed %v to %v", times, columns[0].Values)
	}
	return timing
}

func isWarning(n recording.Note) bool { return !n.Routine }

func TestRowsMoveOnlyOnConclusiveEvidence(t *testing.T) {
	for _, c := range []struct {
		name         string
		times        []float64
		moves, warns bool
	}{
		{"time", []float64{3, 0, 5, 1, 4, 2, 6}, true, false},
		{"time", []float64{3.1, 0.2, 5.9, 1.3, 4.7, 2.2, 9}, false, true},
		{"time", []float64{40, 30, 20, 10}, true, false},
		{"time", []float64{40, 37, 20, 19}, false, true},
		{"date", []float64{20240131, 20240127, 20240110, 20240109}, true, false},
		{"t", []float64{3.1, 0.2, 5.9, 1.3, 4.7, 2.2, 9}, false, false},
		{"bytes", []float64{1.9e9, 1.87e9, 1.7e9, 1.69e9}, false, false},
	} {
		timing := timingOf(t, c.name, c.times)
		moves, warns := timing.Reversed || timing.Order != nil, slices.ContainsFunc(timing.Findings, isWarning)
		if moves != c.moves || warns != c.warns {
			t.Errorf("%s %v: moves is %v and warns is %v: %v", c.name, c.times, moves, warns, timing.Findings)
		}
	}
}

func TestRoundedTimesGiveTheirRate(t *testing.T) {
	for _, rate := range []float64{25, 125, 128, 360, 400, 512, 1024, 2000} {
		for _, resolution := range []float64{0.001, 0.01, 1} {
			times := make([]float64, int(30*rate))
			for i := range times {
				times[i] = math.Floor((0.4+float64(i)/rate)/resolution+1e-6) * resolution
			}
			if got := timingOf(t, "time (s)", times).Rate; math.Abs(got/rate-1) > 0.002 {
				t.Errorf("%g Hz rounded to %g s gives %g Hz", rate, resolution, got)
			}
		}
	}
}

func TestPausesAreNotRounding(t *testing.T) {
	times := make([]float64, 500)
	for i := range times {
		times[i] = float64(i)/100 + 0.5*float64(i/100)
	}
	if got := timingOf(t, "time (s)", times).Rate; got != 100 {
		t.Errorf("the rate is %g Hz, want 100 Hz", got)
	}
}

func TestTimeOfALiveRowNeedsNoAllocation(t *testing.T) {
	picks := []cells.Column{
		{Kind: cells.Times, Stamps: &stamp.Parser{Dated: true}, Values: []float64{stamp.Day}},
		{Channel: recording.Channel{Index: 1}, Values: []float64{2}},
	}
	dates := Clock{}.with(0, asItIs)
	buffer := make([]float64, 1)
	for want, clock := range map[float64]Clock{stamp.Day: dates, stamp.Day + 2*stamp.Hour: dates.with(1, hour)} {
		var got float64
		allocations := testing.AllocsPerRun(10, func() { got = clock.ReadInto(buffer, picks).Times[0] })
		if got != want || allocations > 0 {
			t.Errorf("got %v with %v allocations, want %v with none", got, allocations, want)
		}
	}
}
