package preprocess

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

func (s *Series) resetFloat32(samples []float32, noise noise) {
	s.SmallestGap = gapByPrefixes(s, samples, math.NaN(), 1<<25)

	low, high := uint32(math.MaxUint32), uint32(0)
	keys, values := s.room(len(s.Index))
	for k, i := range s.Index {
		v := samples[i]
		level := levelOf(v)
		keys[k], values[k] = noise.key(k, level), float64(v)
		low, high = min(low, level), max(high, level)
	}
	s.Min, s.Max = float64(valueOf(low)), float64(valueOf(high))
}

func (s *Series) resetFloat64(samples []float64, noise noise) {
	sorted := sortBelow(s, samples, math.NaN(), math.Inf(1))
	s.SmallestGap, s.Min, s.Max = sortedGap(sorted), sorted[0], sorted[len(sorted)-1]
	distinct, narrow := compact(sorted)

	// Values is written last where its memory still holds the distinct values.
	keys, values := s.room(len(s.Index))
	switch {
	case noise.mask == 0 || len(distinct) == s.Items: // no tie to break
		for k, i := range s.Index {
			keys[k] = samples[i]
		}
	case narrow:
		for k, i := range s.Index {
			keys[k] = noise.key(k, levelOf(float32(samples[i])))
		}
	default:
		ranks := s.newRanks(distinct)
		for k, i := range s.Index {
			keys[k] = noise.key(k, ranks.of(samples[i]))
		}
	}
	for k, i := range s.Index {
		values[k] = samples[i]
	}
}

// levelOf returns an integer that orders as v does, and is the same for both zeros.
func levelOf(v float32) uint32 {
	b := int32(math.Float32bits(v))
	sign := b >> 31
	return uint32((b&math.MaxInt32^sign)-sign) ^ 1<<31
}

// valueOf undoes [levelOf].
func valueOf(level uint32) float32 {
	if level < 1<<31 {
		return -math.Float32frombits(1<<31 - level)
	}
	return math.Float32frombits(level - 1<<31)
}

// compact removes the repeats from sorted, and reports whether what remains is
// still distinct as float32, as decimals of up to six digits are.
func compact(sorted []float64) (distinct []float64, narrow bool) {
	n, narrowN := 1, 1
	previous := sorted[0]
	for _, v := range sorted[1:] {
		sorted[n] = v
		n += bit(v > previous)
		narrowN += bit(float32(v) > float32(previous))
		previous = v
	}
	return sorted[:n], narrowN == n
}

// ranks is a hash table from a value to its rank, counted from 1. It is far
// smaller than a map, since the values themselves stay where they are.
type ranks struct {
	distinct []float64
	slots    []uint32 // 0 if free
	salt     uint64   // no input can be made to collide; the ranks do not depend on it
}

func (s *Series) newRanks(distinct []float64) ranks {
	s.counts = resize(s.counts, len(distinct)+len(distinct)/3+1)
	clear(s.counts)
	r := ranks{distinct, s.counts, rand.Uint64()}
	for i, v := range distinct {
		at := r.home(v)
		for r.slots[at] != 0 {
			at = r.next(at)
		}
		r.slots[at] = uint32(i + 1)
	}
	return r
}

// of returns the rank of v, which is one of the distinct values.
func (r ranks) of(v float64) uint32 {
	at := r.home(v)
	for r.distinct[r.slots[at]-1] != v {
		at = r.next(at)
	}
	return r.slots[at]
}

func (r ranks) home(v float64) int {
	at, _ := bits.Mul64(mix(ordinal(v)^r.salt), uint64(len(r.slots)))
	return int(at)
}

func (r ranks) next(at int) int {
	if at+1 == len(r.slots) {
		return 0
	}
	return at + 1
}
