package diagram

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// An Extent holds the smallest and the largest birth value, death value and lifetime in some
// diagrams. The zero Extent is empty.
type Extent struct {
	Births, Deaths, Lifetimes [2]float64
	hasPoints                 bool
}

// Add widens the extent so that it holds the points of d.
func (e *Extent) Add(d *Diagram) {
	widen := func(span *[2]float64, v float64) {
		if v < span[0] || !e.hasPoints {
			span[0] = v
		}
		if v > span[1] || !e.hasPoints {
			span[1] = v
		}
	}
	for _, p := range d.points {
		widen(&e.Births, p.birth)
		widen(&e.Deaths, p.death)
		widen(&e.Lifetimes, p.lifetime())
		e.hasPoints = true
	}
}

// Grid returns n evenly spaced values, from first to last.
func Grid(first, last float64, n int) []float64 {
	grid := make([]float64, n)
	for i := range grid {
		switch i {
		case 0:
			grid[i] = first
		case n - 1:
			grid[i] = last
		default:
			grid[i] = float64(float64(i)*((last-first)/float64(n-1))) + first
		}
	}
	return grid
}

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
// pair's lifetime. The bandwidth is the standard deviation of the Gaussian.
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
			row[x] += float64(float64(p.count) * lifetime * gaussian(p.birth-birth))
		}
		// Points of equal lifetime share their factor along that axis, so they are spread together.
		if i+1 < len(d.points) && d.points[i+1].lifetime() == lifetime {
			continue
		}
		for y, rowLifetime := range lifetimes {
			weight := gaussian(lifetime - rowLifetime)
			pixels := image[y*len(row):][:len(row)]
			for x, v := range row {
				pixels[x] += float64(weight * v)
			}
		}
		clear(row)
	}
	return image
}
