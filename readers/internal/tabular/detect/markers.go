package detect

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// This file looks for numbers that may stand for a missing sample. It only gives advice: a
// number is never taken for missing unless the user says so.

var (
	// nines matches the markers that are suspect even if they come only once.
	nines = regexp.MustCompile(`^(-99|-?999+|-?99+\.9+|-9\.99+)$`)

	// markerLike matches the markers that are suspect if they repeat.
	markerLike = regexp.MustCompile(`^(-?9\.?9+|-?99+\.9+|-[19]|-[1-9]00+|-?(8888*|7777*)(\.[78]+)?|-[67]999|` +
		`-?3276[78]|65535|-?214748364[78]|-?[19][.\d]*e\+[2-9]\d)$`)
)

// firstMarkers returns the advice on markers for the first rows of all series.
func (l *Layout) firstMarkers() (advice []string) {
	known, _ := missing.Parse(l.opt.Reading.Missing) // The format has checked the setting.
	for _, c := range l.Signals() {
		values := slices.Clone(c.Values)
		known.For(c.Index, c.Name).Blank(values)
		advice = appendMarkers(advice, values, l.markerPrefix(c.Index))
	}
	return advice
}

func (l *Layout) markerPrefix(column int) func() string {
	return func() string { return argument(l.table.Columns, column) + "=" }
}

// CheckMarkers warns if a series seems to have markers. The advice also covers the markers in the
// first rows of the other columns, so that the columns mostly share one warning, whichever of
// them are read.
func (l *Layout) CheckMarkers(c recording.Channel, values []float64) Findings {
	own := appendMarkers(nil, values, l.markerPrefix(c.Index))
	if len(own) == 0 {
		return nil
	}
	return markerWarning(c, appendNew(slices.Clone(l.markers), own...))
}

// CheckRowMarkers warns if the series in a row of a table seems to have markers.
func CheckRowMarkers(c recording.Channel, values []float64) Findings {
	own := appendMarkers(nil, values, func() string { return "" })
	if len(own) == 0 {
		return nil
	}
	return markerWarning(c, own)
}

func markerWarning(c recording.Channel, advice []string) (f Findings) {
	f.Warnf("some values lie far from all others, and may mark missing samples; if so, pass {missing %s}", strings.Join(advice, ","))
	f[0].Channel = c.Index
	return f
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// appendMarkers appends an item of the setting "missing" for each extreme of the values that
// looks like a marker. A small marker, such as 99, may be a true value in another column, so
// its item starts with a prefix that names the column.
func appendMarkers(advice []string, values []float64, prefix func() string) []string {
	low, high := extremes(values)
	for _, extreme := range []float64{low, high} {
		spelling := markerSpelling(extreme)
		if spelling == "" {
			continue
		}
		count := countIsolated(values, extreme)
		if count == 0 || (count == 1 && !nines.MatchString(spelling)) {
			continue
		}
		if extreme > -99 && extreme < 99_999 {
			spelling = prefix() + spelling
		}
		advice = appendNew(advice, spelling)
	}
	return advice
}

// extremes returns the smallest and the largest value that is not missing.
func extremes(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low { // Unlike min, this passes over NaN.
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

// markerSpelling returns v as the file would have it, or "" if v does not look like a marker.
func markerSpelling(v float64) string {
	const maxExact = 1e15 // A float64 holds every whole number below this.
	isHuge := math.Abs(v) >= maxExact
	// The decimals of a marker are nines, eights or sevens, and at most four. These tests save
	// formatting most values.
	hasFewDecimals := math.Abs(v*1e4-math.Round(v*1e4)) <= 0.1
	_, decimals := math.Modf(math.Abs(v))
	hasLowDecimals := decimals > 0 && decimals < 0.69
	if math.Abs(v) < 1 || hasLowDecimals || (!isHuge && !hasFewDecimals) {
		return ""
	}
	var spelling string
	switch {
	case float64(float32(v)) == v && !isWhole(v):
		spelling = strconv.FormatFloat(v, 'g', -1, 32)
	case isHuge:
		spelling = strconv.FormatFloat(v, 'g', -1, 64)
	default:
		spelling = strconv.FormatFloat(v, 'g', 10, 64)
	}
	hasOrdinaryDigits := !isWhole(v) && strings.ContainsAny(spelling, "2345") // This test is quicker than the pattern.
	if hasOrdinaryDigits || !markerLike.MatchString(spelling) {
		return ""
	}
	return spelling
}

// countIsolated counts the samples at an extreme if all other samples keep well away from it.
// Otherwise it returns 0. The rails of a clipped signal have samples close by.
func countIsolated(values []float64, extreme float64) (count int) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		switch {
		case v == extreme:
			count++
		case !math.IsNaN(v):
			low, high = min(low, v), max(high, v)
		}
	}
	if !isFar(extreme, low, high) {
		return 0
	}
	return count
}

// isFar reports whether an extreme lies well outside the range of the other samples.
func isFar(extreme, low, high float64) bool {
	gap, spread := max(low-extreme, extreme-high), high-low
	switch {
	case low > high: // There are no other samples, so the series is skipped as a constant.
		return false
	case gap < math.Abs(extreme)/10: // such as 99 beside 100
		return false
	case !(spread > 0): // A signal may have just two levels.
		return math.Abs(extreme) >= 99
	case extreme == -1:
		return gap > spread
	case extreme <= -9 && low >= 0: // The quantity cannot be negative.
		return gap > spread/50
	}
	return gap > spread/2
}
