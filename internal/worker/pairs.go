package worker

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// A pair is as in pairs.parquet. The client has the values, so only their places go back.
type pair struct{ birth, death, parent, depth int32 }

// A pairing is the memory for the pairs of one series, which the next one uses again.
type pairing struct {
	scan   preprocess.Scan
	values []float64 // of the critical items
	seen   []uint64
	items  preprocess.Series
	trees  bananatree.Series
	list   []pair
}

// pairs takes the seed, whether ties go by position, and the least persistence.
func (w *worker) pairs(r request) (int, []byte, error) {
	p, samples := &w.pairing, &preprocess.Samples{Float64: r.data}
	p.scan.Reset(samples)
	p.values = slices.Grow(p.values[:0], len(p.scan.Index))
	for _, i := range p.scan.Index {
		p.values = append(p.values, r.data[i])
	}
	// Noise takes a sort of all samples, and changes nothing unless there are ties.
	var isTied bool
	var search sync.WaitGroup
	if byPosition := r.other != 0; !byPosition {
		search.Go(func() { isTied = p.hasTies() })
	}
	err := p.trees.Reset(p.values)
	if search.Wait(); isTied {
		p.items.Reset(samples, preprocess.Options{Seed: uint64(r.first)})
		err = p.trees.Reset(p.items.Keys)
	}
	if err != nil {
		return 0, nil, err
	}
	return p.listPairs(&p.trees, p.values, p.scan.Index, r.value)
}

// hasTies puts the values in a hash table until one is there already.
func (p *pairing) hasTies() bool {
	const spread = 0x9e3779b97f4a7c15 // 2⁶⁴ divided by the golden ratio
	width := bits.Len(uint(2 * len(p.values)))
	p.seen = append(p.seen[:0], make([]uint64, 1<<width)...)
	seen, mask := p.seen, uint64(len(p.seen)-1)
	for _, v := range p.values {
		entry := ^math.Float64bits(v + 0) // which is never 0, and the same for both zeros
		at := entry * spread >> (64 - width)
		for ; seen[at] != 0; at = (at + 1) & mask {
			if seen[at] == entry {
				return true
			}
		}
		seen[at] = entry
	}
	return false
}

// listPairs returns those that last longer than least, and how many of them are ordinary. The
// essential pair comes before those, and the relative ones after. The index may be nil.
func (p *pairing) listPairs(trees *bananatree.Series, values []float64, index []int32, least float64) (int, []byte, error) {
	// Each tree has a pair for every other item at most, so each can fill half of the list.
	half := len(values)/2 + 1
	p.list = slices.Grow(p.list[:0], 2*half)
	up, down := p.list[:0:half], p.list[half:half]
	add := func(list []pair, birth, death, parent, depth int) []pair {
		if math.Abs(values[death]-values[birth]) <= least {
			return list
		}
		if index == nil {
			return append(list, pair{int32(birth), int32(death), int32(parent), int32(depth)})
		}
		return append(list, pair{index[birth], index[death], index[parent], int32(depth)})
	}
	walk := func(list []pair, tree bananatree.Tree) []pair {
		for b := range tree.Bananas() {
			if isHook := b.Min < 0 || b.Min == len(values); b.Depth > 0 && !isHook {
				list = add(list, b.Min, b.Max, b.Parent, b.Depth)
			}
		}
		return list
	}
	for low, high := range trees.Intervals(bananatree.Essential) {
		up = add(up, low, high, low, 0)
	}
	var other sync.WaitGroup
	other.Go(func() { down = walk(down, trees.Down()) })
	up = walk(up, trees.Up())
	other.Wait()
	return max(len(up)-1, 0), bytesOf(append(p.list[:len(up)], down...)), nil
}
