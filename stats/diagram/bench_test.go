package diagram

import (
	"math/rand/v2"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

var metrics = []Metric{Bottleneck, Wasserstein, Sliced}

// diagramOf returns the diagram of a series.
func diagramOf(t testing.TB, values []float64) *Diagram {
	t.Helper()
	d, err := Of(values)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// walks returns the diagrams of synthetic random walks.
func walks(t testing.TB, count, length int) []*Diagram {
	t.Helper()
	r := rand.New(rand.NewPCG(7, 7))
	diagrams := make([]*Diagram, count)
	for i := range diagrams {
		diagrams[i] = diagramOf(t, generate.Walk(r, length, 0, 1))
	}
	return diagrams
}

func BenchmarkDistance(b *testing.B) {
	diagrams := walks(b, 2, 20_000)
	for _, metric := range metrics {
		b.Run(string(metric), func(b *testing.B) {
			for b.Loop() {
				metric.Distance(diagrams[0], diagrams[1])
			}
		})
	}
}

func BenchmarkNearest(b *testing.B) {
	diagrams := walks(b, 1000, 150)
	for _, metric := range metrics {
		b.Run(string(metric), func(b *testing.B) {
			for b.Loop() {
				finder := NewFinder(metric, diagrams)
				for i := range 50 {
					if _, err := finder.Nearest(b.Context(), i, 3); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func BenchmarkVectors(b *testing.B) {
	d := walks(b, 1, 20_000)[0]
	var extent Extent
	extent.Add(d)
	levels := Grid(extent.Births[0], extent.Deaths[1], 100)
	births := Grid(extent.Births[0], extent.Births[1], 20)
	lifetimes := Grid(extent.Lifetimes[0], extent.Lifetimes[1], 20)
	for b.Loop() {
		d.Betti(levels)
		d.Landscape(levels, 5)
		d.Image(births, lifetimes, 1)
	}
}
