package reports

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

// A fixture builds a synthetic result. Its series must be added in the order of the tables.
type fixture struct {
	testing.TB
	run      stats.Run
	series   []stats.Series
	skipped  []stats.Skipped
	blocks   []stats.Block
	analyzer stats.Analyzer
	unit     string
}

func newFixture(t testing.TB, datasets ...stats.Dataset) *fixture {
	return &fixture{TB: t, run: stats.Run{Version: "1.2.3", Settings: stats.Settings{Seed: 7, Ties: "noise"}, Datasets: datasets}}
}

func (f *fixture) add(key stats.Key, values []float64) {
	f.Helper()
	f.analyzer.Settings = f.run.Settings
	row, err := f.analyzer.Analyze(f.Context(), &stats.Input{
		Key: key, Unit: f.unit, Length: int64(len(values)), Samples: &preprocess.Samples{Float64: values},
		Store: func(b stats.Block) error {
			b.Data = slices.Clone(b.Data)
			f.blocks = append(f.blocks, b)
			return nil
		},
	})
	if err != nil {
		f.Fatal(err)
	}
	f.series = append(f.series, row)
}

// addMany adds count series that the function signal makes, twelve to each record.
func (f *fixture) addMany(dataset string, count int, signal func(*rand.Rand) []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		f.add(stats.Key{Dataset: dataset, Record: fmt.Sprintf("r%05d", i/12), ChannelIndex: i % 12, Channel: fmt.Sprint("c", i%12)}, signal(rng))
	}
}

func walks(n int) func(*rand.Rand) []float64 {
	return func(rng *rand.Rand) []float64 { return generate.Walk(rng, n, 0, 1) }
}

// write stores the result, and opens it as a report does.
func (f *fixture) write() *stats.Results {
	f.Helper()
	dir := f.TempDir()
	w, err := stats.Create(dir, f.run)
	if err != nil {
		f.Fatal(err)
	}
	for i := range f.series {
		err = errors.Join(err, w.Add(&f.series[i]))
	}
	for i := range f.skipped {
		err = errors.Join(err, w.Skip(&f.skipped[i]))
	}
	for _, block := range f.blocks {
		err = errors.Join(err, w.Append(block))
	}
	if err := errors.Join(err, w.Close()); err != nil {
		f.Fatal(err)
	}
	r, err := stats.Open(dir)
	if err != nil {
		f.Fatal(err)
	}
	return r
}
