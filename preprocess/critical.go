package preprocess

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/sampleio"
)

// A branch on whether a signal turns at a sample would be unpredictable, so this file
// avoids it. Each sample of a block of 64 is compared with its predecessor, by vector
// instructions if the processor has them, and the turns are found by arithmetic on the
// resulting bits.

// A Scan finds only the critical items of a channel: the endpoints and
// the local extrema that remain once missing samples are dropped and runs of
// equal samples are merged. The zero Scan is ready for [Scan.Reset].
type Scan struct {
	Missing int // the number of missing samples
	Items   int // the number of runs of equal samples

	// Index holds the index of the first sample of each critical item. If the channel
	// has only one item, that item is listed, although it has no trees.
	Index []int32
}

// Reset scans samples, reusing the memory of s.
func (s *Scan) Reset(samples *Samples) {
	all := scanner{turns: turns{index: s.Index}}
	all.take(samples)
	*s = Scan{Missing: all.missing, Items: all.items, Index: all.index}
}

// A scanner finds the critical items of a channel, one block at a time.
type scanner struct {
	turns           // the turns of the latest block, where −1 stands for an item of an earlier block
	missing int     // the number of missing samples so far
	latest  float64 // the latest sample that is not missing

	// Whether the last item is critical is not known until the next item comes, so the
	// scanner keeps a copy of its first sample, and the index of that sample.
	last   Samples
	lastAt int
}

// take scans the next block of the channel.
func (s *scanner) take(block *Samples) {
	switch {
	case block.Int32 != nil:
		scan(s, block.Int32, marker[int32]{block.Invalid, block.HasInvalid}, vectorInt32())
	case block.Float32 != nil:
		scan(s, block.Float32, marker[float32]{}, vectorFloat32())
	default:
		scan(s, block.Float64, marker[float64]{}, vectorFloat64())
	}
}

// scan does the work of take for one type of sample. It uses vector, unless that is nil,
// on the stretches in which no sample is missing.
func scan[T sample](s *scanner, samples []T, m marker[T], vector vectorSteps[T]) {
	s.index = resize(s.index, len(samples)+blockSize+1)[:0]
	start, previous := -1, T(s.latest)
	if s.items == 0 {
		start = slices.IndexFunc(samples, func(v T) bool { return !m.missing(v) })
		if start < 0 {
			s.missing += len(samples)
			return
		}
		s.missing += start
		s.items = 1
		previous = samples[start]
	}
	s.index = append(s.index, int32(start))
	for i := start + 1; i < len(samples); i += blockSize {
		block := samples[i:min(i+blockSize, len(samples))]
		// The vector routine reads the sample before the block, which must not be missing.
		followsPrevious := i > 0 && samples[i-1] == previous
		if vector != nil && len(block) == blockSize && followsPrevious {
			up, down, suspect := vector((*[blockSize + 1]T)(samples[i-1:]), m.value)
			if !suspect || !m.possible() {
				s.add(i, up, down)
				previous = block[blockSize-1]
				continue
			}
		}
		up, down, missing := steps(block, &previous, m)
		s.add(i, up, down)
		s.missing += missing
	}
	s.latest = float64(previous)
}

// A criticalBatch lists consecutive critical items in one block of samples.
type criticalBatch struct {
	samples *Samples
	base    int     // the index in the channel of the block's first sample
	index   []int32 // the index in the block of each item's first sample
}

// criticalItems yields the critical items of a channel, starting at the sample from. No
// batch is empty.
func (s *scanner) criticalItems(c *Channel, from int) iter.Seq2[criticalBatch, error] {
	return func(yield func(criticalBatch, error) bool) {
		s.turns, s.missing = turns{index: s.index}, 0
		yieldLast := func() bool { return yield(criticalBatch{&s.last, s.lastAt, onlyFirst[:]}, nil) }
		for block, err := range c.Read(from, c.Length) {
			if err != nil {
				yield(criticalBatch{}, err)
				return
			}
			s.take(block)
			if s.hasNewItem() {
				certain, last := s.index[:len(s.index)-1], int(s.index[len(s.index)-1])
				if s.index[0] < 0 { // the last item of an earlier block has proved critical
					certain = certain[1:]
					if !yieldLast() {
						return
					}
				}
				if len(certain) > 0 && !yield(criticalBatch{block, from, certain}, nil) {
					return
				}
				s.last = copyOf(s.last, block, last)
				s.lastAt = from + last
			}
			from += block.Len()
		}
		if s.items > 0 {
			yieldLast()
		}
	}
}

// hasNewItem reports whether an item begins in the latest block.
func (s *scanner) hasNewItem() bool { return len(s.index) > 0 && s.index[len(s.index)-1] >= 0 }

// onlyFirst is the index list of a batch whose only item is at its first sample.
var onlyFirst [1]int32

// copyOf returns a copy of sample i with its type and scale. It reuses the memory of
// old if that has the same type.
func copyOf(old Samples, samples *Samples, i int) Samples {
	one := samples.Slice(i, i+1)
	if (old.Int32 == nil) != (one.Int32 == nil) || (old.Float32 == nil) != (one.Float32 == nil) {
		return sampleio.Join(Samples{}, &one)
	}
	return sampleio.Join(old.Slice(0, 0), &one)
}

// turns lists the critical items so far. The latest item, being an endpoint, is
// always the last in the list, and stays in the list only if the series turns there.
type turns struct {
	index   []int32 // the index of the first sample of each critical item
	items   int     // the number of all items
	heading uint64  // the direction of the step to the latest item; 0 for the first item
}

// headingAt returns 1 if the step to sample i of a block goes up, and 2 if it goes down.
func headingAt(up uint64, i int) uint64 { return 2 - up>>i&1 }

// add processes a block that begins at the sample base. The bits of up and down mark the
// samples that are above and below their predecessors.
func (t *turns) add(base int, up, down uint64) {
	moved := up | down
	if moved == 0 {
		return
	}
	t.items += bits.OnesCount64(moved)
	first, last := bits.TrailingZeros64(moved), bits.Len64(moved)-1
	// The latest item leaves the list if the series goes on in the same direction.
	n := len(t.index) - numeric.Bit(t.heading == headingAt(up, first))
	t.heading = headingAt(up, last)

	// An item is critical if the next step goes the other way. With the bits in reverse
	// order, the carry of a sum runs from a step down, across the samples that repeat,
	// to the step before it.
	reverseDown, repeats := bits.Reverse64(down), ^bits.Reverse64(moved)
	beforeDown := bits.Reverse64(reverseDown<<1 + repeats)
	critical := (beforeDown^down)&moved | 1<<last

	positions((*[blockSize]int32)(t.index[n:n+blockSize]), int32(base), critical)
	t.index = t.index[:n+bits.OnesCount64(critical)]
}
