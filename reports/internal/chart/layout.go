package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/exhibit"
)

// These constants shape the drawing of a tree. Heights are fractions of the range of
// values, and widths are in lanes. A lane is the room that one banana takes when it has
// swung out fully from its parent.
const (
	headroom  = 0.14 // the height of the special root above the highest value
	minSwing  = 0.4  // the smallest drop in height over which a banana swings out
	bodyWidth = 0.8  // the greatest width of a banana, so that neighbours do not touch
)

// A treeLayout arranges a banana tree so that each node is at the height of its value
// and no two trails cross.
//
// The drawing consists of vertical strips that stand side by side in the order of the
// series, and whose widths vary with the height. Each banana has three strips. From its
// parent outward, these are a gap, the body between its two trails, and a margin. The
// strips of its children stand on either side of the body. At the height of a banana's
// maximum, every strip between the banana and its parent has width zero, so the maximum
// lies exactly on the parent's trail. Below that height the strips widen, and the banana
// swings out.
type treeLayout struct {
	bananas []banana // the root banana is first
	strips  []strip  // from left to right
}

// A banana is the place of one banana in a [treeLayout]. Its heights run from 0 for the
// lowest value of the tree to 1 for the highest value.
type banana struct {
	low, high float64 // the heights of its minimum and its maximum
	above     float64 // the height of the next node up its parent's trail
	children  []int   // indices into treeLayout.bananas
	inOnLeft  bool    // its left trail is its in-trail
	body      int     // the index of its body in treeLayout.strips
}

// A strip is one of the three vertical strips of a banana.
type strip struct {
	banana int // an index into treeLayout.bananas
	role   role
}

// A role says which of a banana's strips a strip is.
type role int

const (
	gap    role = iota // between the banana and its parent
	body               // between the banana's two trails
	margin             // on the side away from the parent
)

// newTreeLayout arranges a tree. The function height maps a value to its height.
func newTreeLayout(tree []exhibit.Banana, height func(value float64) float64) *treeLayout {
	b := &treeLayout{bananas: make([]banana, len(tree))}
	for i, t := range tree {
		b.bananas[i] = banana{low: height(t.Min.Value), high: height(t.Max.Value), inOnLeft: t.Min.Index < t.Max.Index}
		if i > 0 {
			b.bananas[t.Parent].children = append(b.bananas[t.Parent].children, i)
		}
	}
	// The root banana ends at the special root, which is above and right of everything.
	b.bananas[0].high = 1 + headroom
	b.bananas[0].inOnLeft = true
	b.addStrips(tree, 0)
	return b
}

// addStrips appends, from left to right, the body of banana i and the strips of all
// its descendants.
func (b *treeLayout) addStrips(tree []exhibit.Banana, i int) {
	row := append([]int{i}, b.bananas[i].children...)
	slices.SortFunc(row, func(x, y int) int { return cmp.Compare(tree[x].Min.Index, tree[y].Min.Index) })
	own := slices.Index(row, i)
	for at, child := range row {
		if at == own {
			b.bananas[i].body = len(b.strips)
			b.strips = append(b.strips, strip{i, body})
			continue
		}
		left, right := margin, gap
		outer := at - 1 // the next child away from the body, which is higher on the trail
		if at > own {
			left, right = gap, margin
			outer = at + 1
		}
		if outer < 0 || outer == len(row) {
			outer = own // The child is the highest on its trail, so the parent's maximum is next.
		}
		b.bananas[child].above = b.bananas[row[outer]].high
		b.strips = append(b.strips, strip{child, left})
		b.addStrips(tree, child)
		b.strips = append(b.strips, strip{child, right})
	}
}

// width returns the width of a strip at a height. A banana's margin starts to widen above
// the banana, and then narrows as the banana takes over its room. The bananas further
// out therefore pass it in one smooth curve.
func (b *treeLayout) width(s strip, height float64) float64 {
	n := &b.bananas[s.banana]
	along := fractionDown(n.high, n.low, height)
	if s.banana == 0 {
		// The root banana has only a body: a parabola that is bodyWidth wide in the middle.
		return 4 * bodyWidth * along * (1 - along)
	}
	// opened returns the width at this height of a lane that starts at the height from.
	opened := func(from float64) float64 {
		closed := 1 - fractionDown(from, min(n.low, n.high-minSwing), height)
		return 1 - closed*closed
	}
	lane := opened(n.high)
	thickness := bodyWidth * lane * (1 - along*along) // zero at the maximum and at the minimum
	switch s.role {
	case gap:
		return lane - thickness
	case body:
		return thickness
	default:
		return opened(n.above) - lane
	}
}

// fractionDown returns how far height is on the way from top down to bottom, as a
// fraction from 0 to 1.
func fractionDown(top, bottom, height float64) float64 {
	if height >= top {
		return 0
	}
	return min((top-height)/(top-bottom), 1)
}

// edges returns the horizontal positions of the two trails of banana i at a height.
// The middle of the root banana is at position 0.
func (b *treeLayout) edges(i int, height float64) (left, right float64) {
	root, own := b.bananas[0].body, b.bananas[i].body
	half := b.width(b.strips[root], height) / 2
	if own < root {
		right = -half - b.sum(b.strips[own+1:root], height)
		return right - b.width(b.strips[own], height), right
	}
	left = -half + b.sum(b.strips[root:own], height)
	return left, left + b.width(b.strips[own], height)
}

// sum returns the total width of the strips at a height.
func (b *treeLayout) sum(strips []strip, height float64) (total float64) {
	for _, s := range strips {
		total += b.width(s, height)
	}
	return total
}

// trails returns the two trails of banana i, from its maximum down to its minimum.
func (b *treeLayout) trails(i int) (in, mid plotter.XYs) {
	n := &b.bananas[i]
	// A tall banana needs more points to look smooth. The heights of the children's maxima
	// are included, so that these maxima lie exactly on the drawn trail.
	steps := 10 + int(24*(n.high-n.low))
	heights := []float64{n.low}
	for k := range steps {
		heights = append(heights, n.high-(n.high-n.low)*float64(k)/float64(steps))
	}
	for _, child := range n.children {
		heights = append(heights, b.bananas[child].high)
	}
	slices.Sort(heights)
	for _, height := range slices.Backward(slices.Compact(heights)) {
		left, right := b.edges(i, height)
		in = append(in, plotter.XY{X: left, Y: height})
		mid = append(mid, plotter.XY{X: right, Y: height})
	}
	if !n.inOnLeft {
		return mid, in
	}
	return in, mid
}
