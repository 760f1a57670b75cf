package reports

import (
	"fmt"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/cycles"
)

// peakNoun returns what a run lists in peaks.parquet: "peak" or "trough".
func peakNoun(settings *stats.Settings) string {
	if cycles.Mark(settings.Mark) == cycles.Troughs {
		return "trough"
	}
	return "peak"
}

// peakSection sums up the peaks. It returns nil if the run did not look for peaks.
func peakSection(settings *stats.Settings, s *survey) *section {
	if !settings.Peaks {
		return nil
	}
	plural := peakNoun(settings) + "s"
	result := &section{ID: peaksID, Title: capitalized(plural), Verdicts: []verdict{peakVerdict(settings, s)}, Terms: peakTerms}
	count := quantity{
		name: "peak-count", title: capitalized(plural), caption: "The number in each series.",
		axis:  chart.Axis{Label: plural, Ratio: true},
		parts: []part{peakCount},
	}
	prominence := quantity{
		name: "prominence", title: "Prominence", caption: "The mean in each series, in the unit of that series.",
		axis:  chart.Axis{Label: "mean prominence", Ratio: true},
		parts: []part{func(m *measures) float32 { return float32(m.peakTotals().meanProminence()) }},
	}
	for _, c := range s.comparisons() {
		result.Tables = append(result.Tables, peakTable(c, plural))
		result.figures = append(result.figures, count.figure(c), prominence.figure(c))
	}
	if len(s.all) > 1 {
		result.Listing = peakListing(s, plural)
	}
	return result
}

var peakTerms = []fact{
	{"Prominence", "How far the series must descend from a peak before it can reach a higher sample or an end. For a trough, the series is turned over."},
	{"Width", "The width of a peak at half its prominence."},
}

// peakTotals returns the totals of the series' peaks, which are zero if it has none.
func (m *measures) peakTotals() peakTotals {
	if m.peaks == nil {
		return peakTotals{}
	}
	return *m.peaks
}

func peakCount(m *measures) float32 { return float32(m.peakTotals().count) }

// hasMixedUnits reports whether the peaks of a group are not all in the same unit.
func hasMixedUnits(g *group) bool {
	units := map[string]bool{}
	for _, m := range g.series {
		if m.peaks != nil {
			units[m.peaks.unit] = true
		}
	}
	return len(units) > 1
}

// totalPeaks returns the totals of the peaks of some series.
func totalPeaks(series []*measures) (totals peakTotals) {
	for _, m := range series {
		totals.add(m.peakTotals())
	}
	return totals
}

func peakVerdict(settings *stats.Settings, s *survey) verdict {
	noun := peakNoun(settings)
	count := totalPeaks(s.all).count
	withPeaks := 0
	for _, m := range s.all {
		withPeaks += numeric.Bit(m.peaks != nil)
	}
	headline := plain.Noun(count, noun+" was", noun+"s were") + " found" +
		textIf(len(s.all) > 1 && count > 0, " in %s", someOfSeries(withPeaks, len(s.all))) +
		textIf(settings.MinProminence != "", ", with a prominence of at least %s", settings.MinProminence) + "."
	advice := textIf(settings.MinProminence == "", "Every %s counts, however small. The option --min-prominence, such as 0.5sd, leaves out the noise.", noun)
	return newVerdict(headline, advice)
}

// describePeaks returns a sentence about the peaks of a series.
func describePeaks(noun string, s *seriesRow) string {
	if s.peaks.count == 0 {
		return "It has no " + noun + "s."
	}
	unit := textIf(s.Unit != "", " %s", plain.Shorten(s.Unit, nameWidth))
	return fmt.Sprintf("It has %s. The mean prominence is %s, and the highest is %s.", plain.Noun(s.peaks.count, noun, noun+"s"),
		significant(s.peaks.meanProminence(), 3)+unit, significant(s.peaks.maxProminence(), 3)+unit)
}

func peakTable(c comparison, plural string) *table {
	t := c.table(capitalized(plural), []columnGroup{
		{"", []string{"series"}},
		{plural, []string{"all", "median"}},
		{"prominence", []string{"mean", "max"}},
	}, func(g *group) []string {
		totals := totalPeaks(g.series)
		cells := []string{plain.Count(len(g.series)), plain.Count(totals.count), plain.Count(int(g.median(peakCount) + 0.5))}
		if hasMixedUnits(g) {
			return append(cells, undefined, undefined)
		}
		return append(cells, significant(totals.meanProminence(), 3), significant(totals.maxProminence(), 3))
	})
	t.Notes = []string{"The median is the number of " + plural + " in a typical series. Prominences are in the unit of the series" +
		textIf(slices.ContainsFunc(c.groups, hasMixedUnits), ", and are left out where a row mixes units") + "."}
	return t
}

func peakListing(s *survey, plural string) *table {
	columns := []string{"unit", plural, "mean prominence", "max prominence", "mean width (samples)"}
	t := newListing(s, &s.first, columns, func(row *seriesRow) []string {
		return []string{
			row.Unit, plain.Count(row.peaks.count), significant(row.peaks.meanProminence(), 3),
			significant(row.peaks.maxProminence(), 3), significant(row.peaks.meanWidth(), 3),
		}
	})
	t.NameColumns++ // The unit is a word too.
	t.Notes = []string{"Every series."}
	if len(t.Rows) < len(s.all) {
		t.Notes[0] = fmt.Sprintf("The first %d of %s series; peaks.parquet has all.", len(t.Rows), plain.Count(len(s.all)))
	}
	return t
}
