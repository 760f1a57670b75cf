// With the race detector, growing a slice allocates its memory twice.

//go:build !race

package stats

import (
	"runtime"
	"testing"

	"github.com/banana-tda/banana/preprocess"
)

// The swings of this series narrow, so that every sample is critical and none is paired
// before the end. No series needs more memory.
func TestPairsAndQuantilesKeepToTheirEstimates(t *testing.T) {
	nest := make([]float64, 400_000)
	for i := range nest {
		nest[i] = float64((len(nest) - i) * (1 - i%2*2))
	}
	in := &Input{Length: int64(len(nest)), Samples: &preprocess.Samples{Float64: nest}, Store: func(Block) error { return nil }}

	// allocated returns the bytes that the settings take, and their estimate. So that no
	// buffer of rows is counted, only the essential pair lasts long enough.
	allocated := func(settings Settings) (bytes, estimate int64) {
		settings.MinPersistence = float64(2*len(nest) - 2)
		a := &Analyzer{Settings: settings}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := a.Analyze(t.Context(), in); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		estimate, _ = a.Memory(in)
		return int64(after.TotalAlloc - before.TotalAlloc), estimate
	}
	allocated(Settings{Diagrams: true}) // This sets up what all series share.
	base, baseEstimate := allocated(Settings{})
	for _, settings := range []Settings{{Diagrams: true}, {Quantiles: true}} {
		bytes, estimate := allocated(settings)
		if extra, allowed := bytes-base, estimate-baseEstimate; extra > allowed || extra < allowed/2 {
			t.Errorf("%+v takes %d more bytes, and the estimate is %d", settings, extra, allowed)
		}
	}
}
