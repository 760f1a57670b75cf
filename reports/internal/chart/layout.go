package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/exhibit"
)

// headroom is how far the special root stands above the highest value, in units
// of the range of values.
const headroom = 0.14

// A bunch lays a banana tree out so that each node is at the height given for its
// value and no two trails cross.
//
// At every height, strips stand side by side in the order of the series: a body
// for each banana, between its two trails, and a gap that parts it from its
// parent. Above a banana's maximum both have no width, and nor has anything
// between it and its parent, since all that is lower. So the maximum lies exactly
// on the parent's trail, and below it the banana swings out as its gap opens.
type bunch struct {
	bananas []banana // the root banana first
	strips  []strip  // from left to right
}

// A banana has its ends as heights from 0, the lowest value, to 1, the highest.
type banana struct {
	low, high float64
	children  []int
	inOnLeft  bool // whether its left trail is its in-trail
	body      int  // its strip
}

type strip struct {
	banana int
	gap    bool
}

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
		for _, child := range row[:own] {
			arrange(child)
			b.strips = append(b.strips, strip{child, true})
		}
		b.bananas[i].body = len(b.strips)
		b.strips = append(b.strips, strip{i, false})
		for _, child := range row[own+1:] {
			b.strips = append(b.strips, strip{child, true})
			arrange(child)
		}
	}
	arrange(0)
	return b
}

// width returns that of a strip at a height. A banana's gap and body together
// widen smoothly, so that its bulge does not dent those outside it.
func (b *bunch) width(s strip, height float64) float64 {
	n := &b.bananas[s.banana]
	drop, length := n.high-height, n.high-n.low
	if drop <= 0 {
		return 0
	}
	along := min(drop/length, 1)
	if s.banana == 0 {
		return 3.2 * along * (1 - along)
	}
	const gentlest = 0.45 // the least drop over which a banana swings out
	opened := min(drop/max(1.2*length, gentlest), 1)
	lane := 1 - math.Pow(1-math.Pow(opened, 1.3), 3)
	body := 0.85 * lane * (1 - along*along)
	if s.gap {
		return lane - body
	}
	return body
}

// edges returns where the two trails of banana i are at a height. The middle of
// the root banana is at 0.
func (b *bunch) edges(i int, height float64) (left, right float64) {
	root, body := b.bananas[0].body, b.bananas[i].body
	half := b.width(b.strips[root], height) / 2
	if body < root {
		right = -half - b.sum(b.strips[body+1:root], height)
		return right - b.width(b.strips[body], height), right
	}
	left = -half + b.sum(b.strips[root:body], height)
	return left, left + b.width(b.strips[body], height)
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
