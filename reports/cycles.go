package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/cycles"
)

// cycleSection sums up the periods, and says how far they can be trusted. It returns nil if
// the run did not look for cycles.
func cycleSection(settings *stats.Settings, s *survey) *section {
	if !settings.Cycles {
		return nil
	}
	unit := commonPeriodUnit(s.all)
	result := &section{ID: cyclesID, Title: "Cycles", Verdicts: []verdict{cycleVerdict(settings, s)}, Terms: cycleTerms}
	for _, c := range s.comparisons() {
		result.Tables = append(result.Tables, cycleTable(c, unit))
		for _, q := range cycleQuantities(c, unit) {
			result.figures = append(result.figures, q.figure(c))
		}
	}
	if n := len(result.Tables); n > 0 {
		result.Tables[n-1].Notes = []string{"The columns doubt and none count the series whose cycles are in doubt or were not found. " +
			"The periods include the doubtful series. The cv is the standard deviation of the lengths of a series' cycles, divided by their mean."}
		result.Listing = cycleListing(s, unit)
	}
	return result
}

var cycleTerms = []fact{
	{"Mark", "The sample that stands for a cycle: a peak, a trough, or an event, which is a brief burst of either sign such as a heartbeat."},
	{"Confidence", "How far the marks can be trusted, from 0 to 1. Below 0.5 they are in doubt."},
	{"Periodicity", "How much each cycle resembles the next, from 0 for noise to 1 for an exact repetition."},
}

// hasDoubtfulCycles reports whether a series has cycles, but with a low confidence.
func hasDoubtfulCycles(s *seriesRow) bool {
	return s.cycleCount() > 0 && cycles.Result{Confidence: s.CycleConfidence}.InDoubt()
}

// cycleCounts returns how many series have cycles, and how many of those are in doubt.
func cycleCounts(series []*measures) (found, inDoubt int) {
	for _, m := range series {
		found += numeric.Bit(m.hasCycles)
		inDoubt += numeric.Bit(m.inDoubt)
	}
	return found, inDoubt
}

func cycleVerdict(settings *stats.Settings, s *survey) verdict {
	found, inDoubt := cycleCounts(s.all)
	var advice string
	if found < len(s.all) || inDoubt > 0 {
		advice = "The options --period MIN:MAX and --mark say what to look for."
		if settings.Period != "" {
			advice = "Check that --period and --mark suit these series."
		}
	}
	switch {
	case found == 0:
		return newVerdict("No cycles were found.", advice)
	case len(s.all) == 1:
		row := s.first.rows[0]
		return newVerdict("The period is "+formatPeriod(row)+textIf(inDoubt > 0, ", but it is in doubt")+".", describeMarks(row), advice)
	}
	doubt := textIf(inDoubt > 0, ", but are in doubt in %s", plain.Count(inDoubt))
	return newVerdict("Cycles were found in "+someOfSeries(found, len(s.all))+doubt+".", kindsOfMarks(s.marks), advice)
}

// kindsOfMarks says how many series are marked in each way.
func kindsOfMarks(counts map[cycles.Mark]int) string {
	var phrases []string
	for _, mark := range []cycles.Mark{cycles.Peaks, cycles.Troughs, cycles.Events} {
		if counts[mark] > 0 {
			phrases = append(phrases, fmt.Sprintf("%ss in %s series", mark, plain.Count(counts[mark])))
		}
	}
	return textIf(len(phrases) > 0, "The marks are at %s.", enumeration(phrases))
}

// describeMarks says how the cycles of a series are marked. A result of an earlier release
// has neither the kind of mark nor the confidence.
func describeMarks(s *seriesRow) string {
	return "The series has " + plain.Noun(s.cycleCount(), "cycle", "cycles") +
		textIf(s.CycleMark != "", ", marked at %ss with a confidence of %s", s.CycleMark, formatConfidence(s.CycleConfidence)) + "."
}

// describePeriod returns some sentences about the cycles of a series.
func describePeriod(s *seriesRow) string {
	if math.IsNaN(s.PeriodSamples) {
		return "It has no period."
	}
	return fmt.Sprintf("Its period is %s, with a periodicity of %s. %s", formatPeriod(s), fixed(s.Periodicity, 2), describeMarks(s))
}

func cycleTable(c comparison, unit periodUnit) *table {
	return c.table("Cycles", []columnGroup{
		{"series", []string{"all", "doubt", "none"}},
		{unit.heading(), []string{"p25", "median", "p75"}},
		{"median", []string{"cv", "confidence"}},
	}, func(g *group) []string {
		found, inDoubt := cycleCounts(g.series)
		doubtful := plain.Count(inDoubt)
		if len(g.values(confidence)) == 0 { // An earlier release has not measured it.
			doubtful = undefined
		}
		periods := g.values(unit.of)
		quantile := func(q float64) string { return significant(numeric.Quantile(periods, q), 3) }
		return []string{
			plain.Count(len(g.series)), doubtful, plain.Count(len(g.series) - found),
			quantile(0.25), quantile(0.5), quantile(0.75),
			fixed(g.median(variation), 2), formatConfidence(g.median(confidence)),
		}
	})
}

func cycleListing(s *survey, unit periodUnit) *table {
	columns := []string{"mark", unit.heading(), "cv", "periodicity", "cycles", "confidence"}
	t := newListing(s, &s.doubtful, columns, func(row *seriesRow) []string {
		return []string{
			cmp.Or(row.CycleMark, undefined), significant(float64(unit.of(measuresOf(row))), 4), fixed(row.PeriodCV, 2),
			fixed(row.Periodicity, 2), plain.Count(row.cycleCount()), formatConfidence(row.CycleConfidence),
		}
	})
	t.NameColumns++ // The mark is a word too.
	t.Notes = []string{"Every series, the lowest confidence first."}
	if len(t.Rows) < len(s.all) {
		t.Notes[0] = fmt.Sprintf("The %d of %s series with the lowest confidence; series.parquet has all.", len(t.Rows), plain.Count(len(s.all)))
	}
	return t
}

// cycleQuantities returns the distributions to draw. Labels are compared in what the cycles
// are like, and channels in how well they could be marked.
func cycleQuantities(c comparison, unit periodUnit) []quantity {
	period := quantity{
		name: "period", title: "Period", caption: "The typical length of a cycle in each series.",
		axis:  chart.Axis{Label: unit.heading(), Ratio: true},
		parts: []part{unit.of},
	}
	if c.by == "label" {
		return []quantity{period, {
			name: "variation", title: "Variation of the cycles", caption: "An irregular rhythm lies to the right.",
			axis:  chart.Axis{Label: "standard deviation ÷ mean of the lengths"},
			parts: []part{variation},
		}}
	}
	return []quantity{period, {
		name: "confidence", title: "Confidence", caption: "Below 0.5, the marks of a series are in doubt.",
		axis:  chart.Axis{Label: "confidence"},
		parts: []part{confidence},
	}}
}

func variation(m *measures) float32  { return m.variation }
func confidence(m *measures) float32 { return m.confidence }

// formatConfidence rounds down, so that a confidence that is in doubt never shows as 0.50.
func formatConfidence(v float64) string {
	const tolerance = 1e-5 // A float32 may lie this far below a whole number of hundredths.
	return fixed(math.Floor(100*v+tolerance)/100, 2)
}

// A periodUnit is a unit in which periods are shown.
type periodUnit struct {
	name    string
	seconds float64 // It is 0 for samples.
}

// periodUnitFor returns the unit that suits a period, which is NaN if it has no duration.
func periodUnitFor(seconds float64) periodUnit {
	const (
		hour = 3600
		day  = 24 * hour
	)
	switch {
	case math.IsNaN(seconds):
		return periodUnit{name: "samples"}
	case seconds < hour:
		return periodUnit{"s", 1}
	case seconds < 2*day:
		return periodUnit{"h", hour}
	}
	return periodUnit{"days", day}
}

// commonPeriodUnit returns a unit for the periods of all series. It is samples if any
// series with a period has no sample rate.
func commonPeriodUnit(series []*measures) periodUnit {
	lacksRate := func(m *measures) bool { return m.hasCycles && math.IsNaN(float64(m.periodSeconds)) }
	if slices.ContainsFunc(series, lacksRate) {
		return periodUnitFor(math.NaN())
	}
	everything := group{series: series}
	return periodUnitFor(everything.median(func(m *measures) float32 { return m.periodSeconds }))
}

func (u periodUnit) heading() string { return "period (" + u.name + ")" }

// of returns the period of a series in this unit.
func (u periodUnit) of(m *measures) float32 {
	if u.seconds == 0 {
		return m.periodSamples
	}
	return m.periodSeconds / float32(u.seconds)
}

// formatPeriod formats the period of a series as a duration or, if the series has no
// sample rate, as a number of samples.
func formatPeriod(s *seriesRow) string {
	unit := periodUnitFor(s.PeriodSeconds)
	switch {
	case math.IsNaN(s.PeriodSamples):
		return "none"
	case unit.seconds == 0:
		return fmt.Sprintf("%.1f samples", s.PeriodSamples)
	case unit.name == "days":
		return fmt.Sprintf("%.5g days", s.PeriodSeconds/unit.seconds) // A year needs five digits.
	}
	return fmt.Sprintf("%.4g %s", s.PeriodSeconds/unit.seconds, unit.name)
}
