package measure

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// chunkPairs is how many pairs are gathered at a time. So many stay in the cache.
const chunkPairs = 512

// relativeRounding bounds the error of a difference of two rounded values, as a share of
// their magnitude. Lifetimes that differ by no more than that count as equal.
const relativeRounding = 0x1p-51

// QuantileBytesPerItem is what the quartiles take for each critical item. Every other item
// is the birth of an ordinary pair, whose lifetime and midpoint are kept. The rest allows
// for buffers that are a little larger than they need to be.
const QuantileBytesPerItem = 10

// Statistics describe the ordinary pairs of a series. A number that is not defined is NaN.
type Statistics struct {
	Count                      int
	Total, Max, SumOfSquares   float64 // Of the lifetimes.
	Entropy, NormalizedEntropy float64
	Lifetime, Midpoint         Distribution
}

// Lifetimes gathers the [Statistics] of pairs that come a few at a time. The last bits of
// the results depend on the order of the pairs, but not on how many come at once.
type Lifetimes struct {
	lifetimes, midpoints moments
	sums                 exact.Lifetimes // Windows use the same sums, and so give the same bits.

	// These hold the pairs that wait until their chunk is full.
	chunkLifetimes, chunkMidpoints [chunkPairs]float64
	waiting                        int
}

// Reset starts on a series with so many critical items.
func (l *Lifetimes) Reset(withQuantiles bool, criticalItems int) {
	l.sums.Reset()
	l.lifetimes.reset()
	l.midpoints.reset()
	if withQuantiles {
		l.lifetimes.keep(criticalItems / 2)
		l.midpoints.keep(criticalItems / 2)
	}
	l.waiting = 0
}

// Add takes the next ordinary pairs.
func (l *Lifetimes) Add(pairs []bananatree.Interval) {
	for len(pairs) > 0 {
		n := min(len(pairs), chunkPairs-l.waiting)
		lifetimes := l.chunkLifetimes[l.waiting:][:n]
		midpoints := l.chunkMidpoints[l.waiting:][:n]
		for i := range pairs[:n] {
			birth, death := pairs[i].Birth, pairs[i].Death
			lifetimes[i] = death - birth
			midpoints[i] = float64(birth/2) + float64(death/2)
		}
		pairs = pairs[n:]
		l.waiting += n
		if l.waiting == chunkPairs {
			l.flush()
		}
	}
}

func (l *Lifetimes) flush() {
	l.sums.Add(l.chunkLifetimes[:l.waiting]...)
	l.lifetimes.add(l.chunkLifetimes[:l.waiting])
	l.midpoints.add(l.chunkMidpoints[:l.waiting])
	l.waiting = 0
}

// Statistics returns the statistics of all pairs since the last reset.
func (l *Lifetimes) Statistics() Statistics {
	l.flush()
	rounding := relativeRounding * max(l.lifetimes.largest, l.midpoints.largest)
	s := Statistics{
		Count:             l.sums.Len(),
		Max:               math.NaN(),
		NormalizedEntropy: math.NaN(),
		SumOfSquares:      l.lifetimes.sumOfSquares,
		Lifetime:          l.lifetimes.describe(rounding),
		Midpoint:          l.midpoints.describe(rounding),
	}
	s.Total, s.Entropy = l.sums.Measure()
	if s.Count > 0 {
		s.Max = l.lifetimes.largest
		s.NormalizedEntropy = min(1, numeric.Ratio(s.Entropy, exact.Log(float64(s.Count))))
	}
	return s
}
