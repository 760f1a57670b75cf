package reports

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/exhibit"
	"github.com/banana-tda/banana/internal/experiment/generate"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

// A fixture is a result in the making. Its series must be added in the tables' order.
type fixture struct {
	testing.TB
	run     stats.Run
	series  []stats.Series
	skipped []stats.Skipped
	keeper  exhibit.Keeper
	unit    string
}

func newFixture(t testing.TB, datasets ...stats.Dataset) *fixture {
	return &fixture{TB: t, run: stats.Run{Version: "1.2.3", Settings: stats.Settings{Seed: 7, Ties: "noise"}, Datasets: datasets}}
}

func (f *fixture) add(key stats.Key, values []float64) {
	f.Helper()
	samples := recording.Samples{Float64: values}
	var items preprocess.Series
	items.Reset(&samples, preprocess.Options{Seed: f.run.Settings.Seed})
	tree, err := bananatree.New(items.Keys)
	if err != nil {
		f.Fatal(err)
	}
	row := new(stats.Meter).Measure(&items, tree)
	row.Key, row.Unit = key, f.unit
	f.keeper.Offer(&row, &samples, &items, tree)
	f.series = append(f.series, row)
}

// addMany adds series of twelve channels a record, made by signal.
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
	if err := result.Write(dir, f.run, f.series, f.skipped); err != nil {
		f.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, exhibit.FileName), f.keeper.Encode(), 0o600); err != nil {
		f.Fatal(err)
	}
	r, err := stats.Open(dir)
	if err != nil {
		f.Fatal(err)
	}
	return r
}
