package bananatree

import (
	"iter"
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Tree is a view of one of the two trees of a series. It follows the series
// through updates, but a walk panics if its loop changes the series and continues.
type Tree struct {
	series      *Series
	orientation orientation
}

// Up returns the up-tree, whose leaves are the minima of the series.
func (s *Series) Up() Tree { return Tree{s, upward} }

// Down returns the down-tree, which is the up-tree of the negated series.
func (s *Series) Down() Tree { return Tree{s, downward} }

// A Trail names one of the two trails that join a banana's minimum to its maximum.
type Trail uint8

// The mid-trail holds the maxima on the same side of the banana's minimum as
// its own maximum, and the in-trail holds the maxima on the other side.
const (
	InTrail Trail = iota
	MidTrail
)

// String returns "in" or "mid".
func (t Trail) String() string {
	if t == InTrail {
		return "in"
	}
	return "mid"
}

// SpecialRoot is the Max of a root banana. It is an index to the right of every item.
const SpecialRoot = math.MaxInt

// A Banana is a minimum and a maximum of its tree that are paired. In the
// down-tree, Min is therefore a maximum of the series. A Banana is valid until its
// series is next changed; after that, iterating over one of its trails panics.
type Banana struct {
	// Min and Max are indices into the series. An endpoint that is a maximum of
	// the tree is paired with a hook, a minimum at −1 or Len().
	Min, Max int

	Depth  int   // the number of bananas in which it is nested
	Parent int   // the Min of the innermost of those bananas; −1 for the root banana
	On     Trail // the trail of that parent on which Max lies; InTrail for the root banana

	series  *Series
	version uint64
	place   place
}

// A place locates a banana in its tree by nodes. It must not have more than four fields,
// or the compiler would not keep it in registers.
type place struct {
	max, parent ref // the banana's maximum, and the minimum of its parent
	depth       int32
	parentTrail
}

// A parentTrail is the trail of its parent on which a banana lies.
type parentTrail struct {
	side side // the side of that trail, and so also of the banana's own in-trail
	on   Trail
}

// Root returns the root banana, and false if the series has fewer than two items.
func (t Tree) Root() (Banana, bool) {
	if t.series.Len() < 2 {
		return Banana{}, false
	}
	return t.series.banana(t.root()), true
}

// Bananas yields every banana depth first: a banana, then the bananas on its in-trail,
// and then the bananas on its mid-trail. Each trail is walked from the top down.
func (t Tree) Bananas() iter.Seq[Banana] {
	return func(yield func(Banana) bool) {
		for p := range t.places {
			if !yield(t.series.banana(p)) {
				return
			}
		}
	}
}

// Trail yields the bananas whose maxima lie on one of b's trails, from the
// highest maximum to the lowest.
func (b Banana) Trail(trail Trail) iter.Seq[Banana] {
	return func(yield func(Banana) bool) {
		if b.series == nil {
			return
		}
		s := b.series
		s.checkVersion(b.version)
		for p := b.place.top(s, trail); p.exists(); p.max = s.links(p.max).down[onTrail] {
			if !yield(s.banana(p)) {
				return
			}
			s.checkVersion(b.version)
		}
	}
}

func (t Tree) root() place {
	return place{max: t.series.root(t.orientation), parent: none}
}

// top returns the place of the highest banana on one of p's trails.
func (p place) top(s *Series, trail Trail) place {
	high := s.links(p.max)
	return p.topFromLinks(high, s.links(high.birth), trail)
}

// topFromLinks is like top, but takes the links of p's maximum and minimum.
func (p place) topFromLinks(high, low *links, trail Trail) place {
	on := (p.side ^ side(trail)) & 1
	return place{low.down[on], high.birth, p.depth + 1, parentTrail{on, trail}}
}

// exists reports whether p is a banana. It is false below the lower end of a trail.
func (p place) exists() bool { return p.max != p.parent }

// places yields the places in the order of [Tree.Bananas].
func (t Tree) places(yield func(place) bool) {
	if t.series.Len() < 2 {
		return
	}
	s, version := t.series, t.series.version
	// The first n places of pending are a stack. It starts with room for most trees.
	const initialRoom, maxPushes = 64, 3
	pending := append(make([]place, 0, initialRoom), t.root())
	for n := 1; n > 0; {
		n--
		p := pending[n]
		if !yield(p) {
			return
		}
		s.checkVersion(version)
		if n+maxPushes > len(pending) {
			pending = append(pending, p, p, p) // only the length matters
		}
		// A branch on whether a place exists would be unpredictable. So every place is
		// written, and the next place overwrites it unless it exists.
		push := func(p place) {
			pending[n] = p
			n += numeric.Bit(p.exists())
		}
		high := s.links(p.max)
		if p.depth > 0 {
			push(place{high.down[onTrail], p.parent, p.depth, p.parentTrail})
		}
		low := s.links(high.birth)
		push(p.topFromLinks(high, low, MidTrail))
		push(p.topFromLinks(high, low, InTrail))
	}
}

// banana returns the Banana at the place p.
func (s *Series) banana(p place) Banana {
	b := Banana{
		Min: s.indexOf(s.links(p.max).birth), Max: SpecialRoot,
		Depth: int(p.depth), Parent: -1, On: p.on,
		series: s, version: s.version, place: p,
	}
	if p.depth > 0 {
		b.Max, b.Parent = s.indexOf(p.max), s.indexOf(p.parent)
	}
	return b
}
