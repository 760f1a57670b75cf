package stats_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/diagram"
)

// walks returns a result of synthetic walks whose units take turns, and their diagrams.
func walks(t *testing.T, count int, units ...string) (*stats.Results, []*diagram.Diagram) {
	t.Helper()
	random := rand.New(rand.NewPCG(5, 5))
	var inputs []*stats.Input
	var diagrams []*diagram.Diagram
	for i := range count {
		values := generate.Walk(random, 30, 0, 1)
		d, err := diagram.Of(values)
		if err != nil {
			t.Fatal(err)
		}
		diagrams = append(diagrams, d)
		inputs = append(inputs, inputOf(values))
		inputs[i].Unit = units[i%len(units)]
	}
	return writeInputs(t, stats.Settings{Diagrams: true}, inputs), diagrams
}

func keyOf(series int) stats.Key { return stats.Key{Dataset: "d", Record: fmt.Sprintf("%03d", series)} }

func distances(t *testing.T, r *stats.Results, nearest int) []stats.Distance {
	t.Helper()
	path, err := r.Distances(t.Context(), stats.DistanceOptions{Query: stats.Query{Workers: 2}, Metric: diagram.Bottleneck, Nearest: nearest})
	if err != nil {
		t.Fatal(err)
	}
	return collect(t, stats.ReadRows[stats.Distance](path))
}

// There are so many series that both kinds of tables are made in several batches.
func TestDistancesBetweenSeriesOfOneUnit(t *testing.T) {
	const count, nearest = 190, 60
	results, diagrams := walks(t, count, "mV", "g")
	var all, neighbours []stats.Distance
	for a := range count {
		var ofA []stats.Distance
		for b := a % 2; b < count; b += 2 {
			row := stats.Distance{A: keyOf(a), B: keyOf(b), Distance: diagram.Bottleneck.Distance(diagrams[a], diagrams[b])}
			if b > a {
				all = append(all, row)
			}
			if b != a {
				ofA = append(ofA, row)
			}
		}
		slices.SortStableFunc(ofA, func(x, y stats.Distance) int { return cmp.Compare(x.Distance, y.Distance) })
		neighbours = append(neighbours, ofA[:nearest]...)
	}
	if !slices.Equal(distances(t, results, 0), all) {
		t.Error("the table of all distances differs")
	}
	if !slices.Equal(distances(t, results, nearest), neighbours) {
		t.Error("the table of neighbours differs")
	}
}

// The query is interrupted at its only distance, so the work itself ends without an error.
func TestAnInterruptedQueryLeavesNoFile(t *testing.T) {
	results, _ := walks(t, 2, "mV")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir := t.TempDir()
	query := stats.Query{Out: filepath.Join(dir, "d.parquet"), Progress: func(stage string, _, _ int) {
		if stage == "comparing" {
			cancel()
		}
	}}
	_, err := results.Distances(ctx, stats.DistanceOptions{Query: query, Metric: diagram.Sliced})
	if files, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || len(files) > 0 {
		t.Errorf("got the error %v and the files %v", err, files)
	}
}

type shortVector struct {
	stats.Key
	V0 float64 `column:"v0"`
	V1 float64 `column:"v1"`
	V2 float64 `column:"v2"`
}

func TestVectorsDoNotDependOnTheMemory(t *testing.T) {
	results, diagrams := walks(t, 20, "mV")
	var want []shortVector
	for i, d := range diagrams {
		v := d.Landscape([]float64{-2, 0, 2}, 1)
		want = append(want, shortVector{keyOf(i), v[0], v[1], v[2]})
	}
	for _, memory := range []int64{0, 5000} {
		options := stats.VectorOptions{Query: stats.Query{Memory: memory}, Kind: "landscape", Layers: 1, Resolution: 3, Range: "-2:2"}
		path, err := results.Vectorize(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		checkClose(t, want, collect(t, stats.ReadRows[shortVector](path)))
	}
}

func TestAGridFromTheDiagrams(t *testing.T) {
	results := write(t, stats.Settings{Diagrams: true}, []float64{-1, 4, 0, 9}, []float64{-1, 8, 6, 9})
	for want, options := range map[string]stats.VectorOptions{
		`"grid":[2,4,6]`:                       {Kind: "betti", Resolution: 3},
		`"grid":[-4,0,4]`:                      {Kind: "betti", Resolution: 3, Range: "-4:"},
		`"births":[0,3,6],"lifetimes":[2,3,4]`: {Kind: "image", Resolution: 3},
		`"births":[1,2,3],"lifetimes":[0,1,2]`: {Kind: "image", Resolution: 3, Range: "1:3"},
	} {
		path, err := results.Vectorize(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		if metadata, _ := stats.ReadMetadata(path); !strings.Contains(metadata["banana.vectors"], want) {
			t.Errorf("got %s, want %s", metadata["banana.vectors"], want)
		}
	}
}

func TestBadVectorOptions(t *testing.T) {
	results, _ := walks(t, 2, "mV")
	for want, options := range map[string]stats.VectorOptions{
		"want betti":               {Kind: "curve"},
		"--layers is for":          {Kind: "betti", Layers: 2},
		"must be positive":         {Kind: "image", Bandwidth: -1},
		"lower --resolution":       {Kind: "image", Resolution: 300},
		`"2:1": want A:B`:          {Kind: "betti", Range: "2:1"},
		`"1:2,3:4": want A:B`:      {Kind: "betti", Range: "1:2,3:4"},
		"all pairs lie outside":    {Kind: "betti", Range: "1000:"},
		"no series for --channels": {Kind: "betti", Query: stats.Query{Channels: "absent"}},
	} {
		if _, err := results.Vectorize(t.Context(), options); err == nil || !strings.Contains(plain.WithFlags(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
