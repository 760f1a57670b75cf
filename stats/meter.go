package stats

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/internal/baseline"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A Meter measures one series after another, and keeps its memory between
// them. The zero Meter is ready for use by one goroutine.
type Meter struct {
	// Quantiles asks for the quartiles of lifetimes and midpoints, which take a sort.
	Quantiles bool

	lifetimes, midpoints sample
	sums                 exact.Lifetimes // as in a window, which so has the same bits

	// The pairs that wait for their chunk to be full.
	chunkLifetimes, chunkMidpoints [chunk]float64
	waiting                        int
}

// Measure returns the row of a series of two items or more, whose trees were
// built from its keys. The caller fills in its Key, Unit and SampleRate.
func (m *Meter) Measure(series *preprocess.Series, trees *bananatree.Series) Series {
	m.reset()
	for birth, death := range trees.Intervals(bananatree.Ordinary) {
		m.add([]bananatree.Interval{{Birth: series.Values[birth], Death: series.Values[death]}})
	}
	up, down := trees.Shape()
	return m.row(&preprocess.Survey{
		Samples: series.Samples, Missing: series.Missing, Items: series.Items, CriticalItems: len(series.Keys),
		SmallestGap: series.SmallestGap, Min: series.Min, Max: series.Max,
	}, [2]bananatree.Shape{up, down})
}

// row returns the row of a series whose ordinary pairs have been added.
func (m *Meter) row(series *preprocess.Survey, shapes [2]bananatree.Shape) Series {
	items, critical := float64(series.Items), series.CriticalItems
	equivalent := baseline.ItemsFor(critical)
	up, down := shapes[bananatree.Ordinary], shapes[bananatree.Relative]
	upWalk := baseline.Up(items)
	return Series{
		SampleRate:       math.NaN(),
		Samples:          series.Samples,
		MissingSamples:   series.Missing,
		Items:            series.Items,
		CriticalItems:    critical,
		CriticalFraction: float64(critical) / items,
		SmallestGap:      series.SmallestGap,
		MinValue:         series.Min,
		MaxValue:         series.Max,
		Up:               compare(structureOf(up, critical), upWalk, baseline.Up(equivalent)),
		Down:             compare(structureOf(down, critical), baseline.Down(items), baseline.Down(equivalent)),
		BaselineMaxDepth: upWalk.MaxDepth,
		Features:         m.features(),
		Rhythm:           noRhythm(),
	}
}

// structureOf returns the columns for a tree of that many critical items.
func structureOf(shape bananatree.Shape, criticalItems int) Structure {
	return Structure{
		Bananas:            shape.Bananas,
		LeafBananas:        shape.LeafBananas,
		MaxDepth:           shape.MaxDepth,
		MeanLeafDepth:      shape.MeanLeafDepth,
		MeanInTrail:        shape.MeanInTrail,
		MeanMidTrail:       shape.MeanMidTrail,
		LongestInTrail:     shape.LongestInTrail,
		LongestMidTrail:    shape.LongestMidTrail,
		LongestInFraction:  ratio(float64(shape.LongestInTrail), float64(criticalItems)),
		LongestMidFraction: ratio(float64(shape.LongestMidTrail), float64(criticalItems)),

		LongestInMaximaFraction:  ratio(float64(shape.LongestInTrail), float64(shape.Bananas)),
		LongestMidMaximaFraction: ratio(float64(shape.LongestMidTrail), float64(shape.Bananas)),
	}
}

// compare sets a tree against the walks with as many items, and against those
// with as many critical items.
func compare(s Structure, walk, criticalWalk baseline.Walk) Tree {
	depth := float64(s.MaxDepth)
	return Tree{
		Structure:             s,
		MaxDepthRatio:         ratio(depth, walk.MaxDepth),
		MaxDepthRatioCritical: ratio(depth, criticalWalk.MaxDepth),
		MaxDepthZ:             ratio(depth-walk.MaxDepth, walk.MaxDepthSD),
		MeanLeafDepthRatio:    ratio(s.MeanLeafDepth, walk.MeanLeafDepth),
		LongestInRatio:        ratio(float64(s.LongestInTrail), walk.LongestInTrail),
		LongestMidRatio:       ratio(float64(s.LongestMidTrail), walk.LongestMidTrail),
	}
}

// ratio is undefined, rather than infinite, for a divisor of 0.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

// WalkDepth returns the mean and the standard deviation of a tree's maximum depth
// over unbiased random walks of so many items.
func WalkDepth(items float64) (mean, deviation float64) {
	walk := baseline.Up(items)
	return walk.MaxDepth, walk.MaxDepthSD
}
