package diagram

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// An Extent has the least and the greatest of the births, the deaths and the lifetimes of
// some diagrams. The zero Extent is of none.
type Extent struct {
	Births, Deaths, Lifetimes [2]float64
	any                       bool
}

// Add widens the extent to hold a diagram.
func (e *Extent) Add(d *Diagram) {
	widen := func(span *[2]float64, v float64) {
		if v < span[0] || !e.any {
			span[0] = v
		}
		if v > span[1] || !e.any {
			span[1] = v
		}
	}
	for _, p := range d.points {
		widen(&e.Births, p.birth)
		widen(&e.Deaths, p.death)
		widen(&e.Lifetimes, p.death-p.birth)
		e.any = true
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

// alive returns the places [from, to) of a rising grid at which birth ≤ t < death.
func (p point) alive(grid []float64) (from, to int) {
	from, _ = slices.BinarySearch(grid, p.birth)
	to, _ = slices.BinarySearch(grid, p.death)
	return from, to
}

// Betti returns the number of pairs with birth ≤ t < death, at each t of a rising grid.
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

// Landscape returns so many layers on a rising grid, one after another. Each pair has a tent
// that rises from its birth and falls to its death. Layer k is the k-th highest, times √2.
func (d *Diagram) Landscape(grid []float64, layers int) []float64 {
	n := len(grid)
	tents := make([]float64, layers*n)
	for _, p := range d.points {
		from, to := p.alive(grid)
		for i := from; i < to && layers > 0; i++ {
			tent := math.Sqrt2 * min(grid[i]-p.birth, p.death-grid[i])
			for copies := p.count; copies > 0 && tent > tents[(layers-1)*n+i]; copies-- {
				at := (layers-1)*n + i
				for ; at >= n && tents[at-n] < tent; at -= n {
					tents[at] = tents[at-n]
				}
				tents[at] = tent
			}
		}
	}
	return tents
}

// Image returns a row for each lifetime, with a value for each birth: the sum of a Gaussian
// density around each pair, weighted by its lifetime. The bandwidth is its standard deviation.
func (d *Diagram) Image(births, lifetimes []float64, bandwidth float64) []float64 {
	// A Gaussian in the plane is the product of one along each axis.
	gaussian := func(offset float64) float64 {
		z := offset / bandwidth
		return exact.Exp(-z*z/2) / (bandwidth * math.Sqrt2 * math.SqrtPi)
	}
	image, row := make([]float64, len(births)*len(lifetimes)), make([]float64, len(births))
	for i, p := range d.points {
		lifetime := p.death - p.birth
		for x, birth := range births {
			row[x] += float64(float64(p.count) * lifetime * gaussian(p.birth-birth))
		}
		if i+1 < len(d.points) && d.points[i+1].death-d.points[i+1].birth == lifetime {
			continue
		}
		for y, node := range lifetimes {
			weight, pixels := gaussian(lifetime-node), image[y*len(row):][:len(row)]
			for x, v := range row {
				pixels[x] += float64(weight * v)
			}
		}
		clear(row)
	}
	return image
}
