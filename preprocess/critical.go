package preprocess

import "math/bits"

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
	switch {
	case samples.Int32 != nil:
		scan(s, samples.Int32, marker[int32]{samples.Invalid, samples.HasInvalid}, vectorInt32())
	case samples.Float32 != nil:
		scan(s, samples.Float32, marker[float32]{}, vectorFloat32())
	default:
		scan(s, samples.Float64, marker[float64]{}, vectorFloat64())
	}
}

// scan uses vector, unless it is nil, on the blocks that miss no sample.
func scan[T sample](s *Scan, samples []T, m marker[T], vector vectorSteps[T]) {
	start := 0
	for start < len(samples) && m.missing(samples[start]) {
		start++
	}
	*s = Scan{Missing: start, Index: s.Index[:0]}
	if start == len(samples) {
		return
	}
	if room := len(samples) + blockSize; cap(s.Index) < room {
		s.Index = make([]int32, 0, max(room, cap(s.Index)+cap(s.Index)/4))
	}

	t := turns{index: append(s.Index, int32(start)), items: 1}
	previous := samples[start]
	for i := start + 1; i < len(samples); i += blockSize {
		block := samples[i:min(i+blockSize, len(samples))]
		if vector != nil && len(block) == blockSize && samples[i-1] == previous {
			up, down, suspect := vector((*[blockSize + 1]T)(samples[i-1:]), m.value)
			if !suspect || !m.possible() {
				t.add(i, up, down)
				previous = block[blockSize-1]
				continue
			}
		}
		up, down, missing := steps(block, &previous, m)
		t.add(i, up, down)
		s.Missing += missing
	}
	s.Items, s.Index = t.items, t.index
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
