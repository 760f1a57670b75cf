package pairing

import (
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A merge is a pair as a stream finds it: the rising level reaches the maximum death,
// and joins two valleys, of which the one with the higher minimum, birth, ends. Both are
// numbers of critical items. "Minimum" and "maximum" are meant as the tree sees them.
type merge struct{ birth, death int32 }

// These are the sides of an item.
const (
	left  = 0
	right = 1
)

// side returns the side of its parent's minimum on which the banana lies. The parent is
// the valley beyond the maximum.
func (m merge) side() int { return numeric.Bit(m.death < m.birth) }

// A nested is a pair with its place in the tree. All but depth are numbers of critical items.
type nested struct{ birth, death, parent, depth int32 }

// A nester finds the nesting of the pairs of one tree, and keeps its buffers for the next.
type nester struct {
	minima []minimum
	pairs  []nested
}

// A minimum is what is known of the banana that is born at one minimum.
type minimum struct {
	// neighbours are the nearest minima whose valleys have not ended yet. They stay as
	// they are once this valley ends, so the one beyond its maximum is its parent.
	neighbours [2]int32

	// trails has, by side, the number of bananas that are nested on that trail. Once the
	// banana has its place, it has the place of the next banana on that trail instead.
	trails [2]int32

	depth int32
}

// at returns the minimum that is the given critical item. There is one more before the
// first minimum and one more after the last, so that every minimum has two neighbours.
func (n *nester) at(item int32) *minimum { return &n.minima[(item+2)>>1] }

// nest returns the pairs depth first: a banana, then all that is on its in-trail, and
// then all that is on its mid-trail, each trail from the top down. The merges are in the
// order of the stream, and root is the one minimum that has none.
//
// It needs no walk through the tree. A banana ends after all that are nested in it, and
// after those below it on its trail. So a pass forward can count the bananas on each
// trail, and a pass backward meets each banana just when its place is the next free one.
func (n *nester) nest(merges []merge, root int32) []nested {
	n.reset(len(merges), root&1)
	for _, m := range merges {
		n.count(m)
	}
	// The maximum of the root banana is to the right of all items, so its in-trail is on the left.
	n.at(root).open(left, 0)
	for _, m := range slices.Backward(merges) {
		n.place(m)
	}
	return n.pairs
}

// reset makes room for so many pairs, of a tree whose first minimum is item 0 or item 1.
func (n *nester) reset(pairs int, first int32) {
	const others = 3 // The root, and the minima beyond both ends.
	n.pairs = slices.Grow(n.pairs[:0], pairs)[:pairs]
	n.minima = slices.Grow(n.minima[:0], pairs+others)[:pairs+others]
	item := first - 2
	for i := range n.minima {
		n.minima[i] = minimum{neighbours: [2]int32{item - 2, item + 2}}
		item += 2
	}
}

// count ends a valley, and adds its bananas to a trail of its parent.
func (n *nester) count(m merge) {
	side := m.side()
	child := n.at(m.birth)
	inner, outer := child.neighbours[side^1], child.neighbours[side]
	parent := n.at(inner)
	parent.trails[side] += child.bananas()
	parent.neighbours[side] = outer
	n.at(outer).neighbours[side^1] = inner
}

// place writes a pair at the next free place on the trail of its parent.
func (n *nester) place(m merge) {
	side := m.side()
	child := n.at(m.birth)
	parentItem := child.neighbours[side^1]
	parent := n.at(parentItem)

	place := parent.trails[side]
	parent.trails[side] += child.bananas()
	child.depth = parent.depth + 1
	child.open(side, place+1)
	n.pairs[place] = nested{m.birth, m.death, parentItem, child.depth}
}

// bananas counts the banana itself and all that are nested in it.
func (m *minimum) bananas() int32 { return 1 + m.trails[left] + m.trails[right] }

// open turns the counts of the trails into places. The in-trail, which is on the given
// side, starts at the given place, and the mid-trail follows it.
func (m *minimum) open(inSide int, place int32) {
	m.trails[inSide^1] = place + m.trails[inSide]
	m.trails[inSide] = place
}
