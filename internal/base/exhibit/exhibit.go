// Package exhibit keeps the few series that the report draws.
//
// A run offers every series to a [Keeper], which holds the best so far of each
// dataset under each [Rule]. Only a series that takes the lead is copied, and
// then only what its figures need. The winner of a whole is the winner among the
// winners of its parts, so the picks do not depend on the order of work, and a
// merge or a resumed run finds them by loading the stored ones.
package exhibit

import (
	"cmp"
	"math"
)

// An Exhibit is what the figures of one series need.
type Exhibit struct {
	Entry
	Excerpt Excerpt `json:"excerpt"`
	Diagram Diagram `json:"diagram"`
}

// An Entry names a series and holds what the rules judge it by.
type Entry struct {
	Dataset       string  `json:"dataset"`
	Record        string  `json:"record"`
	ChannelIndex  int     `json:"channel_index"`
	CriticalItems int     `json:"critical_items"`
	DepthRatio    float64 `json:"depth_ratio"` // up_max_depth_ratio
}

// An Excerpt is a stretch of a series, with the up-tree that it has on its own.
type Excerpt struct {
	Whole bool `json:"whole"` // the series is short enough to be its own excerpt

	// The samples to draw: all that are present, or of a long stretch the
	// critical ones and some between them.
	Index  []int     `json:"index"`
	Values []float64 `json:"values"`

	// Bananas are the most persistent of the tree's Total, in that order, so the
	// root banana is first and a parent precedes its children. Neither counts hooks.
	Bananas []Banana `json:"bananas"`
	Total   int      `json:"total"`
}

// shift adds an offset to every sample's index.
func (e *Excerpt) shift(offset int) {
	for i := range e.Index {
		e.Index[i] += offset
	}
	for i := range e.Bananas {
		e.Bananas[i].Min.Index += offset
		e.Bananas[i].Max.Index += offset
	}
}

// A Banana is a pair of the excerpt. The root banana has its highest point as Max.
type Banana struct {
	Min    Point `json:"min"`
	Max    Point `json:"max"`
	Parent int   `json:"parent"` // index into Bananas; −1 for the root banana
}

// A Point is a sample.
type Point struct {
	Index int     `json:"index"`
	Value float64 `json:"value"`
}

// A Diagram is the extended persistence diagram of a whole series, thinned to
// the most persistent pair in each cell of a grid. A pair is birth, then death.
type Diagram struct {
	Essential [2]float64   `json:"essential"`
	Ordinary  [][2]float64 `json:"ordinary"`
	Relative  [][2]float64 `json:"relative"`
}

// A Rule picks one series of a dataset by its depth ratio.
type Rule int

// The rules, in the order in which the report shows their picks.
const (
	Deepest    Rule = iota // the highest ratio
	WalkLike               // the ratio nearest to 1
	Shallowest             // the lowest ratio
	rules
)

// substantial is the number of critical items below which a series is picked
// only for want of a longer one: its ratio is mostly chance, and its tree bare.
const substantial = 100

// replaces reports whether e takes the lead, as a series that is read again does
// from its own earlier state.
func (r Rule) replaces(e Entry, leader *Exhibit) bool {
	return leader == nil || e.Record == leader.Record && e.ChannelIndex == leader.ChannelIndex || r.prefers(e, leader.Entry)
}

// prefers reports whether r ranks a before b. Of equals, the first row wins.
func (r Rule) prefers(a, b Entry) bool {
	if long := a.CriticalItems >= substantial; long != (b.CriticalItems >= substantial) {
		return long
	}
	return cmp.Or(
		cmp.Compare(r.cost(a.DepthRatio), r.cost(b.DepthRatio)),
		cmp.Compare(a.Record, b.Record),
		cmp.Compare(a.ChannelIndex, b.ChannelIndex),
	) < 0
}

func (r Rule) cost(ratio float64) float64 {
	switch r {
	case Deepest:
		return -ratio
	case WalkLike:
		return math.Abs(ratio - 1)
	}
	return ratio
}
