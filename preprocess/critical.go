package preprocess

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/banana-tda/banana/internal/base/sampleio"
)

// Whether a signal turns at a sample is a coin toss, so nothing here branches on
// it. A block of 64 samples is compared with its predecessors, by vector
// instructions where there are any, and the turns are found by arithmetic on the
// resulting bits.

// A Scan finds the critical items of a channel, and no more: the endpoints and
// the local extrema that remain once missing samples are dropped and runs of
// equal ones are merged. The zero Scan is ready for [Scan.Reset].
type Scan struct {
	Missing int
	Items   int // runs of equal samples

	// Index has the first sample of each critical item. A lone item is listed,
	// although it has no trees.
	Index []int32
}

// Reset scans samples, reusing the memory of s.
func (s *Scan) Reset(samples *Samples) {
	all := scanner{turns: turns{index: s.Index}}
	all.take(samples)
	*s = Scan{all.missing, all.items, all.index}
}

// A scanner takes the blocks of a channel in turn.
type scanner struct {
	turns   // of the latest block, where −1 stands for an item of an earlier one
	missing int
	latest  float64 // sample that is not missing

	// The last item is not known to be critical until the next one comes.
	last   Samples
	lastAt int
}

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

// scan uses vector, unless it is nil, on the stretches that miss no sample.
func scan[T sample](s *scanner, samples []T, m marker[T], vector vectorSteps[T]) {
	s.index = resize(s.index, len(samples)+blockSize+1)[:0]
	start, previous := -1, T(s.latest)
	if s.items == 0 {
		if start = slices.IndexFunc(samples, func(v T) bool { return !m.missing(v) }); start < 0 {
			s.missing += len(samples)
			return
		}
		s.missing, s.items, previous = s.missing+start, 1, samples[start]
	}
	s.index = append(s.index, int32(start))
	for i := start + 1; i < len(samples); i += blockSize {
		block := samples[i:min(i+blockSize, len(samples))]
		if vector != nil && len(block) == blockSize && i > 0 && samples[i-1] == previous {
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

// found is critical items, by their places among some samples, which start at base.
type found struct {
	samples *Samples
	base    int
	index   []int32
}

// criticalItems yields those of a channel from a sample on, at least one at a time.
func (s *scanner) criticalItems(c *Channel, from int) iter.Seq2[found, error] {
	return func(yield func(found, error) bool) {
		s.turns, s.missing = turns{index: s.index}, 0
		yieldLast := func() bool { return yield(found{&s.last, s.lastAt, first[:]}, nil) }
		for block, err := range c.Read(from, c.Length) {
			if err != nil {
				yield(found{}, err)
				return
			}
			s.take(block)
			if n := len(s.index); n > 1 || n == 1 && s.index[0] >= 0 {
				index := s.index[:n-1]
				if s.index[0] < 0 {
					if index = index[1:]; !yieldLast() {
						return
					}
				}
				if len(index) > 0 && !yield(found{block, from, index}, nil) {
					return
				}
				s.last, s.lastAt = copyOf(s.last, block, int(s.index[n-1])), from+int(s.index[n-1])
			}
			from += block.Len()
		}
		if s.items > 0 {
			yieldLast()
		}
	}
}

// first is the index of the first sample alone.
var first [1]int32

// copyOf returns sample i with its type and scale, in the memory of old.
func copyOf(old Samples, samples *Samples, i int) Samples {
	one := samples.Slice(i, i+1)
	if (old.Int32 == nil) != (one.Int32 == nil) || (old.Float32 == nil) != (one.Float32 == nil) {
		return sampleio.Join(Samples{}, &one)
	}
	return sampleio.Join(old.Slice(0, 0), &one)
}

// turns lists the critical items so far. The latest item, being an endpoint, is
// always the last in the list, and stays only if the series turns there.
type turns struct {
	index   []int32
	items   int
	heading uint64 // of the step to the latest item: 1 up, 2 down, 0 for the first item
}

// add takes in a block that begins at sample base, and in which the bits of up
// and down mark the samples above and below their predecessors.
func (t *turns) add(base int, up, down uint64) {
	moved := up | down
	if moved == 0 {
		return
	}
	t.items += bits.OnesCount64(moved)
	first, last := bits.TrailingZeros64(moved), bits.Len64(moved)-1
	n := len(t.index) - bit(t.heading == 2-up>>first&1)
	t.heading = 2 - up>>last&1

	// An item is critical if the next step goes the other way. In reverse order,
	// the carry of a sum runs from a step down, across the samples that repeat,
	// to the step before it.
	reverseDown, repeats := bits.Reverse64(down), ^bits.Reverse64(moved)
	beforeDown := bits.Reverse64(reverseDown<<1 + repeats)
	critical := (beforeDown^down)&moved | 1<<last

	positions((*[blockSize]int32)(t.index[n:n+blockSize]), int32(base), critical)
	t.index = t.index[:n+bits.OnesCount64(critical)]
}
