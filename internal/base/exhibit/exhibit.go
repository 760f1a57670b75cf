// Package exhibit chooses the few series that the report draws, and stores what their
// figures need. The stored data of one series is called an exhibit.
//
// A run offers every series to a [Keeper]. For each dataset and each [Rule], the Keeper
// holds the best series so far, which is called the leader. A series is copied only if
// it becomes a leader. The best series of a run is also the best among the leaders of
// the run's parts. The choice therefore does not depend on the order of work, and a merge
// or a resumed run makes the same choice by loading the stored exhibits.
package exhibit

// An Exhibit holds the data that the figures of one series need.
type Exhibit struct {
	Entry
	Excerpt Excerpt `json:"excerpt"`
	Diagram Diagram `json:"diagram"`

	// These are nil unless the run looks for cycles, or for peaks.
	CycleStrip *Strip `json:"cycle_strip,omitempty"`
	PeakStrip  *Strip `json:"peak_strip,omitempty"`
}

// An Entry identifies a series, and holds the numbers by which the rules rank it.
type Entry struct {
	Dataset       string  `json:"dataset"`
	Record        string  `json:"record"`
	ChannelIndex  int     `json:"channel_index"`
	CriticalItems int     `json:"critical_items"`
	DepthRatio    float64 `json:"depth_ratio"` // the column up_max_depth_ratio

	Cycles     Outcome `json:"cycles,omitempty"`     // empty unless the run looks for cycles
	Confidence float64 `json:"confidence,omitempty"` // the column cycle_confidence
	Peaks      bool    `json:"peaks,omitempty"`      // the run looks for peaks
}

// An Outcome says how the search for the cycles of a series has ended.
type Outcome string

// These are the outcomes.
const (
	Clear    Outcome = "clear"
	InDoubt  Outcome = "in doubt"
	NotFound Outcome = "not found"
)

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
