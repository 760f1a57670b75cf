package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"github.com/banana-tda/banana/internal/base/plain"
)

// LogX makes the horizontal axis logarithmic. Call it before adding data, so
// that points which such an axis cannot show are left out.
func LogX(p *Plot) { p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, logTicks{} }

// LogY is [LogX] for the vertical axis.
func LogY(p *Plot) { p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, logTicks{} }

func isLog(a *plot.Axis) bool { return a.Scale == plot.LogScale{} }

// shows reports whether v has a place on the axis.
func shows(a *plot.Axis, v float64) bool {
	return !math.IsNaN(v) && !math.IsInf(v, 0) && (v > 0 || !isLog(a))
}

// settleRange gives a range to an axis that has no data, or only one value.
func settleRange(a *plot.Axis) {
	if !shows(a, a.Max) {
		a.Max = 1
	}
	if !shows(a, a.Min) || a.Min > a.Max {
		a.Min = a.Max
	}
	switch {
	case a.Max-a.Min > 1e-9*math.Abs(a.Max):
	case isLog(a):
		a.Min, a.Max = a.Min/2, a.Max*2
	case a.Max == 0:
		a.Min, a.Max = -1, 1
	default:
		a.Min, a.Max = a.Min-math.Abs(a.Min)/10, a.Max+math.Abs(a.Max)/10
	}
}

// LinearTicks marks the multiples of 1, 2 or 5 times a power of ten.
type LinearTicks struct {
	Whole bool // for counts: no step below 1
}

// Ticks implements [plot.Ticker].
func (t LinearTicks) Ticks(lo, hi float64) []plot.Tick {
	const most = 7
	least := (hi - lo) / most
	if t.Whole {
		least = max(least, 1)
	}
	if !(least > 0) || math.IsInf(least, 0) {
		return nil
	}
	exponent := int(math.Floor(math.Log10(least)))
	step := math.Pow10(exponent)
	switch {
	case least > 5*step:
		exponent, step = exponent+1, 10*step
	case least > 2*step:
		step *= 5
	case least > step:
		step *= 2
	}
	var ticks []plot.Tick
	first := math.Ceil(lo/step - 1e-9)
	for i := range most + 1 {
		if v := (first + float64(i)) * step; v <= hi+step*1e-9 {
			ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v, exponent)})
		}
	}
	return ticks
}

// tickLabel writes v, whose last digit of interest stands for 10^exponent.
func tickLabel(v float64, exponent int) string {
	var label string
	switch {
	case v == 0:
		return "0"
	case exponent < -5 || math.Abs(v) >= 1e9:
		label = strconv.FormatFloat(v, 'g', 12, 64)
	case exponent >= 0:
		label = plain.Count(int64(math.Round(v)))
	default:
		label = strconv.FormatFloat(v, 'f', -exponent, 64)
	}
	return strings.ReplaceAll(label, "-", "−")
}

// logTicks labels powers of ten, and on a short axis some values between them.
type logTicks struct{}

func (logTicks) Ticks(lo, hi float64) []plot.Tick {
	decades := math.Log10(hi) - math.Log10(lo)
	if decades < 0.7 {
		return LinearTicks{}.Ticks(lo, hi)
	}
	stride := int(decades/9) + 1
	var ticks []plot.Tick
	for e := int(math.Floor(math.Log10(lo))); e <= int(math.Ceil(math.Log10(hi))); e++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(e)}
			switch {
			case tick.Value < lo*(1-1e-9) || tick.Value > hi*(1+1e-9) || digit > 1 && stride > 1:
				continue
			case decades < 2 && (digit == 1 || digit == 2 || digit == 5):
				tick.Label = tickLabel(tick.Value, e)
			case digit == 1 && e%stride == 0:
				tick.Label = Power(e)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

const raisedDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// Power writes 10 to the power e, in digits while that is short.
func Power(e int) string {
	if -2 <= e && e <= 2 {
		return tickLabel(math.Pow10(e), e)
	}
	return "10" + strings.Map(func(r rune) rune {
		if r == '-' {
			return '⁻'
		}
		return []rune(raisedDigits)[r-'0']
	}, strconv.Itoa(e))
}
