package diagram

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// An Extent holds the smallest and the largest birth value, death value and lifetime among the
// ordinary pairs of some diagrams. All are finite: a lifetime that is too large for a float64
// counts as the largest float64. The zero Extent is empty.
type Extent struct {
	Births, Deaths, Lifetimes [2]float64
	hasPoints                 bool
}

// Add widens the extent so that it holds the points of d.
func (e *Extent) Add(d *Diagram) {
	for _, p := range d.points {
		e.widen(p.birth, p.death, lesser(p.lifetime(), math.MaxFloat64))
	}
}

func (e *Extent) widen(birth, death, lifetime float64) {
	if !e.hasPoints {
		*e = Extent{[2]float64{birth, birth}, [2]float64{death, death}, [2]float64{lifetime, lifetime}, true}
	}
	e.Births = [2]float64{lesser(e.Births[0], birth), greater(e.Births[1], birth)}
	e.Deaths = [2]float64{lesser(e.Deaths[0], death), greater(e.Deaths[1], death)}
	e.Lifetimes = [2]float64{lesser(e.Lifetimes[0], lifetime), greater(e.Lifetimes[1], lifetime)}
}

// reach returns half of how far the values of the extent lie from a centre at most.
// Halving avoids an overflow.
func (e *Extent) reach(centre float64) float64 {
	return max(point{birth: e.Births[0], death: centre}.height(), point{birth: centre, death: e.Deaths[1]}.height())
}

// maxReachRatio is how many times farther than a typical diagram an outlier must reach. A grid
// that covers such an outlier leaves a typical diagram between two of its values.
const maxReachRatio = 1e6

// CommonExtent joins the extents of single diagrams, to find a grid that suits them all. It leaves
// out the outliers, and returns their indices. An outlier reaches over a million times as far
// from the typical value as the median diagram does, as a diagram with a fill value may.
func CommonExtent(extents []Extent) (common Extent, outliers []int) {
	median := func(measure func(e *Extent) float64) float64 {
		var values []float64
		for _, e := range extents {
			if e.hasPoints {
				values = append(values, measure(&e))
			}
		}
		if len(values) == 0 {
			return 0
		}
		// Of two middle values, the one nearer to 0 is less likely to belong to an outlier.
		slices.Sort(values)
		low, high := values[(len(values)-1)/2], values[len(values)/2]
		if math.Abs(high) < math.Abs(low) {
			return high
		}
		return low
	}
	centre := median(func(e *Extent) float64 { return point{birth: e.Births[0], death: e.Deaths[1]}.midpoint() })
	typical := median(func(e *Extent) float64 { return e.reach(centre) })
	for i, e := range extents {
		switch {
		case !e.hasPoints:
		case e.reach(centre) > maxReachRatio*typical:
			outliers = append(outliers, i)
		default:
			common.widen(e.Births[0], e.Deaths[0], e.Lifetimes[0])
			common.widen(e.Births[1], e.Deaths[1], e.Lifetimes[1])
		}
	}
	return common, outliers
}

// Grid returns n evenly spaced values, from first to last. They are finite if first and last are.
func Grid(first, last float64, n int) []float64 {
	grid := make([]float64, n)
	for i := range grid {
		switch {
		case i == 0:
			grid[i] = first
		case i == n-1:
			grid[i] = last
		case numeric.IsFinite(last - first):
			grid[i] = float64(float64(i)*((last-first)/float64(n-1))) + first
		default:
			grid[i] = between(first, last, float64(i)/float64(n-1))
		}
	}
	return grid
}
