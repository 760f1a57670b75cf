package diagram

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// alive returns the range [from, to) of the indices in a rising grid whose values t have
// birth ≤ t < death.
func (p point) alive(grid []float64) (from, to int) {
	from, _ = slices.BinarySearch(grid, p.birth)
	to, _ = slices.BinarySearch(grid, p.death)
	return from, to
}

// Betti returns the number of pairs with birth ≤ t < death, for each value t of a rising grid.
func (d *Diagram) Betti(grid []float64) []float64 {
	curve := make([]float64, len(grid)+1)
	for _, p := range d.points {
		from, to := p.alive(grid)
		curve[from] += float64(p.count)
		curve[to] -= float64(p.count)
	}
	for i := range grid {
		curve[i+1] += curve[i]
	}
	return curve[:len(grid)]
}

// Landscape returns the given number of layers of the persistence landscape on a rising grid,
// one layer after another. Each pair has a tent that rises from its birth value and falls to its
// death value. At each value of the grid, layer k holds the k-th highest tent times √2.
// An entry is +Inf if it is too large for a float64.
func (d *Diagram) Landscape(grid []float64, layers int) []float64 {
	n := len(grid)
	tents := make([]float64, layers*n)
	if layers == 0 {
		return tents
	}
	lastLayer := (layers - 1) * n
	for _, p := range d.points {
		from, to := p.alive(grid)
		for i := from; i < to; i++ {
			tent := math.Sqrt2 * min(grid[i]-p.birth, p.death-grid[i])
			for copies := p.count; copies > 0 && tent > tents[lastLayer+i]; copies-- {
				// Insert the tent, and move the lower tents down by one layer.
				at := lastLayer + i
				for ; at >= n && tents[at-n] < tent; at -= n {
					tents[at] = tents[at-n]
				}
				tents[at] = tent
			}
		}
	}
	return tents
}

// Image returns the persistence image, with a row for each of the lifetimes and a column for each
// of the birth values. It is the sum of a Gaussian density around each pair, weighted by the
// pair's lifetime. The bandwidth is the standard deviation of the Gaussian. An entry is +Inf
// if it, or a product on the way to it, is too large for a float64. No entry is NaN.
func (d *Diagram) Image(births, lifetimes []float64, bandwidth float64) []float64 {
	// A Gaussian in the plane is the product of a Gaussian along each axis.
	gaussian := func(offset float64) float64 {
		z := offset / bandwidth
		return exact.Exp(-z*z/2) / (bandwidth * math.Sqrt2 * math.SqrtPi)
	}
	image := make([]float64, len(births)*len(lifetimes))
	row := make([]float64, len(births))
	for i, p := range d.points {
		lifetime := p.lifetime()
		for x, birth := range births {
			row[x] += product(float64(p.count)*lifetime, gaussian(p.birth-birth))
		}
		// Points of equal lifetime share their factor along that axis, so they are spread together.
		if i+1 < len(d.points) && d.points[i+1].lifetime() == lifetime {
			continue
		}
		for y, rowLifetime := range lifetimes {
			weight := gaussian(lifetime - rowLifetime)
			pixels := image[y*len(row):][:len(row)]
			for x, v := range row {
				pixels[x] += product(weight, v)
			}
		}
		clear(row)
	}
	return image
}

// product returns a × b for factors that are not negative. It is 0 if either factor is, even if
// the other has overflowed.
func product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return float64(a * b)
}
