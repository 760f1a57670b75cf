package experiment

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A verdict says how our result stands to a published one.
type verdict string

// The verdicts.
const (
	agrees        verdict = "agrees"
	differs       verdict = "differs"
	notComparable verdict = "not comparable"
)

// A comparison sets a finding of the paper beside ours.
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
func fact(what, source, printed string, s sample) comparison {
	if len(s) == 0 {
		return comparison{what, source, printed, "not run", notComparable, ""}
	}
	digits, percent := strings.CutSuffix(printed, "%")
	published, _ := strconv.ParseFloat(digits, 64) // a constant, and tested
	_, decimals, _ := strings.Cut(digits, ".")
	mean, standard, unit := s.mean(), s.standardError(), ""
	if percent {
		mean, standard, unit = 100*mean, 100*standard, "%"
	}
	places := len(decimals) + 1
	ours := fmt.Sprintf("%.*f%s", places, mean, unit)
	if standard >= math.Pow10(-places)/2 {
		ours += fmt.Sprintf(" ± %.*f%s", places, standard, unit)
	}
	return claim(what, source, printed, ours, math.Abs(mean-published) <= math.Pow10(-len(decimals))/2+3*standard)
}

// trend compares a ratio of two times at n items. It depends on the machine and
// the program, so a factor of two counts as agreement.
func trend(what, source string, published float64, n int, slow, fast rows) comparison {
	slow, fast = slow.nearest(n), fast.nearest(n)
	ours := slow.typical(duration) / fast.typical(duration)
	c := claim(what, source, number(published)+" ×", number(ours)+" ×"+atOtherLength(slow, n), math.Abs(math.Log2(ours/published)) <= 1)
	if slow.typical(length) != float64(n) || math.IsNaN(ours) {
		c.Verdict = notComparable
	}
	return c
}

func claim(what, source, published, ours string, holds bool) comparison {
	c := comparison{what, source, published, ours, differs, ""}
	if holds {
		c.Verdict = agrees
	}
	return c
}

// because gives the cause of a disagreement, if there is one.
func (c comparison) because(remark string) comparison {
	if c.Verdict == differs {
		c.Remark = remark
	}
	return c
}

func atOtherLength(r rows, n int) string {
	if len(r) == 0 || r[0].Items == n {
		return ""
	}
	return " at n = " + plain.Count(r[0].Items)
}

// number writes x with three significant digits at most, and null as a dash.
func number(x float64) string {
	if math.IsNaN(x) {
		return "–"
	}
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	if x >= 1000 {
		return plain.Count(int(x))
	}
	return strings.Replace(strconv.FormatFloat(x, 'f', -1, 64), "-", "−", 1)
}

func timeText(seconds float64) string {
	switch {
	case math.IsNaN(seconds):
		return number(seconds)
	case seconds < 1e-3:
		return number(1e6*seconds) + " µs"
	}
	return number(1e3*seconds) + " ms"
}
