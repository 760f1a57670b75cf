package exact

import (
	"math"
	"math/bits"
)

const (
	// A lifetime is m × 2^exponent with 1 ≤ m < 2, and has a bin for its exponent.
	// Bin 0 is that of the least subnormal, and the last holds the infinite.
	binOfOne    = 1074
	infiniteBin = binOfOne + 1024

	// What lies this many bins below the longest lifetime is lost in rounding.
	significantBins = 100
)

// Lifetimes is a multiset of the lifetimes of pairs, of which it keeps what the
// total and the entropy need. Its sums are integers, so its results depend only
// on what it holds: not on the order, nor on what was added and removed before.
// The zero value is empty. At 66 kB it is worth reusing.
type Lifetimes struct {
	count     int
	low, high int // the bins outside [low, high) are empty
	bins      [infiniteBin + 1]bin
}

// A bin has the sums of m and of m ln m, in units of 2⁻⁵².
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
	whole, fraction := int64(u.high<<12|u.low>>52), int64(u.low&(1<<52-1))
	return float64(whole) + float64(float64(fraction)*0x1p-52)
}

// Reset empties l.
func (l *Lifetimes) Reset() {
	clear(l.bins[l.low:l.high])
	l.count, l.low, l.high = 0, 0, 0
}

// Len returns the number of lifetimes.
func (l *Lifetimes) Len() int { return l.count }

// Add puts in lifetimes, and is faster the more it is given at once. Their signs
// are ignored, so death − birth will do for any pair.
func (l *Lifetimes) Add(lifetimes ...float64) {
	l.count += len(lifetimes)
	for _, lifetime := range lifetimes {
		b := math.Float64bits(lifetime) &^ (1 << 63)
		at := int(b>>52) + binOfOne - 1023
		if b < 1<<52 || at < l.low || at >= l.high {
			if b == 0 {
				continue
			}
			at, b = l.open(b)
		}
		fraction := b & (1<<52 - 1)
		l.bins[at].m.add(1<<52 | fraction)
		l.bins[at].mLogM.add(mLogM(fraction))
	}
}

// Remove takes out a lifetime that was added.
func (l *Lifetimes) Remove(lifetime float64) {
	l.count--
	if lifetime != 0 {
		at, b := l.open(math.Float64bits(lifetime) &^ (1 << 63))
		fraction := b & (1<<52 - 1)
		l.bins[at].m.subtract(1<<52 | fraction)
		l.bins[at].mLogM.subtract(mLogM(fraction))
	}
}

// open takes the bin of a positive float's bits into the range in use. It returns
// the bin, and bits whose lower 52 are the fraction of m.
func (l *Lifetimes) open(b uint64) (int, uint64) {
	at := int(b>>52) + binOfOne - 1023
	if b < 1<<52 { // subnormal
		at = bits.Len64(b) - 1
		b <<= 52 - at
	}
	if l.low == l.high {
		l.low, l.high = at, at
	}
	l.low, l.high = min(l.low, at), max(l.high, at+1)
	return at, b
}

// taylor has the series of m ln m about each m = 1 + i/256, with the argument
// and the result in units of 2⁻⁵².
var taylor = func() (table [257][5]float64) {
	for i := range table {
		m := float64(256+i) / 256
		log := Log(m)
		table[i] = [...]float64{m * log * 0x1p52, log + 1, 0x1p-52 / (2 * m), -0x1p-104 / (6 * m * m), 0x1p-156 / (12 * m * m * m)}
	}
	return table
}()

// mLogM returns m ln m for m = 1 + fraction/2⁵², in units of 2⁻⁵² and to within a few.
func mLogM(fraction uint64) uint64 {
	c := &taylor[(fraction+1<<43)>>44]
	d := float64(int64(fraction<<20) >> 20)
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

// Measure returns the total and the entropy for the cost of one.
func (l *Lifetimes) Measure() (total, entropy float64) {
	for l.low < l.high && l.bins[l.high-1] == (bin{}) {
		l.high--
	}
	for l.low < l.high && l.bins[l.low] == (bin{}) {
		l.low++
	}
	top := l.high - 1
	switch {
	case l.low == l.high:
		return 0, math.NaN()
	case top == infiniteBin:
		return math.Inf(1), math.NaN()
	}

	// In units of the top bin nothing overflows, and no large logarithms cancel.
	var sum, sumLogs float64 // of x and of x ln x
	for at := max(l.low, top-significantBins); at <= top; at++ {
		m, log := l.bins[at].m.float(), float64(float64(at-top)*math.Ln2)
		sum = float64(sum*0.5) + m
		sumLogs = float64(sumLogs*0.5) + (l.bins[at].mLogM.float() + float64(m*log))
	}
	if l.count > 1 {
		entropy = max(Log(sum)-sumLogs/sum, 0)
	}
	return math.Ldexp(sum, top-binOfOne), entropy
}
