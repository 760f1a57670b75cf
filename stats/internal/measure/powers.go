package measure

import "math"

// laneCount is the number of float64 in a vector register.
const laneCount = 4

// lanes are partial results that take the numbers of a list in turn. Plain Go keeps them
// apart just as the vector instructions do, so that both round alike.
type lanes [laneCount]float64

func (l *lanes) sum() float64 { return (l[0] + l[1]) + (l[2] + l[3]) }
func (l *lanes) max() float64 { return max(l[0], l[1], l[2], l[3]) }

// powers are what one chunk of numbers adds to their [moments].
type powers struct {
	largest, squares lanes // The largest magnitude and the sum of the squares of the numbers.
	s1, s2, s3       lanes // The sums of the first three powers of their deviations.
}

// add takes numbers that are not NaN. The deviation of x is x × scale − centre.
func (p *powers) add(numbers []float64, scale, centre float64) {
	for i, x := range numbers {
		k := i % laneCount
		if magnitude := math.Abs(x); magnitude > p.largest[k] {
			p.largest[k] = magnitude
		}
		p.squares[k] += float64(x * x)
		deviation := float64(x*scale) - centre
		square := float64(deviation * deviation)
		p.s1[k] += deviation
		p.s2[k] += square
		p.s3[k] += float64(square * deviation)
	}
}
