package stats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/stats"
)

// write returns a result with a record for each of the series.
func write(t *testing.T, settings stats.Settings, series ...[]float64) *stats.Results {
	t.Helper()
	var inputs []*stats.Input
	for _, values := range series {
		inputs = append(inputs, inputOf(values))
	}
	return writeInputs(t, settings, inputs)
}

func writeInputs(t *testing.T, settings stats.Settings, inputs []*stats.Input) *stats.Results {
	t.Helper()
	dir := t.TempDir()
	w, err := stats.Create(dir, stats.Run{Settings: settings, Datasets: []stats.Dataset{{Name: "d"}}})
	if err != nil {
		t.Fatal(err)
	}
	defer w.Discard()
	analyzer := stats.Analyzer{Settings: settings}
	var mu sync.Mutex
	for i, in := range inputs {
		in.Key = stats.Key{Dataset: "d", Record: fmt.Sprintf("%03d", i)}
		in.Store = func(b stats.Block) error {
			mu.Lock()
			defer mu.Unlock()
			return w.Append(b)
		}
		row, err := analyzer.Analyze(t.Context(), in)
		if err != nil {
			t.Fatal(err)
		}
		if err := w.Add(&row); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	results, err := stats.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// noisyWave returns a synthetic series with a period of 20 samples.
func noisyWave(length int) []float64 {
	values := generate.Walk(rand.New(rand.NewPCG(4, 4)), length, 0, 0.05)
	for i := range values {
		values[i] += math.Sin(2 * math.Pi * float64(i) / 20)
	}
	return values
}

func TestIndicesCountFromTheStartOfTheRecording(t *testing.T) {
	const from, to = 137, 700
	values := noisyWave(800)
	settings := stats.Settings{Diagrams: true, Cycles: true, Window: "50", Step: "30"}
	cut := write(t, settings, values[from:to])
	settings.From, settings.To = fmt.Sprint(from), fmt.Sprint(to)
	stretch := write(t, settings, values)

	pairs, cycles, windows := collect(t, cut.Pairs()), collect(t, cut.Cycles()), collect(t, cut.Windows())
	if len(pairs) < 20 || len(cycles) < 20 || len(windows) != 18 {
		t.Fatalf("%d pairs, %d cycles and %d windows", len(pairs), len(cycles), len(windows))
	}
	for i := range pairs {
		p := &pairs[i]
		p.BirthIndex += from
		p.DeathIndex += from
		if p.ParentBirthIndex != nil {
			*p.ParentBirthIndex += from
		}
		checkClose(t, []float64{values[p.BirthIndex], values[p.DeathIndex]}, []float64{p.Birth, p.Death})
	}
	for i := range cycles {
		cycles[i].PeakIndex += from
	}
	for i := range windows {
		windows[i].Start += from
		windows[i].End += from
	}
	checkClose(t, pairs, collect(t, stretch.Pairs()))
	checkClose(t, cycles, collect(t, stretch.Cycles()))
	checkClose(t, windows, collect(t, stretch.Windows()))
}

func TestPairsOfASmallSeries(t *testing.T) {
	key := stats.Key{Dataset: "d", Record: "000"}
	got := collect(t, write(t, stats.Settings{Diagrams: true, MinPersistence: 1}, []float64{0, 8, 2, 5, 4, nan, 9}).Pairs())
	checkClose(t, []stats.Pair{
		{Key: key, Kind: "essential", Birth: 0, Death: 9, Persistence: 9, BirthIndex: 0, DeathIndex: 6},
		{Key: key, Kind: "ordinary", Birth: 2, Death: 8, Persistence: 6, BirthIndex: 2, DeathIndex: 1, ParentBirthIndex: new(0), Depth: 1},
		{Key: key, Kind: "relative", Birth: 8, Death: 2, Persistence: 6, BirthIndex: 1, DeathIndex: 2, ParentBirthIndex: new(6), Depth: 1},
	}, got)
}

func TestStoredRowsAreLeftOut(t *testing.T) {
	const stored = 3
	values := noisyWave(400)
	settings := stats.Settings{Diagrams: true, MinPersistence: 0.5, Cycles: true, Features: true, Window: "50", Step: "30"}
	whole := write(t, settings, values)
	in := inputOf(values)
	in.Stored = func(string) int { return stored }
	rest := writeInputs(t, settings, []*stats.Input{in})

	checkClose(t, collect(t, whole.Pairs())[stored:], collect(t, rest.Pairs()))
	checkClose(t, collect(t, whole.Cycles())[stored:], collect(t, rest.Cycles()))
	checkClose(t, collect(t, whole.Windows())[stored:], collect(t, rest.Windows()))
	checkClose(t, []int{1, 0}, []int{len(collect(t, whole.Features())), len(collect(t, rest.Features()))})
}

func TestSettingsChooseTablesAndColumns(t *testing.T) {
	has := func(s stats.Settings, table, column string) bool {
		return slices.ContainsFunc(s.Tables(), func(t stats.Table) bool {
			return t.Name == table && slices.ContainsFunc(t.Columns(), func(c stats.Column) bool { return c.Name == column })
		})
	}
	checkClose(t, []bool{false, true, false, true}, []bool{
		has(stats.Settings{}, "windows.parquet", "start"),
		has(stats.Settings{Window: "5"}, "windows.parquet", "start"),
		has(stats.Settings{Window: "5"}, "windows.parquet", "down_max_depth"),
		has(stats.Settings{Window: "5", WindowStructure: true}, "windows.parquet", "down_max_depth"),
	})
}
