package diagram

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/numeric"
)

func TestVectorsFollowTheirDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for pairs := range 40 {
		d, grid := random(r, pairs, 10), Grid(-0.3, 1.7, 21)
		betti, landscape, image := d.Betti(grid), d.Landscape(grid, 3), d.Image(grid, grid[:7], 0.2)
		for i, at := range grid {
			tents, alive, pixel := make([]float64, 3), 0.0, 0.0
			for _, p := range copies(d) {
				tents = append(tents, -math.Sqrt2*max(0, min(at-p.birth, p.death-at)))
				if p.birth <= at && at < p.death {
					alive++
				}
				far := math.Hypot(p.birth-at, p.death-p.birth-grid[5]) / 0.2
				pixel += (p.death - p.birth) * math.Exp(-far*far/2) / (2 * math.Pi * 0.04)
			}
			slices.Sort(tents)
			if betti[i] != alive || landscape[i] != -tents[0] || landscape[2*21+i] != -tents[2] || math.Abs(image[5*21+i]-pixel) > 1e-12*pixel {
				t.Fatalf("%v at %v", d.points, at)
			}
		}
	}
}

func TestGridsOfExtremeDiagramsAreFiniteAndVectorsHaveNoNaN(t *testing.T) {
	for _, size := range []float64{5e-324, 1e-300, 1e300, 1e308, math.MaxFloat64} {
		d := diagramOf(t, []float64{-size, size, -size, size, 0, size, -size})
		var e Extent
		e.Add(d)
		values := Grid(e.Births[0], e.Deaths[1], 9)
		lifetimes := Grid(e.Lifetimes[0], e.Lifetimes[1], 9)
		for _, grid := range [][]float64{values, lifetimes} {
			if len(numeric.AppendFinite(nil, grid)) != 9 || !slices.IsSorted(grid) {
				t.Errorf("size %g: the grid is %v", size, grid)
			}
		}
		if got := d.Landscape(values, 1)[4]; size >= 1e-300 && got != math.Sqrt2*size {
			t.Errorf("size %g: the landscape peaks at %v", size, got)
		}
		for _, bandwidth := range []float64{5e-324, 1e-300, 1, 1e308} {
			if image := d.Image(values, lifetimes, bandwidth); slices.ContainsFunc(image, math.IsNaN) {
				t.Errorf("size %g, bandwidth %g: the image is %v", size, bandwidth, image)
			}
		}
	}
}

func TestCommonExtentLeavesOutOnlyOutliers(t *testing.T) {
	for _, c := range []struct {
		pairs    [][2]float64 // the one pair of each diagram
		want     [2]float64   // the smallest birth value and the largest death value
		outliers []int
	}{
		{nil, [2]float64{}, nil},
		{[][2]float64{{0, 0}, {1, 2}, {-900, 3}}, [2]float64{-900, 3}, nil},
		{[][2]float64{{0, 1}, {1e9, 1e9 + 1}, {2e9, 2e9 + 1}}, [2]float64{0, 2e9 + 1}, nil},
		{[][2]float64{{1, 2}, {-1e308, 1e308}, {0, 3}}, [2]float64{0, 3}, []int{1}},
		{[][2]float64{{-1e15, 2}, {1, 2}}, [2]float64{1, 2}, []int{0}},
		{[][2]float64{{1, 2}, {1, 9.97e36}}, [2]float64{1, 2}, []int{1}},
	} {
		extents := make([]Extent, len(c.pairs))
		for i, pair := range c.pairs {
			var b Builder
			b.Add(pair[0], pair[1])
			extents[i].Add(b.Diagram())
		}
		e, outliers := CommonExtent(extents)
		if got := [2]float64{e.Births[0], e.Deaths[1]}; got != c.want || !slices.Equal(outliers, c.outliers) {
			t.Errorf("%v: got %v and the outliers %v", c.pairs, got, outliers)
		}
	}
}
