// Package chart draws the report's plots: those of many series, [Depths] and
// [Spreads], and those of one exhibit, [Signal], [Diagram] and [Tree].
package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
)

// The styles of the two trails, in the paper's colours.
const (
	MidTrail = 0 // blue
	InTrail  = 1 // orange
)

// A scale brings values of any size and offset to where an axis can label them.
type scale struct {
	offset   float64
	exponent int
}

func scaleFor(lo, hi float64) (s scale) {
	size := max(math.Abs(lo), math.Abs(hi))
	if hi-lo < size*1e-5 {
		s.offset, size = lo, hi-lo
	}
	if size >= 1e8 || 0 < size && size < 1e-3 {
		s.exponent = max(int(math.Floor(math.Log10(size))), -308)
	}
	return s
}

func (s scale) of(v float64) float64 { return (v - s.offset) / math.Pow10(s.exponent) }

// label names an axis with this scale: "value − 1e+15 (10⁻⁶ mV)".
func (s scale) label(quantity, unit string) string {
	if offset := strconv.FormatFloat(math.Abs(s.offset), 'g', -1, 64); s.offset > 0 {
		quantity += " − " + offset
	} else if s.offset < 0 {
		quantity += " + " + offset
	}
	if unit = plain.Shorten(unit, 16); s.exponent != 0 {
		unit = strings.TrimSpace(figure.Power(s.exponent) + " " + unit)
	}
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}

// widen adds shares of an axis's range to its two ends.
func widen(a *plot.Axis, below, above float64) {
	span := a.Max - a.Min
	a.Min, a.Max = a.Min-below*span, a.Max+above*span
}
