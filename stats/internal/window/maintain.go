package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A slider moves a window by updating its trees at both ends.
//
// It first moves a list of the window's critical items, which is cheap, and then
// brings the trees up to date. So a monotone stretch costs at most one update for each
// step, however many samples it has. An endpoint that is a maximum costs no update:
// it is in no ordinary pair, and is kept out of the trees.
type slider struct {
	*window
	left, right edge

	// listed holds the critical items of the window. If every sample of the window is
	// missing, the last item stays in the list, where it makes no pair, until another comes.
	listed  queue
	spanned int // the number of all items from the first in the list to the last

	placed queue // the part of the list that is in the trees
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
func (e *edge) pass(w *window) (begins bool) {
	if h := height(&w.samples, e.next-w.base); !math.IsNaN(h) {
		begins = h != e.height
		e.height, e.latest = h, e.next
	}
	e.next++
	return begins
}

// newSlider returns a slider for w, which must just have been rebuilt at the start of its channel.
func newSlider(w *window) *slider {
	s := &slider{
		window:  w,
		listed:  queue{heights: w.scratch.heights},
		spanned: w.items,
		left:    edge{next: 0, latest: -1, height: math.NaN()},
		right:   edge{next: w.spec.Length, latest: -1, height: math.NaN()},
	}
	if w.items > 0 {
		s.right.height = s.listed.at(s.listed.end() - 1)
	}
	first, end := s.listed.withoutMaximaAtEnds()
	s.placed = queue{slices.Clone(s.listed.heights[first:end]), first}
	must(w.trees.Reset(s.placed.heights))
	w.trees.Watch(func(c bananatree.Change) {
		if c.Kind != bananatree.Ordinary {
			return
		}
		changed := lifetime(&w.samples, c.Birth, c.Death) // these are heights, not indices
		if c.Added {
			w.lifetimes.Add(changed)
		} else {
			w.lifetimes.Remove(changed)
		}
	})
	return s
}

// slide moves the window to the right, so that it begins at start.
func (s *slider) slide(start int) {
	end := start + s.spec.Length
	s.extend(end)
	s.shorten(start, end)
	s.updateTrees()
	s.items, s.criticalItems = s.spanned, len(s.listed.heights)
	if s.left.latest < start { // every sample of the window is missing
		s.items, s.criticalItems = 0, 0
	}
}

// extend moves the right edge to end, and adds the critical items on the way to the list.
func (s *slider) extend(end int) {
	for s.right.next < end {
		if !s.right.pass(s.window) {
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
		beginsItem := s.left.pass(s.window)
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
}

// countUpdate counts an update of the trees, given the error that it returned.
func (s *slider) countUpdate(err error) {
	must(err)
	s.steps++
}
