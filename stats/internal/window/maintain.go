package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A slider moves a window by updating its trees at both ends.
//
// It first moves a list of the window's critical items, which is cheap, and then
// brings the trees up to date. So a monotone stretch costs at most one update a
// step, however many samples it has. An endpoint that is a maximum costs none:
// it is in no ordinary pair, and is kept out of the trees.
type slider struct {
	*window
	left, right edge

	// If no sample of the window is present, the last item stays in the list,
	// where it makes no pair, until another comes.
	listed  queue
	spanned int // items from the first in the list to the last

	placed queue // the part of the list that is in the trees
}

// A queue holds the heights of consecutive critical items.
type queue struct {
	heights []float64
	first   int // how many came before
}

func (q *queue) end() int         { return q.first + len(q.heights) }
func (q *queue) at(k int) float64 { return q.heights[k-q.first] }
func (q *queue) push(h float64)   { q.heights = append(q.heights, h) }
func (q *queue) pop()             { q.heights, q.first = q.heights[1:], q.first+1 }

// minima returns the range that remains without the endpoints that are maxima.
func (q *queue) minima() (first, end int) {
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

// An edge passes over the samples, and tells the items among them.
type edge struct {
	next   int     // the first sample that it has not passed
	latest int     // the last that it has passed and that is not missing
	height float64 // of that sample; NaN if there is none
}

// pass moves over one sample, and reports whether that begins an item.
func (e *edge) pass(w *window) (begins bool) {
	if h := height(&w.samples, e.next-w.base); !math.IsNaN(h) {
		begins, e.height, e.latest = h != e.height, h, e.next
	}
	e.next++
	return begins
}

// newSlider takes over a window that has been rebuilt at the start of its channel.
func newSlider(w *window) *slider {
	s := &slider{
		window: w, listed: queue{heights: w.scratch.heights}, spanned: w.items,
		left: edge{0, -1, math.NaN()}, right: edge{w.spec.Length, -1, math.NaN()},
	}
	if w.items > 0 {
		s.right.height = s.listed.at(s.listed.end() - 1)
	}
	first, end := s.listed.minima()
	s.placed = queue{slices.Clone(s.listed.heights[first:end]), first}
	must(w.trees.Reset(s.placed.heights))
	w.trees.Watch(func(c bananatree.Change) {
		switch {
		case c.Kind != bananatree.Ordinary:
		case c.Added:
			w.lifetimes.Add(lifetime(&w.samples, c.Birth, c.Death))
		default:
			w.lifetimes.Remove(lifetime(&w.samples, c.Birth, c.Death))
		}
	})
	return s
}

// slide makes the window the one that begins at start, which is further right.
func (s *slider) slide(start int) {
	end := start + s.spec.Length
	s.extend(end)
	s.shorten(start, end)
	s.updateTrees()
	s.items, s.criticalItems = s.spanned, len(s.listed.heights)
	if s.left.latest < start {
		s.items, s.criticalItems = 0, 0
	}
}

// extend takes in the samples before end.
func (s *slider) extend(end int) {
	for s.right.next < end {
		if !s.right.pass(s.window) {
			continue
		}
		s.spanned++
		h, n := s.listed.heights, len(s.listed.heights)
		if n > 1 && (s.right.height > h[n-1]) == (h[n-1] > h[n-2]) {
			h[n-1] = s.right.height
		} else {
			s.listed.push(s.right.height)
		}
	}
}

// shorten lets go of the samples before start, and stops at the first one present.
func (s *slider) shorten(start, end int) {
	for s.left.latest < start && s.left.next < end {
		if begun := s.left.latest >= 0; !s.left.pass(s.window) || !begun {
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

func (s *slider) updateTrees() {
	first, end := s.listed.minima()
	placed := &s.placed
	for placed.first < first && len(placed.heights) > 0 {
		s.update(s.trees.Delete(0))
		placed.pop()
	}
	placed.first = first
	if n := len(placed.heights); n > 0 {
		for _, i := range [...]int{0, n - 1} {
			if h := s.listed.at(first + i); h != placed.heights[i] {
				s.update(s.trees.Set(i, h))
				placed.heights[i] = h
			}
		}
	}
	for placed.end() < end {
		h := s.listed.at(placed.end())
		s.update(s.trees.Insert(len(placed.heights), h))
		placed.push(h)
	}
}

func (s *slider) update(outcome error) {
	must(outcome)
	s.steps++
}
