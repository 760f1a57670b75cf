package preprocess

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/parallel"
)

type float interface{ float32 | float64 }

// sortSize is how many values a search sorts at a time, if it has the memory. It is a
// variable so that tests can lower it.
var sortSize = 1 << 20

const (
	bytesPerValue = 16            // a value that is being sorted takes a word in each of two arrays
	minSortSize   = 4 * blockSize // leaves room for a block after a sort, however little memory there is

	// A search first sorts after firstSort samples, and again whenever it has seen
	// sortGrowth times as many. All the early sorts then cost less than the last one.
	// A channel of fewer than minEarlySortLength samples is sorted only once.
	firstSort          = 32
	sortGrowth         = 4
	minEarlySortLength = 8 * firstSort

	// maxSieveBits limits the sieve to 512 KiB, so that it stays in the processor's cache.
	maxSieveBits = 16

	belowAll = -1 // the lower edge of the first band, which is less than every magnitude
)

// A gapSearch finds the smallest gap by sorting the distinct values whose magnitudes are
// within a range, called a band. One band is enough unless its values do not fit in memory.
type gapSearch struct {
	gap   float64 // the smallest gap so far
	reach float64 // values of a magnitude above reach × gap cannot be closer than gap

	low, high float64  // the edges of the band
	held      []uint64 // the ordinals of the band's values so far
	seen      int      // the number of the band's samples so far, including repeats

	// These are working memory.
	sieve  []uint64 // see sift
	spare  []uint64
	floats [blockSize]float64
}

// run returns the smallest gap of a channel, and the number of distinct values within
// reach. If isLeast is not nil, run calls it with gaps that are powers of two, and stops
// early if isLeast reports that there can be no smaller gap.
func (g *gapSearch) run(c *Channel, reach float64, isLeast func(gap float64) bool) (gap float64, distinct int, err error) {
	room := math.MaxInt // how many values fit in the memory
	if c.Memory > 0 {
		room = max(int(c.Memory/bytesPerValue), minSortSize)
	}
	maxHeld := min(sortSize, room)
	if c.Length > maxHeld {
		maxHeld = max(maxHeld/4, minSortSize) // so that little work is lost if one band is not enough
	}

	// An early sort finds a gap that puts most other values out of reach, or ends the search.
	nextSort := firstSort
	earlySortHelps := !math.IsInf(reach, 1) || isLeast != nil
	if !earlySortHelps || c.Length < minEarlySortLength {
		nextSort = math.MaxInt
	}

	var isDone, isFull bool
	var testedGap float64
	g.gap, g.reach = math.Inf(1), reach
	err = g.pass(c, belowAll, math.MaxFloat64, func() bool {
		if g.seen <= nextSort && len(g.held) <= maxHeld {
			return true
		}
		g.sort()
		if isLeast != nil && isPowerOfTwo(g.gap) && g.gap != testedGap {
			isDone = isLeast(g.gap)
			testedGap = g.gap
		}
		nextSort = max(nextSort, sortGrowth*g.seen)
		isFull = len(g.held) > maxHeld/2 && c.Length > maxHeld
		return !isDone && !isFull
	})
	if err != nil || !isFull || isDone {
		return g.gap, len(g.held), err
	}
	return g.inBands(c, room)
}

func isPowerOfTwo(x float64) bool {
	fraction, _ := math.Frexp(x)
	return fraction == 0.5
}

// inBands does the work of run with one pass over the channel for each band, on as many
// processors as are idle. room is how many values all of them may hold together.
func (g *gapSearch) inBands(c *Channel, room int) (gap float64, distinct int, err error) {
	// With enough memory, a band holds an eighth of the channel, which bounds the number of
	// passes. The edges are only estimates, so they aim at bands that are three quarters full.
	bandSize := min(max(c.Length/8, sortSize), room/2)
	edges, err := bandEdges(c, c.Length/(bandSize*3/4)+1)
	if err != nil {
		return 0, 0, err
	}
	bands := len(edges) - 1
	queue := parallel.NewQueue(bands)
	var total atomic.Int64
	work := func(search *gapSearch) error {
		search.held = slices.Grow(search.held[:0], bandSize)
		for band := range queue.Take() {
			if !search.isWithinReach(edges[band]) {
				break // the later bands are farther still
			}
			count, err := search.searchBand(c, edges[band], edges[band+1])
			if err != nil {
				return err
			}
			total.Add(int64(count))
		}
		return nil
	}

	var others errgroup.Group
	searches := []*gapSearch{g}
	for c.Borrow != nil && len(searches) < min(room/bandSize, bands) {
		giveBack := c.Borrow()
		if giveBack == nil {
			break
		}
		search := &gapSearch{gap: g.gap, reach: g.reach}
		searches = append(searches, search)
		others.Go(func() error {
			defer giveBack()
			return work(search)
		})
	}
	err = cmp.Or(work(g), others.Wait())
	g.held, g.spare = nil, nil

	gap = g.gap
	for _, search := range searches {
		gap = min(gap, search.gap)
	}
	return gap, int(total.Load()), err
}

// isWithinReach reports whether a band with the given lower edge may hold a smaller gap.
// The factor 2 allows for the overlap of the bands.
func (g *gapSearch) isWithinReach(low float64) bool { return low <= 2*g.gap*g.reach }

// searchBand lowers g.gap to the smallest gap of the band from low to high. It returns the
// number of distinct values whose magnitude is above low and at most high.
func (g *gapSearch) searchBand(c *Channel, low, high float64) (distinct int, err error) {
	// Bands overlap, so that any two values that are closer than the gap are in one band.
	overlapLow := math.Nextafter(low-2*g.gap, belowAll-1)
	err = g.pass(c, overlapLow, high, func() bool {
		if len(g.held) > cap(g.held)-blockSize {
			g.sort() // which drops repeats
			g.held = slices.Grow(g.held, len(g.held)/4)
		}
		return true
	})
	if err != nil {
		return 0, err
	}
	from, to := g.heldWithin(low)
	inOverlap := max(to-from, 0)
	return len(g.held) - inOverlap, nil
}

// heldWithin returns the range of the sorted g.held whose magnitudes are at most limit.
func (g *gapSearch) heldWithin(limit float64) (from, to int) {
	from, _ = slices.BinarySearch(g.held, ordinal(-limit))
	to, _ = slices.BinarySearch(g.held, ordinal(limit)+1)
	return from, to
}

// bandEdges returns the edges of about the given number of bands, which hold about equal
// shares of the samples.
func bandEdges(c *Channel, bands int) ([]float64, error) {
	const perBand = 256 // this many probes estimate the size of a band to about 6%
	var magnitudes []float64
	next, stride := 0, uint64(c.Length/(bands*perBand)+1)
	for block, err := range c.Read(0, c.Length) {
		if err != nil {
			return nil, err
		}
		// The steps vary, so that they do not keep meeting the same phase of a periodic signal.
		for step := uint64(len(magnitudes)); next < block.Len(); step++ {
			if v := recorded(block, next); !math.IsNaN(v) {
				magnitudes = append(magnitudes, math.Abs(v))
			}
			next += 1 + int(splitMix(step)%(2*stride))
		}
		next -= block.Len()
	}
	slices.Sort(magnitudes)
	edges := []float64{belowAll}
	for i := perBand; i < len(magnitudes); i += max(len(magnitudes)/bands, 1) {
		edges = append(edges, magnitudes[i])
	}
	return slices.Compact(append(edges, math.MaxFloat64)), nil
}

// recorded returns sample i without its scale, or NaN if it is missing.
func recorded(block *Samples, i int) float64 {
	if block.Int32 == nil || (block.HasInvalid && block.Int32[i] == block.Invalid) {
		return block.At(i)
	}
	return float64(block.Int32[i])
}

// pass reads the channel once, and sorts the distinct values whose magnitude is above low
// and at most high. It calls goOn whenever it has collected more values, and stops early if
// goOn returns false.
func (g *gapSearch) pass(c *Channel, low, high float64, goOn func() bool) error {
	g.low, g.high = low, min(high, g.gap*g.reach)
	g.held, g.seen = g.held[:0], 0
	g.emptySieve(1 << min(bits.Len(uint(c.Length/4)), maxSieveBits))
	for block, err := range c.Read(0, c.Length) {
		if err != nil {
			return err
		}
		// Only one of the block's three slices has samples.
		more := collect(g, block.Float32, math.MaxFloat32, upToFloat32, goOn) &&
			collect(g, block.Float64, math.MaxFloat64, upToFloat64, goOn)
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

// collect adds the samples that are in the band to g.held. It drops most repeats, so a
// quantized recording hardly needs sorting. largest is the largest finite T, and upTo is
// upToPlain or its vector twin. collect returns false as soon as goOn does.
func collect[T float](g *gapSearch, samples []T, largest float64, upTo func([]T, T) uint64, goOn func() bool) bool {
	low := T(g.low)
	if float64(low) > g.low {
		const twoFloat32Steps = 0x1p-22
		low = T(g.low * (1 - twoFloat32Steps)) // so that rounding loses no sample
	}
	for block := range slices.Chunk(samples, blockSize) {
		picked := upTo(block, T(min(g.high, largest)))
		if picked != 0 && low >= 0 {
			picked &^= upTo(block, low)
		}
		if picked == 0 {
			continue
		}
		g.seen += bits.OnesCount64(picked)
		g.held = sift(g.held, g.sieve, block, picked)
		if !goOn() {
			return false
		}
	}
	return true
}

// sift appends to held the ordinals of the samples whose bits are set in picked, except for
// the samples that are in the sieve. The sieve is a hash table whose length is a power of
// two. Each slot holds the inverted bits of the latest sample that hashed to it, so that an
// empty slot stands for a NaN, which is never picked.
func sift[T float](held, sieve []uint64, block []T, picked uint64) []uint64 {
	var unseen uint64
	mask := uint64(len(sieve) - 1)
	_ = sieve[mask] // spares the bounds checks in the loop
	for ; picked != 0; picked &= picked - 1 {
		i := bits.TrailingZeros64(picked)
		mark := ^math.Float64bits(float64(block[i]))
		hash := mark * golden64 >> (64 - maxSieveBits)
		slot := &sieve[hash&mask]
		unseen |= uint64(numeric.Bit(*slot != mark)) << (i & 63)
		*slot = mark
	}
	for ; unseen != 0; unseen &= unseen - 1 {
		held = append(held, ordinal(float64(block[bits.TrailingZeros64(unseen)])))
	}
	return held
}

// sort sorts g.held and lowers g.gap to its smallest gap. It drops repeats, and the values
// that are now out of reach.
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
	g.gap = gap
	if gap*g.reach < g.high {
		g.high = gap * g.reach
		from, to := g.heldWithin(g.high)
		g.held = append(g.held[:0], g.held[from:to]...)
	}
}

// emptySieve makes g.sieve n words of zeros, and returns it.
func (g *gapSearch) emptySieve(n int) []uint64 {
	g.sieve = resize(g.sieve, n)
	clear(g.sieve)
	return g.sieve
}

// upToPlain returns a bit for each of up to 64 samples, which is set if the sample's
// magnitude is at most limit.
func upToPlain[T float](block []T, limit T) (mask uint64) {
	for i, v := range block {
		mask |= uint64(numeric.Bit(math.Abs(float64(v)) <= float64(limit))) << (i % 64)
	}
	return mask
}
