package exact

import (
	"math"
	"math/bits"
)

const (
	// A lifetime is m × 2^exponent with 1 ≤ m < 2, and goes in the bin for its exponent.
	// Bin 0 is for the least subnormal float, and the last bin is for infinite lifetimes.
	binOfOne    = 1074
	infiniteBin = binOfOne + 1024

	// Lifetimes more than this many bins below the longest lifetime are lost in rounding.
	significantBins = 100

	// When more bins are needed, this many are added beyond them, so that it happens seldom.
	spareBins = 8

	binBytes = 32 // the size of a bin
)

// Lifetimes is a multiset of the lifetimes of pairs. It keeps only the sums that the total
// and the entropy need. The sums are integers, so its results depend only on the lifetimes
// that it holds, and not on their order or on what was added and removed before.
// The zero value is empty. A copy shares the memory of the original.
type Lifetimes struct {
	count     int
	low, high int // the bins outside [low, high) are empty

	// Most signals use a few dozen of the 2,099 bins, so only the bins from first on are stored.
	bins  []bin
	first int

	// Many steps of a window change no pair, so the results are kept until the next change.
	isMeasured     bool
	total, entropy float64
}

// bin returns the bin with the given number, which must be stored.
func (l *Lifetimes) bin(at int) *bin { return &l.bins[at-l.first] }

// A bin holds the sums of m and of m ln m over its lifetimes, in units of 2⁻⁵².
type bin struct{ m, mLogM uint128 }

type uint128 struct{ high, low uint64 }

func (u *uint128) add(x uint64) {
	low, carry := bits.Add64(u.low, x, 0)
	u.high, _ = bits.Add64(u.high, 0, carry)
	u.low = low
}

func (u *uint128) subtract(x uint64) {
	low, borrow := bits.Sub64(u.low, x, 0)
	u.high, u.low = u.high-borrow, low
}

// float returns u × 2⁻⁵². Only the sum of its two parts is rounded.
func (u uint128) float() float64 {
	whole := int64(u.high<<(64-fractionBits) | u.low>>fractionBits)
	fraction := int64(u.low & fractionMask)
	return float64(whole) + float64(float64(fraction)*0x1p-52)
}

// Reset empties l.
func (l *Lifetimes) Reset() {
	if l.low < l.high {
		clear(l.bins[l.low-l.first : l.high-l.first])
	}
	l.count = 0
	l.isMeasured = false
	l.low, l.high = 0, 0
}

// Len returns the number of lifetimes.
func (l *Lifetimes) Len() int { return l.count }

// Bytes returns the memory that the sums take.
func (l *Lifetimes) Bytes() int64 { return int64(len(l.bins)) * binBytes }

// Add adds lifetimes to l, and is faster the more it is given at once. Their signs are
// ignored, so the death value minus the birth value serves for any kind of pair.
func (l *Lifetimes) Add(lifetimes ...float64) {
	l.count += len(lifetimes)
	l.isMeasured = false
	for _, lifetime := range lifetimes {
		b := math.Float64bits(lifetime) &^ signBit
		at := binOfNormal(b)
		if b < minNormalBits || at < l.low || at >= l.high {
			if b == 0 {
				continue
			}
			at, b = l.useBin(b)
		}
		fraction := b & fractionMask
		sums := l.bin(at)
		sums.m.add(leadingOne | fraction)
		sums.mLogM.add(mLogM(fraction))
	}
}

// Remove removes a lifetime that was added.
func (l *Lifetimes) Remove(lifetime float64) {
	l.count--
	l.isMeasured = false
	if lifetime == 0 {
		return
	}
	at, b := l.useBin(math.Float64bits(lifetime) &^ signBit)
	fraction := b & fractionMask
	sums := l.bin(at)
	sums.m.subtract(leadingOne | fraction)
	sums.mLogM.subtract(mLogM(fraction))
}

// binOfNormal returns the bin of the positive normal float with the bits b.
func binOfNormal(b uint64) int { return int(b>>fractionBits) + binOfOne - exponentBias }

// useBin extends the range of bins in use to include the positive float with the bits b. It
// returns the float's bin, and bits whose lower 52 are the fraction of m.
func (l *Lifetimes) useBin(b uint64) (at int, normalized uint64) {
	at = binOfNormal(b)
	if b < minNormalBits {
		at = bits.Len64(b) - 1
		b <<= fractionBits - at
	}
	if l.low == l.high {
		l.low, l.high = at, at
	}
	l.low, l.high = min(l.low, at), max(l.high, at+1)
	if at < l.first || at >= l.first+len(l.bins) {
		l.store(at)
	}
	return at, b
}

// store extends the stored bins to include the bin with the given number.
func (l *Lifetimes) store(at int) {
	if len(l.bins) == 0 {
		l.first = at
	}
	first := min(l.first, at-spareBins)
	end := max(l.first+len(l.bins), at+1+spareBins)
	bins := make([]bin, end-first)
	copy(bins[l.first-first:], l.bins)
	l.bins, l.first = bins, first
}

// The range [1, 2) is divided into taylorSteps parts. Within half a part of its centre, five
// terms of the Taylor series of m ln m are accurate to about the last bit.
const (
	taylorBits  = 8
	taylorSteps = 1 << taylorBits
)

// taylor holds the Taylor coefficients of m ln m about each m = 1 + i/taylorSteps, with the
// argument and the result in units of 2⁻⁵².
var taylor = func() (table [taylorSteps + 1][5]float64) {
	for i := range table {
		m := float64(taylorSteps+i) / taylorSteps
		log := Log(m)
		table[i] = [...]float64{
			m * log * 0x1p52,
			log + 1,
			0x1p-52 / (2 * m),
			-0x1p-104 / (6 * m * m),
			0x1p-156 / (12 * m * m * m),
		}
	}
	return table
}()

// mLogM returns m ln m for m = 1 + fraction/2⁵², in units of 2⁻⁵² and to within a few units.
// It takes the coefficients c of the nearest centre, and the signed distance d from that
// centre. The polynomial is one expression so that the function stays small enough to inline.
func mLogM(fraction uint64) uint64 {
	const restBits = fractionBits - taylorBits
	c := &taylor[(fraction+1<<(restBits-1))>>restBits]
	d := float64(int64(fraction<<(64-restBits)) >> (64 - restBits))
	d2 := d * d
	return uint64(int64(c[0] + float64(d*c[1]) + float64(d2*(c[2]+float64(d*c[3])+float64(d2*c[4])))))
}

// Total returns the sum of the lifetimes, to a few units in the last place. It
// is +Inf if a float cannot hold it.
func (l *Lifetimes) Total() float64 {
	total, _ := l.Measure()
	return total
}

// Entropy returns −Σ p ln p, where p is each lifetime's share of the total. It is
// NaN if the total is 0 or a lifetime is infinite. Its error is about 10⁻¹⁵,
// whatever the scale of the lifetimes.
func (l *Lifetimes) Entropy() float64 {
	_, entropy := l.Measure()
	return entropy
}

// Measure returns the results of both Total and Entropy, in the time that either takes.
func (l *Lifetimes) Measure() (total, entropy float64) {
	if !l.isMeasured {
		l.total, l.entropy = l.sumBins()
		l.isMeasured = true
	}
	return l.total, l.entropy
}

func (l *Lifetimes) sumBins() (total, entropy float64) {
	for l.low < l.high && *l.bin(l.high - 1) == (bin{}) {
		l.high--
	}
	for l.low < l.high && *l.bin(l.low) == (bin{}) {
		l.low++
	}
	top := l.high - 1
	switch {
	case l.low == l.high:
		return 0, math.NaN()
	case top == infiniteBin:
		return math.Inf(1), math.NaN()
	}

	// The sums are in units of the top bin, so nothing overflows and no large logarithms
	// cancel. Halving them at each bin converts them to the units of that bin.
	var sum, sumLogs float64 // the sums of x and of x ln x
	for at := max(l.low, top-significantBins); at <= top; at++ {
		sums := l.bin(at)
		m := sums.m.float()
		log := float64(float64(at-top) * math.Ln2)
		sum = float64(sum*0.5) + m
		sumLogs = float64(sumLogs*0.5) + (sums.mLogM.float() + float64(m*log))
	}
	if l.count > 1 {
		entropy = max(Log(sum)-sumLogs/sum, 0)
	}
	return math.Ldexp(sum, top-binOfOne), entropy
}
