// Package exhibit chooses the few series that the report draws, and stores what their
// figures need. The stored data of one series is called an exhibit.
//
// A run offers every series to a [Keeper]. For each dataset and each [Rule], the Keeper
// holds the best series so far, which is called the leader. A series is copied only if
// it becomes a leader. The best series of a run is also the best among the leaders of
// the run's parts. The choice therefore does not depend on the order of work, and a merge
// or a resumed run makes the same choice by loading the stored exhibits.
package exhibit

import (
	"cmp"
	"math"
)

// An Exhibit holds the data that the figures of one series need.
type Exhibit struct {
	Entry
	Excerpt Excerpt `json:"excerpt"`
	Diagram Diagram `json:"diagram"`
}

// An Entry identifies a series, and holds the numbers by which the rules rank it.
type Entry struct {
	Dataset       string  `json:"dataset"`
	Record        string  `json:"record"`
	ChannelIndex  int     `json:"channel_index"`
	CriticalItems int     `json:"critical_items"`
	DepthRatio    float64 `json:"depth_ratio"` // the column up_max_depth_ratio
}

// An Excerpt is a contiguous part of a series, together with the up-tree that this
// part has when it is taken as a series of its own.
type Excerpt struct {
	Whole bool `json:"whole"` // the excerpt covers the whole series

	// Index and Values are the sample indices and the values of the samples to draw.
	// A short excerpt has every sample that is not missing. A long excerpt has the
	// critical samples and some samples between them.
	Index  []int     `json:"index"`
	Values []float64 `json:"values"`

	// Bananas lists the most persistent bananas in descending order of persistence,
	// so the root banana is first and a parent precedes its children. Total is the
	// number of all bananas of the tree. The bananas of hooks count in neither.
	Bananas []Banana `json:"bananas"`
	Total   int      `json:"total"`
}

// shift adds an offset to every sample index in e.
func (e *Excerpt) shift(offset int) {
	for i := range e.Index {
		e.Index[i] += offset
	}
	for i := range e.Bananas {
		e.Bananas[i].Min.Index += offset
		e.Bananas[i].Max.Index += offset
	}
}

// A Banana is a pair of an excerpt. The Max of the root banana is the excerpt's
// highest point.
type Banana struct {
	Min    Point `json:"min"`
	Max    Point `json:"max"`
	Parent int   `json:"parent"` // index into Bananas; −1 for the root banana
}

// A Point is a sample: its index in the recording, and its value.
type Point struct {
	Index int     `json:"index"`
	Value float64 `json:"value"`
}

// A Diagram is the extended persistence diagram of a whole series, thinned out by a
// [Grid]. Each pair holds its birth value and then its death value; neither is an index.
type Diagram struct {
	Essential [2]float64   `json:"essential"`
	Ordinary  [][2]float64 `json:"ordinary"`
	Relative  [][2]float64 `json:"relative"`
}

// A Rule picks one series of a dataset by its depth ratio.
type Rule int

// These are the rules, in the order in which the report shows their picks.
const (
	Deepest    Rule = iota // the highest ratio
	WalkLike               // the ratio nearest to 1
	Shallowest             // the lowest ratio
	ruleCount
)

// minPreferredItems is the number of critical items below which a series is picked only
// if there is no larger series. The depth ratio of so small a series is mostly chance,
// and its tree has little to show.
const minPreferredItems = 100

// replaces reports whether the series e replaces the current leader under r. A series
// that is analyzed again replaces its own earlier exhibit.
func (r Rule) replaces(e Entry, leader *Exhibit) bool {
	if leader == nil {
		return true
	}
	sameSeries := e.Record == leader.Record && e.ChannelIndex == leader.ChannelIndex
	return sameSeries || r.prefers(e, leader.Entry)
}

// prefers reports whether r ranks a before b. In a tie, it prefers the series that
// comes first in the tables.
func (r Rule) prefers(a, b Entry) bool {
	aIsLarge := a.CriticalItems >= minPreferredItems
	bIsLarge := b.CriticalItems >= minPreferredItems
	if aIsLarge != bIsLarge {
		return aIsLarge
	}
	return cmp.Or(
		cmp.Compare(r.cost(a.DepthRatio), r.cost(b.DepthRatio)),
		cmp.Compare(a.Record, b.Record),
		cmp.Compare(a.ChannelIndex, b.ChannelIndex),
	) < 0
}

// cost turns a depth ratio into a number that is lowest for the series that r prefers.
func (r Rule) cost(ratio float64) float64 {
	switch r {
	case Deepest:
		return -ratio
	case WalkLike:
		return math.Abs(ratio - 1)
	}
	return ratio
}
