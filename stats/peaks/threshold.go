package peaks

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
)

// The units of a relative threshold, as they are written after its number.
const (
	deviations = "sd"
	percent    = "%"
)

// A Threshold is a prominence, either in the unit of a series or relative to the series'
// standard deviation or range. The zero value is a prominence of 0.
type Threshold struct {
	amount float64
	unit   string // deviations, percent, or empty for the unit of the series
}

// Absolute returns a threshold in the unit of the series.
func Absolute(prominence float64) Threshold { return Threshold{amount: prominence} }

// ParseThreshold reads a threshold such as "0.3", in the unit of the series; "0.5sd", in
// standard deviations of the series; or "10%", of its range. The empty text is 0.
func ParseThreshold(text string) (Threshold, error) {
	var t Threshold
	number := strings.TrimSpace(text)
	if number == "" {
		return t, nil
	}
	for _, unit := range []string{deviations, percent} {
		if before, ok := strings.CutSuffix(number, unit); ok {
			number, t.unit = strings.TrimSpace(before), unit
			break
		}
	}
	amount, err := strconv.ParseFloat(number, 64)
	if err != nil || !numeric.IsFinite(amount) || amount < 0 {
		return Threshold{}, plain.Errorf("{min-prominence} is %q, but must be a number of 0 or more, such as 0.3, 0.5sd or 10%%", text)
	}
	t.amount = amount
	return t, nil
}

// String returns the threshold as [ParseThreshold] reads it.
func (t Threshold) String() string {
	return strconv.FormatFloat(t.amount, 'g', -1, 64) + t.unit
}

// of returns the threshold in the unit of the values, which must be finite.
func (t Threshold) of(values []float64) float64 {
	if t.unit == "" || len(values) == 0 {
		return t.amount
	}
	// Dividing by a power of two is exact, and keeps differences and squares in range.
	low, high := slices.Min(values), slices.Max(values)
	_, exponent := math.Frexp(max(-low, high))
	scale := math.Ldexp(1, exponent-1)
	if t.unit == percent {
		return t.amount * (high/scale - low/scale) / 100 * scale
	}
	return t.amount * standardDeviation(values, scale) * scale
}

// standardDeviation returns the standard deviation of the values ÷ scale. It divides by
// their number, as NumPy does.
func standardDeviation(values []float64, scale float64) float64 {
	var sum, squares float64
	for _, v := range values {
		sum += v / scale
	}
	mean := sum / float64(len(values))
	for _, v := range values {
		deviation := v/scale - mean
		squares += float64(deviation * deviation)
	}
	return math.Sqrt(squares / float64(len(values)))
}
