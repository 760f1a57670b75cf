// Package baseline describes the banana trees of unbiased Gaussian random
// walks, as a function of the length of the walks.
//
// The figures come from a seeded simulation, the program in simulate/, which
// writes table.go. Between its rows they are interpolated in log n. Beyond the
// last row, depths go on growing as log n and trails as √n. A result has the
// same bits on every processor.
package baseline

//go:generate go run ./simulate -out table.go

import (
	"math"
	"sort"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// A Walk holds the means of a tree's properties over all walks of one length.
type Walk struct {
	MaxDepth        float64
	MaxDepthSD      float64 // zero for the shortest walks, which all have the same depth
	MeanLeafDepth   float64
	LongestInTrail  float64
	LongestMidTrail float64
}

// A row is the outcome of the simulation for one length.
type row struct {
	items float64
	Walk
	details Details
}

// Beyond the table, the depths follow the line through its last row and its row for
// trendFrom items. A line through the last two rows would be too noisy.
const trendFrom = 100_000

// Up returns the baseline of the up-tree for walks of the given length, which
// need not be a whole number. Lengths below 2 count as 2.
func Up(items float64) Walk {
	if !(items > table[0].items) {
		return table[0].Walk
	}
	i := search(items)
	switch {
	case i == len(table):
		return extrapolate(items)
	case table[i].items == items:
		return table[i].Walk
	}
	return between(table[i-1], table[i], items)
}

// Down returns the baseline of the down-tree. The down-tree is the up-tree of the negated
// walk, which is as likely as the walk itself, so the two baselines are equal.
func Down(items float64) Walk { return Up(items) }

// ItemsFor returns the length of the walks that have, on average, the given
// number of critical items. Both endpoints of a walk are critical, and half of its other items.
func ItemsFor(criticalItems int) float64 { return max(2, 2*float64(criticalItems)-2) }

// search returns the index of the first row for at least the given length.
func search(items float64) int {
	return sort.Search(len(table), func(i int) bool { return table[i].items >= items })
}

// between interpolates linearly in log n between two rows. For a trail it interpolates
// the length divided by √n, because that quotient is nearly constant.
func between(a, b row, items float64) Walk {
	t := exact.Log(items/a.items) / exact.Log(b.items/a.items)
	// The conversions keep a processor from fusing a product into a sum.
	line := func(x, y float64) float64 { return x + float64(t*(y-x)) }
	trail := func(x, y float64) float64 { return line(a.scale(x, items), b.scale(y, items)) }
	return Walk{
		MaxDepth:        line(a.MaxDepth, b.MaxDepth),
		MaxDepthSD:      line(a.MaxDepthSD, b.MaxDepthSD),
		MeanLeafDepth:   line(a.MeanLeafDepth, b.MeanLeafDepth),
		LongestInTrail:  trail(a.LongestInTrail, b.LongestInTrail),
		LongestMidTrail: trail(a.LongestMidTrail, b.LongestMidTrail),
	}
}

// extrapolate returns the baseline for a length beyond the last row of the table.
func extrapolate(items float64) Walk {
	last := table[len(table)-1]
	w := between(table[search(trendFrom)], last, items)
	w.MaxDepthSD = last.MaxDepthSD
	w.LongestInTrail = last.scale(last.LongestInTrail, items)
	w.LongestMidTrail = last.scale(last.LongestMidTrail, items)
	return w
}

// scale converts a trail length of the row r to walks of another length, in proportion to √n.
func (r row) scale(trail, items float64) float64 {
	return float64(trail * math.Sqrt(items/r.items))
}
