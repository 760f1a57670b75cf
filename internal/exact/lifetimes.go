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

func (u *uint128) add(x int64) {
	var carry uint64
	u.low, carry = bits.Add64(u.low, uint64(x), 0)
	u.high += uint64(x>>63) + carry
}

func (u uint128) float() float64 {
	return float64(float64(int64(u.high<<11|u.low>>53))*2) + float64(float64(int64(u.low&(1<<53-1)))*0x1p-52)
}

// Reset empties l.
func (l *Lifetimes) Reset() {
	clear(l.bins[l.low:l.high])
	l.count, l.low, l.high = 0, 0, 0
}

// Len returns the number of lifetimes.
func (l *Lifetimes) Len() int { return l.count }

// Add puts in a lifetime. Its sign is ignored, so death − birth will do for any pair.
func (l *Lifetimes) Add(lifetime float64) { l.change(lifetime, 1) }

// Remove takes out a lifetime that was added.
func (l *Lifetimes) Remove(lifetime float64) { l.change(lifetime, -1) }

func (l *Lifetimes) change(lifetime float64, sign int64) {
	l.count += int(sign)
	b := math.Float64bits(math.Abs(lifetime))
	at := int(b>>52) + binOfOne - 1023
	if b < 1<<52 {
		if b == 0 {
			return
		}
		at = bits.Len64(b) - 1
		b <<= 52 - at
	}
	if at < l.low || at >= l.high {
		if l.low == l.high {
			l.low, l.high = at, at
		}
		l.low, l.high = min(l.low, at), max(l.high, at+1)
	}
	fraction := b & (1<<52 - 1)
	m := int64(1<<52 | fraction)
	l.bins[at].m.add(sign * m)
	l.bins[at].mLogM.add(sign * int64(float64(m)*logMantissa(fraction)))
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
