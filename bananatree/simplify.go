package bananatree

import (
	"fmt"
	"math"
	"slices"
)

// Simplify returns a copy of values without the ordinary and relative pairs whose
// persistence is at most eps. The items of all other pairs, and the global minimum
// and maximum, keep their indices and values. Between them the result is monotone,
// so it has no new pair, and no value moves by more than eps. It takes linear time.
//
// Where a pair was, the result is flat. Since [New] takes the earlier of two equal
// values as the lower, it may find pairs of persistence 0 there.
func Simplify(values []float64, eps float64) ([]float64, error) {
	if math.IsNaN(eps) || eps < 0 {
		return nil, fmt.Errorf("bananatree: eps is %v, and must be 0 or more", eps)
	}
	s, err := New(values)
	if err != nil {
		return nil, err
	}
	keep := make([]bool, len(values))
	for kind := range Essential + 1 {
		for birth, death := range s.Intervals(kind) {
			if kind == Essential || math.Abs(values[death]-values[birth]) > eps {
				keep[birth], keep[death] = true, true
			}
		}
	}

	result, previous := slices.Clone(values), -1
	for i, kept := range keep {
		switch {
		case !kept:
			continue
		case previous < 0:
			fill(result[:i], values[i])
		default:
			makeMonotone(result[previous:i+1], values[previous:i+1])
		}
		previous = i
	}
	if previous >= 0 {
		fill(result[previous:], values[previous])
	}
	return result, nil
}

func fill(values []float64, v float64) {
	for i := range values {
		values[i] = v
	}
}

// makeMonotone sets result to a monotone version of values, whose first and last elements
// are its extremes. If values rises, each result lies halfway between the highest value up
// to that index and the lowest value from that index on. A fall is treated as a rise of
// the negated values.
func makeMonotone(result, values []float64) {
	last := len(values) - 1
	sign := 1.0
	if values[0] > values[last] {
		sign = -1
	}
	highest, lowest := math.Inf(-1), math.Inf(1)
	for i, v := range values {
		highest = max(highest, sign*v)
		result[i] = highest
	}
	for i, v := range slices.Backward(values) {
		highest, lowest = result[i], min(lowest, sign*v)
		// Halving rounds subnormal numbers, so the mean must be kept between the two.
		halfway := min(max(lowest/2+highest/2, lowest), highest)
		result[i] = sign * halfway
	}
}
