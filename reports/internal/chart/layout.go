package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/exhibit"
)

// headroom is how far the special root stands above the highest value, in units
// of the range of values.
const headroom = 0.14

// A bunch lays a banana tree out so that each node is at the height given for its
// value and no two trails cross.
//
// At every height, strips stand side by side in the order of the series. Each
// banana has three, from its parent outward: a gap, the body between its trails,
// and a margin. Its children stand on either side of the body. At a banana's
// maximum no strip between it and its parent has any width yet, so the maximum
// lies exactly on the parent's trail; below it the banana swings out as they open.
type bunch struct {
	bananas []banana // the root banana first
	strips  []strip  // from left to right
}

// A banana has its ends as heights from 0, the lowest value, to 1, the highest.
type banana struct {
	low, high float64
	above     float64 // the height of the next node up its parent's trail
	children  []int
	inOnLeft  bool // whether its left trail is its in-trail
	body      int  // its strip
}

type strip struct {
	banana int
	role   role
}

type role int

const (
	gap role = iota
	body
	margin
)

func newBunch(tree []exhibit.Banana, height func(value float64) float64) *bunch {
	b := &bunch{bananas: make([]banana, len(tree))}
	for i, t := range tree {
		b.bananas[i] = banana{low: height(t.Min.Value), high: height(t.Max.Value), inOnLeft: t.Min.Index < t.Max.Index}
		if i > 0 {
			b.bananas[t.Parent].children = append(b.bananas[t.Parent].children, i)
		}
	}
	b.bananas[0].high, b.bananas[0].inOnLeft = 1+headroom, true // the special root is right of everything

	var arrange func(i int)
	arrange = func(i int) {
		row := append([]int{i}, b.bananas[i].children...)
		slices.SortFunc(row, func(x, y int) int { return cmp.Compare(tree[x].Min.Index, tree[y].Min.Index) })
		own := slices.Index(row, i)
		for at, child := range row {
			if at == own {
				b.bananas[i].body = len(b.strips)
				b.strips = append(b.strips, strip{i, body})
				continue
			}
			before, after, outer := margin, gap, at-1
			if at > own {
				before, after, outer = gap, margin, at+1
			}
			if outer < 0 || outer == len(row) {
				outer = own // the highest on its trail
			}
			b.bananas[child].above = b.bananas[row[outer]].high
			b.strips = append(b.strips, strip{child, before})
			arrange(child)
			b.strips = append(b.strips, strip{child, after})
		}
	}
	arrange(0)
	return b
}

// width returns that of a strip at a height. A banana's margin opens ahead of it
// and then gives way to it, so that those further out pass it in one smooth curve.
func (b *bunch) width(s strip, height float64) float64 {
	n := &b.bananas[s.banana]
	along := between(n.high, n.low, height)
	if s.banana == 0 {
		return 3.2 * along * (1 - along)
	}
	const gentlest = 0.4 // the least drop over which a banana swings out
	opened := func(from float64) float64 {
		closed := 1 - between(from, min(n.low, n.high-gentlest), height)
		return 1 - closed*closed
	}
	lane := opened(n.high)
	flesh := 0.8 * lane * (1 - along*along)
	return [...]float64{gap: lane - flesh, body: flesh, margin: opened(n.above) - lane}[s.role]
}

// between tells how far a height is on the way down from top to bottom, from 0 to 1.
func between(top, bottom, height float64) float64 {
	if height >= top {
		return 0
	}
	return min((top-height)/(top-bottom), 1)
}

// edges returns where the two trails of banana i are at a height. The middle of
// the root banana is at 0.
func (b *bunch) edges(i int, height float64) (left, right float64) {
	root, own := b.bananas[0].body, b.bananas[i].body
	half := b.width(b.strips[root], height) / 2
	if own < root {
		right = -half - b.sum(b.strips[own+1:root], height)
		return right - b.width(b.strips[own], height), right
	}
	left = -half + b.sum(b.strips[root:own], height)
	return left, left + b.width(b.strips[own], height)
}

func (b *bunch) sum(strips []strip, height float64) (total float64) {
	for _, s := range strips {
		total += b.width(s, height)
	}
	return total
}

// trails returns the two trails of banana i, from its maximum down to its minimum.
func (b *bunch) trails(i int) (in, mid plotter.XYs) {
	n := &b.bananas[i]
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
		in, mid = append(in, plotter.XY{X: left, Y: height}), append(mid, plotter.XY{X: right, Y: height})
	}
	if !n.inOnLeft {
		return mid, in
	}
	return in, mid
}
