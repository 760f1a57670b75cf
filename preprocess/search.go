package preprocess

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

type float interface{ float32 | float64 }

// sortRoom is how many values a search sorts at a time, if it has the memory. It is a
// variable for the tests.
var sortRoom = 1 << 20

const bytesPerValue = 16 // of those that are being sorted

// A gapSearch finds the smallest gap by sorting the distinct values within a band of
// magnitudes. One band will do unless those are too many for its memory.
type gapSearch struct {
	gap   float64
	reach float64 // times the gap, the magnitude beyond which no values are closer

	low, high float64  // the band
	held      []uint64 // the ordinals of the values so far
	met       int      // samples of the band so far, repeats included
	sieve     []uint64
	spare     []uint64
	floats    [blockSize]float64
}

// run also returns the number of distinct values within reach. Unless it is nil,
// isLeast says of a gap that is a power of two whether there can be no smaller.
func (g *gapSearch) run(c *Channel, reach float64, isLeast func(gap float64) bool) (gap float64, distinct int, err error) {
	room := math.MaxInt
	if c.Memory > 0 {
		room = max(int(c.Memory/bytesPerValue), 4*blockSize)
	}
	most := min(sortRoom, room)
	if c.Length > most {
		most = max(most/4, 4*blockSize) // so that little is lost if one band will not do
	}
	// The first values are sorted early, for a gap that puts most others out of reach.
	due, tried := 32, 0.0
	if reach > math.MaxFloat64 && isLeast == nil || c.Length < 8*due {
		due = math.MaxInt
	}
	isDone, isFull := false, false
	g.gap, g.reach = math.Inf(1), reach
	err = g.pass(c, -1, math.MaxFloat64, func() bool {
		if g.met <= due && len(g.held) <= most {
			return true
		}
		g.sort()
		if fraction, _ := math.Frexp(g.gap); fraction == 0.5 && isLeast != nil && g.gap != tried {
			isDone, tried = isLeast(g.gap), g.gap
		}
		due, isFull = max(due, 4*g.met), len(g.held) > most/2 && c.Length > most
		return !isDone && !isFull
	})
	if err != nil || !isFull || isDone {
		return g.gap, len(g.held), err
	}
	return g.inBands(c, room)
}

// inBands takes a pass for each band, on as many processors as are idle.
func (g *gapSearch) inBands(c *Channel, room int) (gap float64, distinct int, err error) {
	each := min(max(c.Length/8, sortRoom), room/2)
	edges, err := bandEdges(c, c.Length/(each*3/4)+1)
	if err != nil {
		return 0, 0, err
	}
	var next, count atomic.Int64
	work := func(g *gapSearch) error {
		g.held = slices.Grow(g.held[:0], each)
		for band := int(next.Add(1)); band < len(edges) && edges[band-1] <= 2*g.gap*g.reach; band = int(next.Add(1)) {
			// Bands overlap, so that any two values closer than the gap are in one.
			low := edges[band-1]
			err := g.pass(c, math.Nextafter(low-2*g.gap, -2), edges[band], func() bool {
				if len(g.held) > cap(g.held)-blockSize {
					g.sort() // which drops repeats
					g.held = slices.Grow(g.held, len(g.held)/4)
				}
				return true
			})
			if err != nil {
				return err
			}
			from, _ := slices.BinarySearch(g.held, ordinal(-low))
			to, _ := slices.BinarySearch(g.held, ordinal(low)+1)
			count.Add(int64(len(g.held) - max(to-from, 0))) // less those of the overlap
		}
		return nil
	}
	var helpers errgroup.Group
	searches := []*gapSearch{g}
	for c.Borrow != nil && len(searches) < min(room/each, len(edges)-1) {
		giveBack := c.Borrow()
		if giveBack == nil {
			break
		}
		own := &gapSearch{gap: g.gap, reach: g.reach}
		searches = append(searches, own)
		helpers.Go(func() error {
			defer giveBack()
			return work(own)
		})
	}
	err = cmp.Or(work(g), helpers.Wait())
	g.held, g.spare = nil, nil
	return slices.MinFunc(searches, func(a, b *gapSearch) int { return cmp.Compare(a.gap, b.gap) }).gap, int(count.Load()), err
}

// bandEdges returns the ends of about so many bands with equal shares of the samples.
func bandEdges(c *Channel, bands int) ([]float64, error) {
	const perBand = 256 // samples that are looked at
	var magnitudes []float64
	next, stride := 0, uint64(c.Length/(bands*perBand)+1)
	for block, err := range c.Read(0, c.Length) {
		if err != nil {
			return nil, err
		}
		// The steps vary, lest they keep meeting the same place of a cycle.
		for step := uint64(len(magnitudes)); next < block.Len(); step++ {
			if v := recorded(block, next); !math.IsNaN(v) {
				magnitudes = append(magnitudes, math.Abs(v))
			}
			next += 1 + int(splitMix(step)%(2*stride))
		}
		next -= block.Len()
	}
	slices.Sort(magnitudes)
	edges := []float64{-1}
	for i := perBand; i < len(magnitudes); i += max(len(magnitudes)/bands, 1) {
		edges = append(edges, magnitudes[i])
	}
	return slices.Compact(append(edges, math.MaxFloat64)), nil
}

// recorded returns sample i without its scale, or NaN if it is missing.
func recorded(block *Samples, i int) float64 {
	if block.Int32 == nil || block.HasInvalid && block.Int32[i] == block.Invalid {
		return block.At(i)
	}
	return float64(block.Int32[i])
}

// pass sorts the distinct values whose magnitude is above low and at most high. It
// asks goOn whenever it holds more of them.
func (g *gapSearch) pass(c *Channel, low, high float64, goOn func() bool) error {
	g.low, g.high = low, min(high, g.gap*g.reach)
	g.held, g.met = g.held[:0], 0
	g.emptySieve(1 << min(bits.Len(uint(c.Length/4)), 16))
	for block, err := range c.Read(0, c.Length) {
		if err != nil {
			return err
		}
		more := collect(g, block.Float32, math.MaxFloat32, upToFloat32, goOn) && collect(g, block.Float64, math.MaxFloat64, upToFloat64, goOn)
		for from := 0; more && from < len(block.Int32); from += blockSize {
			floats := g.floats[:min(blockSize, len(block.Int32)-from)]
			for i := range floats {
				floats[i] = recorded(block, from+i)
			}
			more = collect(g, floats, math.MaxFloat64, upToFloat64, goOn)
		}
		if !more {
			return nil
		}
	}
	g.sort()
	return nil
}

// collect holds the samples of the band, less most repeats. So a quantized recording
// hardly needs sorting.
func collect[T float](g *gapSearch, samples []T, largest float64, upTo func([]T, T) uint64, goOn func() bool) bool {
	low := T(g.low)
	if float64(low) > g.low {
		low = T(g.low * (1 - 0x1p-22)) // so that rounding loses no sample
	}
	for block := range slices.Chunk(samples, blockSize) {
		picked := upTo(block, T(min(g.high, largest)))
		if picked != 0 && low >= 0 {
			picked &^= upTo(block, low)
		}
		if picked == 0 {
			continue
		}
		g.met += bits.OnesCount64(picked)
		if g.held = sift(g.held, g.sieve, block, picked); !goOn() {
			return false
		}
	}
	return true
}

// sift appends the ordinals of the picked samples, less those that the sieve remembers. Each
// of its 2ᵏ slots holds the latest to have hashed there, inverted, so that an empty slot
// stands for a NaN, which is never picked.
func sift[T float](held, sieve []uint64, block []T, picked uint64) []uint64 {
	var fresh uint64
	mask := uint64(len(sieve) - 1)
	for _ = sieve[mask]; picked != 0; picked &= picked - 1 {
		i := bits.TrailingZeros64(picked)
		mark := ^math.Float64bits(float64(block[i]))
		slot := &sieve[mark*golden64>>48&mask]
		fresh |= uint64(bit(*slot != mark)) << (i & 63)
		*slot = mark
	}
	for ; fresh != 0; fresh &= fresh - 1 {
		held = append(held, ordinal(float64(block[bits.TrailingZeros64(fresh)])))
	}
	return held
}

// sort orders what is held and measures its gaps. It drops repeats, and the values that
// are now out of reach.
func (g *gapSearch) sort() {
	g.spare = resize(g.spare, cap(g.held))[:len(g.held)]
	radixSort(g.spare, g.held)
	g.held, g.spare = slices.Compact(g.spare), g.held
	gap := g.gap
	for i := 1; i < len(g.held); i++ {
		if step := floatOf(g.held[i]) - floatOf(g.held[i-1]); step < gap {
			gap = step
		}
	}
	if g.gap = gap; gap*g.reach < g.high {
		g.high = gap * g.reach
		from, _ := slices.BinarySearch(g.held, ordinal(-g.high))
		to, _ := slices.BinarySearch(g.held, ordinal(g.high)+1)
		g.held = append(g.held[:0], g.held[from:to]...)
	}
}

// emptySieve returns n words of zeros.
func (g *gapSearch) emptySieve(n int) []uint64 {
	g.sieve = resize(g.sieve, n)
	clear(g.sieve)
	return g.sieve
}

// upToPlain has a bit for each of up to 64 samples, set if its magnitude is at most limit.
func upToPlain[T float](block []T, limit T) (mask uint64) {
	for i, v := range block {
		mask |= uint64(bit(math.Abs(float64(v)) <= float64(limit))) << (i % 64)
	}
	return mask
}
