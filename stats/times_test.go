package stats_test

import (
	"testing"
	"time"

	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

func TestTheStartOfASeries(t *testing.T) {
	noon := time.Date(1969, 7, 20, 12, 0, 0, 0, time.UTC)
	later := func(d time.Duration) *stats.Timestamp { return new(stats.Timestamp(noon.Add(d).UnixMicro())) }
	uneven := []float64{0, 0.25, 60.000001, 61, 90}
	for name, c := range map[string]struct {
		from  string
		rate  float64
		times recording.Times
		want  stats.Moment
	}{
		"no rate":             {"2", 0, recording.Times{}, stats.Moment{Seconds: nan}},
		"a rate":              {"2", 4, recording.Times{}, stats.Moment{Seconds: 0.5}},
		"uneven times":        {"2", 4, recording.Times{Seconds: uneven}, stats.Moment{Seconds: 60.000001}},
		"uneven dates":        {"2", 4, recording.Times{Seconds: uneven, Start: noon}, stats.Moment{Seconds: 60.000001, Timestamp: later(time.Minute + time.Microsecond)}},
		"only the first date": {"0", 0, recording.Times{Start: noon}, stats.Moment{Seconds: nan, Timestamp: later(0)}},
	} {
		t.Run(name, func(t *testing.T) {
			in := inputOf([]float64{1, 3, 2, 5, 4})
			in.Rate, in.Times = c.rate, c.times
			row := collect(t, writeInputs(t, stats.Settings{From: c.from}, []*stats.Input{in}).Series())[0]
			checkClose(t, c.want, row.Start)
			checkClose(t, 5-row.Samples, *row.StartIndex)
		})
	}
}
