package exhibit

import (
	"math"
	"slices"
)

// These constants limit a strip to what a figure can show.
const (
	maxStripMarks   = 16   // marks in a strip, so that the shape of each cycle is visible
	unmarkedSamples = 4000 // the length of the strip of a series that has no marks
	stripBins       = 700  // about one for each point of the figure's width
)

// A Strip is a stretch from the middle of a series, with the marks of its cycles or peaks.
type Strip struct {
	Whole bool `json:"whole"` // the strip covers the whole series

	// Index and Values are the sample indices and the values of the samples to draw. A long
	// strip has only the lowest and the highest sample of each of its short parts.
	Index  []int     `json:"index"`
	Values []float64 `json:"values"`

	Marks []Point `json:"marks"`
}

// NewStrip returns the strip of a series, or nil if too many samples are missing to draw
// it. The marks are indices into values, in ascending order. The offset is the index, in the
// recording, of the first value.
func NewStrip(values []float64, marks []int, offset int) *Strip {
	from, to, shown := stripExtent(len(values), marks)
	s := &Strip{Whole: to-from == len(values)}
	binSize := (to - from + stripBins - 1) / stripBins
	for start := from; start < to; start += binSize {
		for _, i := range extremes(values, start, min(start+binSize, to)) {
			s.Index = append(s.Index, offset+i)
			s.Values = append(s.Values, values[i])
		}
	}
	for _, i := range shown {
		s.Marks = append(s.Marks, Point{Index: offset + i, Value: values[i]})
	}
	if !canDraw(s.Index, s.Values) {
		return nil
	}
	return s
}

// stripExtent returns the samples [from, to) of the strip of a series, and the marks in it.
// A strip that leaves out some marks ends halfway to the nearest of them.
func stripExtent(length int, marks []int) (from, to int, shown []int) {
	if len(marks) == 0 {
		from = max(0, (length-unmarkedSamples)/2)
		return from, min(length, from+unmarkedSamples), nil
	}
	first := max(0, (len(marks)-maxStripMarks)/2)
	end := min(len(marks), first+maxStripMarks)
	from, to = 0, length
	if first > 0 {
		from = (marks[first-1]+marks[first])/2 + 1
	}
	if end < len(marks) {
		to = (marks[end-1] + marks[end] + 1) / 2
	}
	return from, to, marks[first:end]
}

// extremes returns the indices of the lowest and the highest of values[from:to], in
// ascending order. It returns no index if all these values are missing.
func extremes(values []float64, from, to int) []int {
	present := slices.IndexFunc(values[from:to], func(v float64) bool { return !math.IsNaN(v) })
	if present < 0 {
		return nil
	}
	lowest, highest := from+present, from+present
	for i := lowest; i < to; i++ {
		if values[i] < values[lowest] {
			lowest = i
		}
		if values[i] >= values[highest] {
			highest = i
		}
	}
	return slices.Compact([]int{min(lowest, highest), max(lowest, highest)})
}
