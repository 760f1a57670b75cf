package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
)

// tolerance is the relative difference up to which two positions on an axis count as
// equal. It absorbs rounding errors, so that a tick at the end of an axis is not lost.
const tolerance = 1e-9

// LogX makes the horizontal axis logarithmic. Call it before adding data, so that
// the points that a logarithmic axis cannot show are left out.
func LogX(p *Plot) { makeLog(&p.X) }

// LogY is like [LogX], but for the vertical axis.
func LogY(p *Plot) { makeLog(&p.Y) }

func makeLog(a *plot.Axis) {
	a.Scale = plot.LogScale{}
	a.Tick.Marker = logTicks{}
}

func isLog(a *plot.Axis) bool { return a.Scale == plot.LogScale{} }

// canShow reports whether the value v has a position on the axis.
func canShow(a *plot.Axis, v float64) bool {
	return numeric.IsFinite(v) && (v > 0 || !isLog(a))
}

// ensureRange gives a usable range to an axis that has no data, or only one value.
func ensureRange(a *plot.Axis) {
	if !canShow(a, a.Max) {
		a.Max = 1
	}
	if !canShow(a, a.Min) || a.Min > a.Max {
		a.Min = a.Max
	}
	if a.Max-a.Min > tolerance*math.Abs(a.Max) {
		return
	}
	switch {
	case isLog(a):
		a.Min, a.Max = a.Min/2, a.Max*2
	case a.Max == 0:
		a.Min, a.Max = -1, 1
	default:
		a.Min, a.Max = a.Min-math.Abs(a.Min)/10, a.Max+math.Abs(a.Max)/10
	}
}

// LinearTicks places ticks at the multiples of a step, which is 1, 2 or 5 times a
// power of ten.
type LinearTicks struct {
	Whole bool // the axis shows counts, so the step is at least 1
}

// Ticks implements [plot.Ticker].
func (t LinearTicks) Ticks(lo, hi float64) []plot.Tick {
	const maxIntervals = 7 // More labels would crowd a figure of the default size.
	minStep := (hi - lo) / maxIntervals
	if t.Whole {
		minStep = max(minStep, 1)
	}
	if !numeric.IsFinite(minStep) || minStep <= 0 {
		return nil
	}
	step, exponent := roundStep(minStep)
	var ticks []plot.Tick
	first := math.Ceil(lo/step - tolerance)
	for i := range maxIntervals + 1 {
		if v := (first + float64(i)) * step; v <= hi+step*tolerance {
			ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, exponent)})
		}
	}
	return ticks
}

// roundStep rounds minStep up to 1, 2 or 5 times 10^exponent.
func roundStep(minStep float64) (step float64, exponent int) {
	exponent = int(math.Floor(math.Log10(minStep)))
	power := math.Pow10(exponent)
	switch {
	case minStep > 5*power:
		return 10 * power, exponent + 1
	case minStep > 2*power:
		return 5 * power, exponent
	case minStep > power:
		return 2 * power, exponent
	}
	return power, exponent
}

// tickLabel formats v down to the digit that stands for 10^exponent.
func tickLabel(v float64, exponent int) string {
	// Beyond these limits, a label in plain digits would be too long.
	const (
		maxDecimals = 5
		maxPlain    = 1e9
	)
	var label string
	switch {
	case v == 0:
		return "0"
	case exponent < -maxDecimals || math.Abs(v) >= maxPlain:
		label = strconv.FormatFloat(v, 'g', 12, 64) // Twelve digits hide rounding errors.
	case exponent >= 0:
		label = plain.Count(int64(math.Round(v)))
	default:
		label = strconv.FormatFloat(v, 'f', -exponent, 64)
	}
	return strings.ReplaceAll(label, "-", "−")
}

// logTicks labels the powers of ten, and on a short axis also some values between them.
type logTicks struct{}

// Ticks implements [plot.Ticker].
func (logTicks) Ticks(lo, hi float64) []plot.Tick {
	// These limits on the length of the axis, in decades, keep the number of labels useful.
	const (
		linearBelow   = 0.7 // a shorter axis gets linear ticks
		detailedBelow = 2   // a shorter axis also gets labels at 2 and 5 times a power
		thinnedFrom   = 9   // a longer axis gets labels at only some of the powers
	)
	decades := math.Log10(hi) - math.Log10(lo)
	if decades < linearBelow {
		return LinearTicks{}.Ticks(lo, hi)
	}
	stride := int(decades/thinnedFrom) + 1 // decades from one label to the next
	maxDigit := 9
	if stride > 1 {
		maxDigit = 1 // There is no room for ticks between the powers.
	}
	firstExponent := int(math.Floor(math.Log10(lo)))
	lastExponent := int(math.Ceil(math.Log10(hi)))
	var ticks []plot.Tick
	for e := firstExponent; e <= lastExponent; e++ {
		for digit := 1; digit <= maxDigit; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(e)}
			if tick.Value < lo*(1-tolerance) || tick.Value > hi*(1+tolerance) {
				continue
			}
			switch {
			case decades < detailedBelow && (digit == 1 || digit == 2 || digit == 5):
				tick.Label = tickLabel(tick.Value, e)
			case digit == 1 && e%stride == 0:
				tick.Label = Power(e)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

const superscriptDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// Power formats 10 to the power e. It uses plain digits from 0.01 to 100, and a
// superscript otherwise.
func Power(e int) string {
	if -2 <= e && e <= 2 {
		return tickLabel(math.Pow10(e), e)
	}
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return []rune(superscriptDigits)[r-'0']
	}, strconv.Itoa(e))
}
