package frame

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// Blank puts NaN in place of the numbers that mark a missing sample.
func Blank(values []float64, markers missing.Markers) {
	for _, marker := range markers.Numbers {
		single := float64(float32(marker)) // as a column of float32 has it
		for i, v := range values {
			if v == marker || v == single {
				values[i] = math.NaN()
			}
		}
	}
}

// markersOf returns the user's markers, and notes those that name no column.
func markersOf(names []string, opt recording.Options) (missing.List, error) {
	list, err := missing.Parse(opt.Reading.Missing)
	if absent := list.Unmatched(names); len(absent) > 0 {
		problem.Notef(opt, "", recording.AllChannels, "{missing} names the column %s, which the table lacks", strings.Join(absent, ", "))
	}
	return list, err
}

var (
	// nines are markers even once; the others only if they repeat.
	nines      = regexp.MustCompile(`^(-99|-?999+|-?99+\.9+|-9\.99+)$`)
	markerLike = regexp.MustCompile(`^(-?9\.?9+|-?99+\.9+|-[19]|-[1-9]00+|-?(8888*|7777*)(\.[78]+)?|-[67]999|-?3276[78]|65535|-?214748364[78]|-?[19][.\d]*e\+[2-9]\d)$`)
)

// warnOfMarkers notes an extreme that looks like a marker and lies far from all
// other samples. The rails of a clipped signal have samples close by.
func warnOfMarkers(opt recording.Options, group string, c recording.Channel, values []float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	for _, extreme := range []float64{low, high} {
		if math.Abs(extreme) < 1 || math.Abs(extreme) < 1e15 && math.Abs(extreme*1e4-math.Round(extreme*1e4)) > 0.1 {
			continue
		}
		spelt := strconv.FormatFloat(extreme, 'g', 10, 64)
		if single := float32(extreme); float64(single) == extreme && !isWhole(extreme) {
			spelt = strconv.FormatFloat(extreme, 'g', -1, 32)
		} else if math.Abs(extreme) >= 1e15 {
			spelt = strconv.FormatFloat(extreme, 'g', -1, 64)
		}
		if strings.ContainsAny(spelt, "2345") && !isWhole(extreme) || !markerLike.MatchString(spelt) { // the first test is quicker
			continue
		}
		if count := isolated(values, extreme); count > 1 || count == 1 && nines.MatchString(spelt) {
			problem.Notef(opt, group, c.Index, "%s has %s in %s, far from all others; if that marks a missing sample, pass {missing %s}",
				Label(c), spelt, plain.Noun(count, "sample", "samples"), spelt)
		}
	}
}

// isolated counts the samples at an extreme if the rest keep well away, or returns 0.
func isolated(values []float64, extreme float64) (count int) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		switch {
		case v == extreme:
			count++
		case !math.IsNaN(v):
			low, high = min(low, v), max(high, v)
		}
	}
	gap, spread := max(low-extreme, extreme-high), high-low
	switch {
	case !(spread > 0) && math.Abs(extreme) < 99: // a signal of two levels
		return 0
	case gap > spread/2 && (extreme != -1 || gap > spread), extreme <= -9 && low >= 0 && gap > spread/50:
		return count
	}
	return 0
}
