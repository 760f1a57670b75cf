package experiment

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A verdict says whether our result agrees with a published result.
type verdict string

// The verdicts.
const (
	agrees        verdict = "agrees"
	differs       verdict = "differs"
	notComparable verdict = "not comparable"
)

// A comparison sets a finding of the paper beside our finding.
type comparison struct {
	What      string
	Source    string // where the paper has it
	Published string
	Ours      string
	Verdict   verdict
	Remark    string
}

// fact compares the mean of a sample with a number that does not depend on the
// machine, given as the paper prints it. They agree if the mean, give or take
// three standard errors, rounds to that number.
const (
	// A mean agrees with a published number if it rounds to that number, give or take
	// this many standard errors.
	maxStandardErrors = 3

	// A ratio of times depends on the machine and the program, so it agrees with a
	// published ratio if the two are within this factor.
	maxRatioFactor = 2
)

// compareMean compares the mean of a sample with a number that does not depend on the
// machine. The number is given as the paper prints it, which tells its precision.
func compareMean(what, source, printed string, s sample) comparison {
	if len(s) == 0 {
		return comparison{What: what, Source: source, Published: printed, Ours: "not run", Verdict: notComparable}
	}
	digits, percent := strings.CutSuffix(printed, "%")
	published, _ := strconv.ParseFloat(digits, 64) // Every caller passes a valid constant.
	_, decimals, _ := strings.Cut(digits, ".")

	mean, standardError := s.mean(), s.standardError()
	unit := ""
	if percent {
		mean *= 100
		standardError *= 100
		unit = "%"
	}
	places := len(decimals) + 1
	ours := fmt.Sprintf("%.*f%s", places, mean, unit)
	if standardError >= roundingError(places) {
		ours += fmt.Sprintf(" ± %.*f%s", places, standardError, unit)
	}
	tolerance := roundingError(len(decimals)) + maxStandardErrors*standardError
	return compareClaim(what, source, printed, ours, math.Abs(mean-published) <= tolerance)
}

// roundingError returns the largest error of rounding to the given number of decimals.
func roundingError(decimals int) float64 { return math.Pow10(-decimals) / 2 }

// compareRatio compares a published ratio of two times with the ratio of the typical
// times of the rows slow and fast, for series of n items.
func compareRatio(what, source string, published float64, n int, slow, fast rows) comparison {
	slow, fast = slow.nearest(n), fast.nearest(n)
	ours := slow.typical(duration) / fast.typical(duration)
	oursText := numberText(ours) + " ×" + atOtherLength(slow, n)
	holds := max(ours/published, published/ours) <= maxRatioFactor
	c := compareClaim(what, source, numberText(published)+" ×", oursText, holds)
	if slow.typical(length) != float64(n) || math.IsNaN(ours) {
		c.Verdict = notComparable
	}
	return c
}

// compareClaim returns a comparison that agrees if the paper's claim holds for our
// results.
func compareClaim(what, source, published, ours string, holds bool) comparison {
	c := comparison{What: what, Source: source, Published: published, Ours: ours, Verdict: differs}
	if holds {
		c.Verdict = agrees
	}
	return c
}

// because returns c with a remark that explains the disagreement, if c is one.
func (c comparison) because(remark string) comparison {
	if c.Verdict == differs {
		c.Remark = remark
	}
	return c
}

// atOtherLength returns a remark on the length of the rows, unless that length is n.
func atOtherLength(r rows, n int) string {
	if len(r) == 0 || r[0].Items == n {
		return ""
	}
	return " at n = " + plain.Count(r[0].Items)
}

// numberText formats x with at most three significant digits, and null as a dash.
func numberText(x float64) string {
	if math.IsNaN(x) {
		return "–"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	if x >= 1000 {
		return plain.Count(int(x))
	}
	return strings.Replace(strconv.FormatFloat(x, 'f', -1, 64), "-", "−", 1)
}

// timeText formats a time in microseconds or milliseconds.
func timeText(seconds float64) string {
	switch {
	case math.IsNaN(seconds):
		return numberText(seconds)
	case seconds < 1e-3:
		return numberText(1e6*seconds) + " µs"
	}
	return numberText(1e3*seconds) + " ms"
}
