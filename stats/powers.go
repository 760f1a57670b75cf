package stats

import "math"

// lanes take the numbers of a list in turn. Plain Go keeps them apart as vector
// instructions do, so that both round alike.
type lanes [4]float64

func (l *lanes) sum() float64 { return (l[0] + l[1]) + (l[2] + l[3]) }

// powers are what one chunk adds to a [sample].
type powers struct {
	largest, squares lanes // of the numbers, by magnitude
	s1, s2, s3       lanes // of their deviations
}

// add takes numbers that are not NaN, whose deviations are x × scale − centre.
func (p *powers) add(numbers []float64, scale, centre float64) {
	for i, x := range numbers {
		k := i & 3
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
