package window

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/recording"
)

// A slider moves a window by updating its trees at both ends. They hold only the
// critical items, so an endpoint that merely goes on in one direction is set
// once a step, however many samples it passes.
type slider struct {
	*window
	left, right edge // each has just passed the sample of its endpoint, if the window has items
	first       int  // the sample of the left endpoint
	held        int  // the items from one endpoint to the other
}

// An edge passes over the samples, and tells the items among them.
type edge struct {
	next   int     // the first sample that it has not passed
	height float64 // of the latest item; NaN before the first
}

// pass moves over one sample. It reports whether that is there, and whether it begins an item.
func (e *edge) pass(samples *recording.Samples) (present, item bool) {
	h := height(samples, e.next)
	e.next++
	if math.IsNaN(h) {
		return false, false
	}
	item, e.height = h != e.height, h
	return true, item
}

// newSlider takes over a window that has been rebuilt at the start of its channel.
func newSlider(w *window) *slider {
	s := &slider{window: w, first: -1, held: w.items, left: edge{0, math.NaN()}, right: edge{w.spec.Length, math.NaN()}}
	if n := w.trees.Len(); n > 0 {
		s.right.height = w.trees.At(n - 1)
	}
	w.trees.Watch(func(c bananatree.Change) {
		switch {
		case c.Kind != bananatree.Ordinary:
		case c.Added:
			w.lifetimes.Add(lifetime(w.samples, c.Birth, c.Death))
		default:
			w.lifetimes.Remove(lifetime(w.samples, c.Birth, c.Death))
		}
	})
	return s
}

// slide makes the window the one that begins at start, which is further right.
func (s *slider) slide(start int) {
	end := start + s.spec.Length
	s.extend(end)
	s.shorten(start, end)
}

// extend takes in the samples before end.
func (s *slider) extend(end int) {
	trees := &s.trees
	for s.right.next < end {
		previous := s.right.height
		if _, item := s.right.pass(s.samples); !item {
			continue
		}
		s.held++
		n, h := trees.Len(), s.right.height
		if n < 2 || (h > previous) != (previous > trees.At(n-2)) {
			s.settle(n-1, previous)
			must(trees.Insert(n, h))
		}
	}
	s.settle(trees.Len()-1, s.right.height)
}

// shorten lets go of the samples before start. If none of the rest is present,
// the last item stays in the trees, where it makes no pair, until another comes.
func (s *slider) shorten(start, end int) {
	trees := &s.trees
	for s.first < start && s.left.next < end {
		previous := s.left.height
		present, item := s.left.pass(s.samples)
		if present {
			s.first = s.left.next - 1
		}
		if !item || math.IsNaN(previous) {
			continue
		}
		s.held--
		if s.left.height == trees.At(1) {
			must(trees.Delete(0))
		}
	}
	s.settle(0, s.left.height)
	if s.items = s.held; s.first < start {
		s.items = 0
	}
}

// settle gives endpoint i the height that its edge has reached.
func (s *slider) settle(i int, height float64) {
	if s.trees.Len() > 0 && s.trees.At(i) != height {
		must(s.trees.Set(i, height))
	}
}
