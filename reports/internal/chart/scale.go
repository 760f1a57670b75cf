// Package chart draws the plots of the report. [Depths] and [Spreads] show many series.
// [Signal], [Strip], [Diagram] and [Tree] show the exhibit of one series, and a [Course]
// shows a quantity along one series.
package chart

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
)

// These are styles of package figure, named after their colours.
const (
	blue = iota
	orange
	green
	vermilion
)

// These are the styles of the two trails, in the paper's colours.
const (
	MidTrail = blue
	InTrail  = orange
)

// These limits decide when plain tick labels would be too long.
const (
	minRelativeRange = 1e-5 // values that vary by a smaller fraction get an offset
	minPlainSize     = 1e-3 // smaller values get a power of ten
	maxPlainSize     = 1e8  // values of this size or more get a power of ten
	minExponent      = -308 // smaller powers of ten lose precision in a float64
)

// maxUnitWidth is the number of characters to which a unit is shortened in a label.
const maxUnitWidth = 16

// A scale subtracts an offset from values and divides them by a power of ten, so that
// an axis can label values of any size.
type scale struct {
	offset   float64
	exponent int
}

// newScale returns the scale for values between lo and hi.
func newScale(lo, hi float64) (s scale) {
	size := max(math.Abs(lo), math.Abs(hi))
	if hi-lo < size*minRelativeRange {
		s.offset = lo
		size = hi - lo
	}
	isTiny := 0 < size && size < minPlainSize
	if isTiny || size >= maxPlainSize {
		s.exponent = max(int(math.Floor(math.Log10(size))), minExponent)
	}
	return s
}

// of returns the position of the value v on an axis with this scale.
func (s scale) of(v float64) float64 { return (v - s.offset) / math.Pow10(s.exponent) }

// label returns the label of an axis with this scale, such as "value − 1e+15 (10⁻⁶ mV)".
func (s scale) label(quantity, unit string) string {
	offset := strconv.FormatFloat(math.Abs(s.offset), 'g', -1, 64)
	if s.offset > 0 {
		quantity += " − " + offset
	} else if s.offset < 0 {
		quantity += " + " + offset
	}
	unit = plain.Shorten(unit, maxUnitWidth)
	if s.exponent != 0 {
		unit = strings.TrimSpace(figure.Power(s.exponent) + " " + unit)
	}
	if unit == "" {
		return quantity
	}
	return quantity + " (" + unit + ")"
}

// widen extends an axis at its lower and upper ends by the given fractions of its range,
// to leave room for marks and labels.
func widen(a *plot.Axis, below, above float64) {
	span := a.Max - a.Min
	a.Min -= below * span
	a.Max += above * span
}
