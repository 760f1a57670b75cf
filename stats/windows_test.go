package stats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// All series in this file are synthetic.

func newSlider(t testing.TB, a *stats.Analyzer, rate float64) *stats.Slider {
	t.Helper()
	slider, err := a.NewSlider(stats.Key{}, rate)
	if err != nil {
		t.Fatal(err)
	}
	return slider
}

// momentOf returns a copy of the moment of a window, whose timestamp a slider uses again.
func momentOf(w *stats.Window) stats.Moment {
	moment := w.Moment
	if moment.Timestamp != nil {
		moment.Timestamp = new(*moment.Timestamp)
	}
	return moment
}

func TestAWindowHasTheExtremesOfItsSeries(t *testing.T) {
	values := generate.Walk(rand.New(rand.NewPCG(1, 1)), 400, 0, 1)
	for _, strategy := range []string{"maintain", "rebuild"} {
		analyzer := &stats.Analyzer{Settings: stats.Settings{Window: "90", Step: "7"}, WindowStrategy: strategy}
		windows := 0
		for w := range newSlider(t, analyzer, 0).Push(&preprocess.Samples{Float64: values}) {
			series := measure(t, values[w.Start:w.End]...)
			got := [...]float64{w.MinValue, w.MaxValue, w.MaxPersistence}
			if want := [...]float64{series.MinValue, series.MaxValue, series.MaxPersistence}; got != want {
				t.Fatalf("%s, window at %d: got %v, want %v", strategy, w.Start, got, want)
			}
			windows++
		}
		checkClose(t, 45, windows)
	}
}

func TestWindowsHaveTheTimeOfTheirFirstSample(t *testing.T) {
	const samples, length, from = 300, 20, 11
	values := noisyWave(samples)
	noon := time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC)
	times := recording.Times{Start: noon}
	for i := range samples {
		times.Seconds = append(times.Seconds, float64(i*i)/4)
	}
	momentsFrom := func(first, step int) (moments []stats.Moment) {
		for i := first; i+length <= samples; i += step {
			date := stats.Timestamp(noon.Add(time.Duration(i*i) * time.Second / 4).UnixMicro())
			moments = append(moments, stats.Moment{Seconds: times.Seconds[i], Timestamp: &date})
		}
		return moments
	}

	for _, step := range []int{1, 7, 20, 75} {
		settings := stats.Settings{Window: fmt.Sprint(length), Step: fmt.Sprint(step)}
		for _, block := range []int{1, 6, 100, samples} {
			slider := newSlider(t, &stats.Analyzer{Settings: settings}, 5)
			var got []stats.Moment
			for at := 0; at < samples; at += block {
				arrived := recording.Times{Start: noon, Seconds: append([]float64{}, times.Seconds[at:at+block]...)}
				for w := range slider.PushTimed(&preprocess.Samples{Float64: values[at : at+block]}, arrived) {
					got = append(got, momentOf(w))
				}
				clear(arrived.Seconds) // A reader uses its buffer again.
			}
			checkClose(t, momentsFrom(0, step), got)
		}

		settings.From = fmt.Sprint(from)
		in := inputOf(values)
		in.Times = times
		var stored []stats.Moment
		for _, w := range collect(t, writeInputs(t, settings, []*stats.Input{in}).Windows()) {
			stored = append(stored, w.Moment)
		}
		checkClose(t, momentsFrom(from, step), stored)
	}
}

func TestTimesOfSamplesThatComeWithoutThem(t *testing.T) {
	for name, c := range map[string]struct {
		rate          float64
		first, second []float64 // The times that come with the first two samples and with the next two.
		want          []float64
	}{
		"no rate":       {0, nil, nil, []float64{nan, nan, nan, nan}},
		"a rate":        {4, nil, nil, []float64{0, 0.25, 0.5, 0.75}},
		"late times":    {4, nil, []float64{7, 9}, []float64{0, 0.25, 0.5, 0.75}},
		"times end":     {4, []float64{0, 3}, nil, []float64{0, 3, nan, nan}},
		"too few, more": {4, []float64{0}, []float64{7, 9, 11}, []float64{0, nan, 7, 9}},
	} {
		t.Run(name, func(t *testing.T) {
			slider := newSlider(t, &stats.Analyzer{Settings: stats.Settings{Window: "1"}}, c.rate)
			var got []float64
			for _, seconds := range [][]float64{c.first, c.second} {
				for w := range slider.PushTimed(&preprocess.Samples{Float64: []float64{1, 2}}, recording.Times{Seconds: seconds}) {
					got = append(got, w.Seconds)
				}
			}
			checkClose(t, c.want, got)
		})
	}
}

func heapBytes() int64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return int64(memory.HeapAlloc)
}

// Every sample of the signal is critical, which takes the most memory.
func TestSiblingsAreCheapAndKnowTheirMemory(t *testing.T) {
	for _, c := range []struct {
		siblings, length, step int
		strategy               string
		structure              bool
		maxBytesEach           int64
	}{
		{3000, 50, 50, "", false, 2 << 10},
		{3000, 50, 5, "", false, 2 << 10},
		{300, 5, 1, "maintain", false, math.MaxInt64},
		{100, 50, 1, "maintain", false, math.MaxInt64},
		{10, 1000, 1, "maintain", false, math.MaxInt64},
		{1, 20_000, 10_000, "", true, math.MaxInt64},
	} {
		settings := stats.Settings{Window: fmt.Sprint(c.length), Step: fmt.Sprint(c.step), WindowStructure: c.structure}
		first := newSlider(t, &stats.Analyzer{Settings: settings, WindowStrategy: c.strategy}, 0)
		sliders := make([]*stats.Slider, c.siblings)
		r := rand.New(rand.NewPCG(1, 1))
		before := heapBytes()
		windows := 0
		for k := range sliders {
			sliders[k], _ = first.NewSibling(stats.Key{}, 0)
			for i := range 2 * c.length {
				sample := &preprocess.Samples{Float64: []float64{float64(1-i%2*2) * r.Float64()}}
				for range sliders[k].PushTimed(sample, recording.Times{Seconds: []float64{float64(i)}}) {
					windows++
				}
			}
		}
		taken, estimate := heapBytes()-before, first.Bytes()
		runtime.KeepAlive(sliders)
		if taken > estimate || estimate > 3*taken || estimate/int64(c.siblings) > c.maxBytesEach {
			t.Errorf("%+v: %d bytes are taken, and the estimate is %d", c, taken, estimate)
		}
		checkClose(t, c.siblings*(c.length/c.step+1), windows)
	}
}

func BenchmarkWindows(b *testing.B) {
	const samples, length = 400_000, 100_000
	values := generate.Walk(rand.New(rand.NewPCG(1, 1)), samples, 0, 1)
	analyzer := &stats.Analyzer{Settings: stats.Settings{Window: fmt.Sprint(length), Step: "1", SampleRate: 360}}
	reportPace := func(b *testing.B) {
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*(samples-length+1)), "ns/window")
	}
	b.Run("parquet", func(b *testing.B) {
		in := inputOf(values)
		in.Store = func(stats.Block) error { return nil }
		for b.Loop() {
			if _, err := analyzer.Analyze(b.Context(), in); err != nil {
				b.Fatal(err)
			}
		}
		reportPace(b)
	})
	b.Run("json", func(b *testing.B) {
		var line []byte
		for b.Loop() {
			slider := newSlider(b, analyzer, 0)
			for w := range slider.Push(&preprocess.Samples{Float64: values}) {
				line = slider.AppendJSON(line[:0], w)
			}
		}
		reportPace(b)
	})
}
