package surrogate

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// A random draws numbers that have the same bits on every processor. The normal numbers of
// [rand.Rand] do not, and each costs a call through an interface.
type random struct{ rand.PCG }

// seed starts the numbers of one surrogate of a test.
func (r *random) seed(test uint64, surrogate int) {
	const golden = 0x9e3779b97f4a7c15 // Its multiples are evenly spread over the 64-bit numbers.
	r.Seed(test, test+golden*uint64(surrogate))
}

// uniform returns a number in [0, 1).
func (r *random) uniform() float64 { return float64(int64(r.Uint64()>>11)) * 0x1p-53 }

// below returns an integer in [0, n). Its bias is at most n ÷ 2⁶⁴.
func (r *random) below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Normal numbers come from the ziggurat method of Marsaglia and Tsang. It covers the bell
// curve with horizontal layers of equal area, and draws a point in a random layer. Nearly
// every point lies below the narrower layer above it, and so certainly under the curve.
const (
	layers    = 256
	tailStart = 3.6541528853610088  // The lowest layer stands for all of the curve beyond this.
	layerArea = 0.00492867323397466 // With this area, the top layer ends at the top of the curve.
)

// bell is the normal density without its constant factor.
func bell(x float64) float64 { return exact.Exp(-x * x / 2) }

// layerWidths returns the half width of each layer from the bottom up, and then 0.
var layerWidths = sync.OnceValue(func() *[layers + 1]float64 {
	widths := [layers + 1]float64{layerArea / bell(tailStart), tailStart}
	for i := 2; i < layers; i++ {
		height := bell(widths[i-1]) + layerArea/widths[i-1]
		widths[i] = math.Sqrt(-2 * exact.Log(height))
	}
	return &widths
})

// fillNormal fills values with independent standard normal numbers.
func (r *random) fillNormal(values []float64) {
	widths := layerWidths()
	for i := 0; i < len(values); {
		// The lowest bits choose the layer, and the highest 53 a signed place in it.
		draw := r.Uint64()
		layer := draw % layers
		x := float64(int64(draw)>>11) * 0x1p-52 * widths[layer]
		if math.Abs(x) >= widths[layer+1] {
			if layer == 0 {
				x = math.Copysign(r.tail(), x)
			} else if !r.isUnderBell(x, widths[layer], widths[layer+1]) {
				continue
			}
		}
		values[i] = x
		i++
	}
}

// isUnderBell draws a height at x in the layer between two widths, and reports whether that
// point is under the curve.
func (r *random) isUnderBell(x, lowerWidth, upperWidth float64) bool {
	bottom, top := float64(bell(lowerWidth)), float64(bell(upperWidth))
	return bottom+float64(r.uniform()*(top-bottom)) < bell(x)
}

// tail returns a normal number, given that it is beyond tailStart.
func (r *random) tail() float64 {
	for {
		excess := r.exponential() / tailStart
		if excess*excess < 2*r.exponential() {
			return tailStart + excess
		}
	}
}

func (r *random) exponential() float64 { return -exact.Log(1 - r.uniform()) }
