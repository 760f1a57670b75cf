package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A slider moves a window by updating its trees at both ends.
//
// It first moves a list of the window's critical items, which is cheap, and then
// brings the trees up to date. So a monotone stretch costs at most one update for each
// step, however many samples it has. An endpoint that is a maximum costs no update:
// it is in no ordinary pair, and is kept out of the trees.
type slider struct {
	stream      *Stream
	left, right edge

	// listed holds the critical items of the window. If every sample of the window is
	// missing, the last item stays in the list, where it makes no pair, until another comes.
	listed  queue
	spanned int // the number of all items from the first in the list to the last

	placed    queue // the part of the list that is in the trees
	trees     *bananatree.Series
	maxPlaced int // the most items for which the trees have needed memory

	// These follow the pairs that the updates add and remove.
	lifetimes exact.Lifetimes // the lifetimes of the ordinary pairs
	longest   longest         // the longest of those lifetimes
	low, high float64         // the heights of the latest essential pair
}

// A queue holds the heights of consecutive critical items. Its methods number the items
// from the start of the channel.
type queue struct {
	heights []float64
	first   int // the number of items that have left the queue
}

func (q *queue) end() int         { return q.first + len(q.heights) }
func (q *queue) at(k int) float64 { return q.heights[k-q.first] }
func (q *queue) push(h float64)   { q.heights = append(q.heights, h) }
func (q *queue) pop()             { q.heights, q.first = q.heights[1:], q.first+1 }

// withoutMaximaAtEnds returns the range of the items, leaving out each endpoint that is a maximum.
func (q *queue) withoutMaximaAtEnds() (first, end int) {
	first, end = q.first, q.end()
	if h, n := q.heights, len(q.heights); n > 1 {
		if h[0] > h[1] {
			first++
		}
		if h[n-1] > h[n-2] {
			end--
		}
	}
	return first, end
}

// An edge is one end of the window. It passes over the samples, and finds where items begin.
type edge struct {
	next   int     // the index of the first sample that it has not passed
	latest int     // the index of the last sample that it has passed and that is not missing, or −1
	height float64 // the height of that sample; NaN if there is none
}

// pass moves over one sample, and reports whether that sample begins an item.
func (e *edge) pass(s *Stream) (begins bool) {
	if h := height(&s.samples, e.next-s.base); !math.IsNaN(h) {
		begins = h != e.height
		e.height, e.latest = h, e.next
	}
	e.next++
	return begins
}

// newSlider returns a slider for a stream whose first window, of so many items, has just been
// rebuilt. It takes over the memory of that rebuild, so that a long window is held only once.
func newSlider(stream *Stream, items int) *slider {
	built := stream.space.builder
	stream.space.builder = builder{}
	s := &slider{
		stream:    stream,
		left:      edge{next: 0, latest: -1, height: math.NaN()},
		right:     edge{next: stream.spec.Length, latest: -1, height: math.NaN()},
		listed:    queue{heights: built.heights},
		spanned:   items,
		trees:     built.trees,
		maxPlaced: cap(built.heights),
		lifetimes: built.lifetimes,
	}
	if items > 0 {
		s.right.height = s.listed.at(s.listed.end() - 1)
	}
	first, end := s.listed.withoutMaximaAtEnds()
	s.placed = queue{slices.Clone(s.listed.heights[first:end]), first}
	must(s.trees.Reset(s.placed.heights))
	s.low, s.high = extremes(s.trees, s.placed.heights)
	s.longest.reset(s.allLifetimes)
	s.longest.raiseFloor()
	s.trees.Watch(s.follow)
	return s
}

// follow takes note of a pair that an update has added or removed. The birth and the death
// of the pair are heights, not indices.
func (s *slider) follow(c bananatree.Change) {
	if c.Kind == bananatree.Essential && c.Added {
		s.low, s.high = c.Birth, c.Death
	}
	if c.Kind != bananatree.Ordinary {
		return
	}
	changed := lifetime(&s.stream.samples, c.Birth, c.Death)
	if c.Added {
		s.lifetimes.Add(changed)
		s.longest.add(changed)
	} else {
		s.lifetimes.Remove(changed)
		s.longest.remove(changed)
	}
}

// allLifetimes yields the lifetime of each ordinary pair in the trees.
func (s *slider) allLifetimes(yield func(float64) bool) {
	heights := s.placed.heights
	for birthIndex, deathIndex := range s.trees.Intervals(bananatree.Ordinary) {
		s.stream.steps++
		if !yield(lifetime(&s.stream.samples, heights[birthIndex], heights[deathIndex])) {
			return
		}
	}
}

// slide moves the window to the right, to the samples [row.Start, row.End), and fills in
// the measurements.
func (s *slider) slide(row *Row) {
	s.extend(row.End)
	s.shorten(row.Start, row.End)
	s.updateTrees()
	allMissing := s.left.latest < row.Start
	if !allMissing {
		row.Items, row.CriticalItems = s.spanned, len(s.listed.heights)
		row.Min, row.Max = s.extremeValues()
		row.MaxPersistence = s.longest.find(s.lifetimes.Len(), s.allLifetimes)
	}
	row.finish(&s.lifetimes)
}

// extremeValues returns the lowest and the highest value of a window that has items.
func (s *slider) extremeValues() (low, high float64) {
	low, high = s.low, s.high
	if placed := s.placed.heights; len(placed) == 1 { // one item makes no essential pair
		low, high = placed[0], placed[0]
	}
	listed := s.listed.heights
	high = max(high, listed[0], listed[len(listed)-1]) // the endpoints may not be in the trees
	return physical(&s.stream.samples, low), physical(&s.stream.samples, high)
}

// extend moves the right edge to end, and adds the critical items on the way to the list.
func (s *slider) extend(end int) {
	for s.right.next < end {
		if !s.right.pass(s.stream) {
			continue
		}
		s.spanned++
		h, n := s.listed.heights, len(s.listed.heights)
		keepsDirection := n > 1 && (s.right.height > h[n-1]) == (h[n-1] > h[n-2])
		if keepsDirection {
			h[n-1] = s.right.height
		} else {
			s.listed.push(s.right.height)
		}
	}
}

// shorten moves the left edge to the first sample of the window [start, end) that is not
// missing, and removes the critical items on the way from the list.
func (s *slider) shorten(start, end int) {
	for s.left.latest < start && s.left.next < end {
		hadItem := s.left.latest >= 0
		beginsItem := s.left.pass(s.stream)
		if !hadItem || !beginsItem {
			continue
		}
		s.spanned--
		if h := s.listed.heights; s.left.height == h[1] {
			s.listed.pop()
		} else {
			h[0] = s.left.height
		}
	}
}

// updateTrees makes the trees hold the listed items. Of the items that stay in the trees,
// only the first and the last can have changed their heights.
func (s *slider) updateTrees() {
	first, end := s.listed.withoutMaximaAtEnds()
	placed := &s.placed
	for placed.first < first && len(placed.heights) > 0 {
		s.countUpdate(s.trees.Delete(0))
		placed.pop()
	}
	placed.first = first
	if n := len(placed.heights); n > 0 {
		for _, i := range [...]int{0, n - 1} {
			if h := s.listed.at(first + i); h != placed.heights[i] {
				s.countUpdate(s.trees.Set(i, h))
				placed.heights[i] = h
			}
		}
	}
	for placed.end() < end {
		h := s.listed.at(placed.end())
		s.countUpdate(s.trees.Insert(len(placed.heights), h))
		placed.push(h)
	}
	s.maxPlaced = max(s.maxPlaced, len(placed.heights))
}

// countUpdate counts an update of the trees, given the error that it returned.
func (s *slider) countUpdate(err error) {
	must(err)
	s.stream.steps++
}
