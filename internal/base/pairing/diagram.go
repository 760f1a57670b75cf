package pairing

import (
	"iter"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/preprocess"
)

// BytesPerKeptItem is what [Options.Keep] takes for each critical item: 12 bytes for its
// value and position, 8 for its pair, and 18 while the pairs of one tree are nested.
// The rest allows for buffers that are a little larger than they need to be.
const BytesPerKeptItem = 42

// A Pair is a point of the augmented persistence diagram.
type Pair struct {
	Kind bananatree.Kind

	// Birth and Death are values, in the unit of the series.
	Birth, Death float64

	// These are positions among the samples of the channel. ParentIndex is the birth of
	// the enclosing banana. For the essential pair, which has none, it equals BirthIndex.
	BirthIndex, DeathIndex, ParentIndex int32

	// Depth counts the enclosing bananas.
	Depth int32
}

// A diagram is what a sweep keeps of a series.
type diagram struct {
	values  []float64  // The value of each critical item.
	index   []int32    // The first sample of each critical item.
	merges  [2][]merge // The pairs of each kind, in the order in which the stream found them.
	nesters [2]nester  // The second is used only by [Pairer.PairsOf].
}

func (d *diagram) reset(criticalItems int) {
	d.values = slices.Grow(d.values[:0], criticalItems)
	d.index = slices.Grow(d.index[:0], criticalItems)
	for kind := range d.merges {
		d.merges[kind] = slices.Grow(d.merges[kind][:0], criticalItems/2)
	}
}

func (d *diagram) addItems(run *preprocess.Run) {
	d.values = append(d.values, run.Values...)
	d.index = run.AppendIndex(d.index)
}

func (d *diagram) addPairs(kind bananatree.Kind, pairs []bananatree.Interval) {
	merges := d.merges[kind]
	for i := range pairs {
		merges = append(merges, merge{pairs[i].BirthItem, pairs[i].DeathItem})
	}
	d.merges[kind] = merges
}

// Pairs yields the pairs that the last sweep with [Options.Keep] has kept, in the order
// of [bananatree.Series.Pairs]: the essential pair, the ordinary pairs and the relative
// pairs, each parent before its children. A pair is valid until the next is yielded.
func (p *Pairer) Pairs() iter.Seq[*Pair] {
	return func(yield func(*Pair) bool) {
		for _, kind := range []bananatree.Kind{bananatree.Essential, bananatree.Ordinary, bananatree.Relative} {
			if !p.kept.yieldPairs(kind, &p.kept.nesters[0], yield) {
				return
			}
		}
	}
}

// PairsOf is like [Pairer.Pairs], but yields only the pairs of one kind. One goroutine may
// take the relative pairs while another takes the other kinds, at a cost of 18 more bytes
// for each critical item.
func (p *Pairer) PairsOf(kind bananatree.Kind) iter.Seq[*Pair] {
	nester := &p.kept.nesters[numeric.Bit(kind == bananatree.Relative)]
	return func(yield func(*Pair) bool) { p.kept.yieldPairs(kind, nester, yield) }
}

// yieldPairs yields the pairs of one kind, and reports whether the caller wants more.
func (d *diagram) yieldPairs(kind bananatree.Kind, nester *nester, yield func(*Pair) bool) bool {
	if len(d.values) < 2 {
		return true
	}
	pair := &Pair{Kind: kind}
	if kind == bananatree.Essential {
		lowest, highest := d.root(bananatree.Ordinary), d.root(bananatree.Relative)
		d.locate(pair, nested{birth: lowest, death: highest, parent: lowest})
		return yield(pair)
	}
	for _, n := range nester.nest(d.merges[kind], d.root(kind)) {
		d.locate(pair, n)
		if !yield(pair) {
			return false
		}
	}
	return true
}

// locate fills in a pair from the numbers of its critical items.
func (d *diagram) locate(pair *Pair, n nested) {
	pair.Birth, pair.BirthIndex = d.values[n.birth], d.index[n.birth]
	pair.Death, pair.DeathIndex = d.values[n.death], d.index[n.death]
	pair.ParentIndex, pair.Depth = d.index[n.parent], n.depth
}

// root returns the critical item at which the root banana of a tree is born. The minima
// of a tree are every other item, and all but that one are the birth of a pair. So it is
// the difference between the sum of all minima and the sum of all births.
func (d *diagram) root(kind bananatree.Kind) int32 {
	first := 0
	if startsLow := d.values[0] < d.values[1]; startsLow != (kind == bananatree.Ordinary) {
		first = 1
	}
	rest := int32(first)
	for i, m := range d.merges[kind] {
		minimum := int32(first + 2*(i+1))
		rest += minimum - m.birth // An overflow cancels out again.
	}
	return rest
}
