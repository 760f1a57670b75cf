package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// A summary holds the paper's table of real-world data, in a form that all outputs share.
// Its strings are plain text, which each output escapes in its own way.
type summary struct {
	Groups []columnGroup
	Rows   []summaryRow
	Notes  []note

	Verdicts  []verdict // They say whether each dataset differs from a random walk.
	Intervals []note    // They repeat the verdicts' intervals, for the outputs that have no verdicts.
}

// A columnGroup is a heading over one or more columns.
type columnGroup struct {
	Title   string
	Columns []string
}

// fullHeadings returns the name of each column, preceded by the title of its group.
func fullHeadings(groups []columnGroup) (headings []string) {
	for _, g := range groups {
		for _, column := range g.Columns {
			headings = append(headings, strings.TrimSpace(g.Title+" "+column))
		}
	}
	return headings
}

// A summaryRow holds the measured figures of one dataset, or figures to compare them with.
type summaryRow struct {
	Dataset   string
	Reference string // It is "published" or "walks", or empty for the measured figures.
	Synthetic bool
	Cells     []string
}

// A note is printed below the table. If Dataset is empty, the note is about all datasets.
type note struct{ Dataset, Text string }

// fullText returns the text of a note, preceded by the name of its dataset.
func (n note) fullText() string {
	if n.Dataset == "" {
		return n.Text
	}
	return n.Dataset + ": " + n.Text
}

// undefined stands for a value that a row does not have.
const undefined = "-"

// summarize returns the summary of a result. The survey may be nil; it only serves to
// count the recordings behind epochs.
func summarize(r *stats.Results, survey *survey) summary {
	s := summary{Groups: []columnGroup{
		{"", []string{"series"}},
		{"critical", []string{"fraction"}},
		{"max depth ratio", []string{"mean", "min", "max", "p99"}},
		{"mean trail", []string{"in", "mid"}},
		{"longest trail", []string{"in", "mid"}},
	}}
	comparisons, comparisonErr := r.CompareWithWalks()
	var sources []string
	for i, row := range r.Summaries {
		row = withNewerColumns(r, row)
		dataset := r.Run.Datasets[i]
		s.Rows = append(s.Rows, measuredRow(row, dataset))
		s.Notes = append(s.Notes, note{row.Dataset, coverage(row, dataset, origin(r, survey, i), r.Run.Shard)})
		if p := dataset.Published; p != nil {
			s.Rows = append(s.Rows, publishedRow(row.Dataset, p))
			sources = append(sources, p.Source)
		}
		if comparisonErr == nil {
			s.addWalks(verdictSubject(r, i), row, &comparisons[i])
		}
	}
	s.Notes = append(s.Notes, note{Text: "The columns describe up-trees, and the longest trails are shares of the maxima. " +
		"A row of walks has the means of unbiased random walks with as many items."})
	if comparisonErr != nil {
		s.Notes = append(s.Notes, note{Text: "The series could not be compared with walks: " + comparisonErr.Error()})
	}
	if len(sources) > 0 {
		s.Notes = append(s.Notes, note{Text: attribution(sources)})
	}
	return s
}

// addWalks adds the comparison of a dataset with random walks.
func (s *summary) addWalks(subject string, row stats.Summary, c *stats.WalkComparison) {
	s.Verdicts = append(s.Verdicts, walkVerdict(subject, row, c))
	if row.Series > 0 {
		s.Rows = append(s.Rows, walksRow(row.Dataset, c.Walks))
	}
	if hasInterval(row) {
		s.Intervals = append(s.Intervals, note{row.Dataset, "The 95% interval of the mean depth ratio is " + interval(row) + "."})
	}
}

// withNewerColumns returns s with its interval, and with the longest trails as shares of
// the maxima. The summary of a result from an earlier release lacks these columns, so they
// are computed from its series. If the series cannot be read, the columns stay undefined.
func withNewerColumns(r *stats.Results, s stats.Summary) stats.Summary {
	const minIntervalRecords = 5
	lacksShares := math.IsNaN(s.LongestMidMaximaFraction) && !math.IsNaN(s.LongestMidFraction)
	lacksInterval := !hasInterval(s) && s.Records >= minIntervalRecords && !hasEpochs(r)
	if !lacksShares && !lacksInterval {
		return s
	}
	var tally stats.Tally
	for row, err := range r.Series() {
		if err != nil {
			return s
		}
		if row.Dataset == s.Dataset {
			tally.Add(&row)
		}
	}
	recomputed := tally.Summary(s.Dataset)
	s.LongestInMaximaFraction = recomputed.LongestInMaximaFraction
	s.LongestMidMaximaFraction = recomputed.LongestMidMaximaFraction
	s.MaxDepthRatioLow = recomputed.MaxDepthRatioLow
	s.MaxDepthRatioHigh = recomputed.MaxDepthRatioHigh
	return s
}

// measuredRow formats the figures that the run measured for a dataset.
func measuredRow(s stats.Summary, d stats.Dataset) summaryRow {
	return summaryRow{Dataset: s.Dataset, Synthetic: d.Synthetic, Cells: []string{
		plain.Count(s.Series), fixed(s.CriticalFraction, 3),
		fixed(s.MaxDepthRatioMean, 2), fixed(s.MaxDepthRatioMin, 2), fixed(s.MaxDepthRatioMax, 2), fixed(s.MaxDepthRatioP99, 2),
		fixed(s.MeanInTrail, 3), fixed(s.MeanMidTrail, 3),
		percent(s.LongestInMaximaFraction), percent(s.LongestMidMaximaFraction),
	}}
}

// walksRow formats the mean figures of the walks that have the lengths of a dataset's series.
func walksRow(dataset string, walks stats.Summary) summaryRow {
	walks.Dataset = dataset
	walks.MaxDepthRatioMin = math.NaN()
	walks.MaxDepthRatioMax = math.NaN()
	walks.MaxDepthRatioP99 = math.NaN()
	row := measuredRow(walks, stats.Dataset{})
	row.Reference = "walks"
	return row
}

// publishedRow formats the published figures of a dataset, each with the digits that it was
// published with. A figure of 0 was not published.
func publishedRow(dataset string, p *stats.Published) summaryRow {
	quote := func(v float64, unit string) string {
		if v == 0 {
			return undefined
		}
		return strconv.FormatFloat(v, 'g', 6, 64) + unit
	}
	series := undefined
	if p.Series > 0 {
		series = plain.Count(p.Series)
	}
	return summaryRow{Dataset: dataset, Reference: "published", Cells: []string{
		series, quote(p.CriticalFraction, ""),
		quote(p.MaxDepthRatioMean, ""), quote(p.MaxDepthRatioMin, ""), quote(p.MaxDepthRatioMax, ""), quote(p.MaxDepthRatioP99, ""),
		quote(p.MeanInTrail, ""), quote(p.MeanMidTrail, ""),
		quote(100*p.LongestInFraction, "%"), quote(100*p.LongestMidFraction, "%"),
	}}
}

// Label returns the name of the row, marked as a reference or as synthetic if it is. It is for
// outputs that have no other way to mark a row.
func (r summaryRow) Label() string {
	switch {
	case r.Reference != "":
		return r.Dataset + " (" + r.Reference + ")"
	case r.Synthetic:
		return r.Dataset + " (synthetic)"
	}
	return r.Dataset
}

// origin says what the series of dataset i come from, as in "12 records" or "300 epochs of
// 9 recordings". The survey may be nil.
func origin(r *stats.Results, s *survey, i int) string {
	records := r.Summaries[i].Records
	if !hasEpochs(r) {
		return plain.Noun(records, "record", "records")
	}
	epochs := plain.Noun(records, "epoch", "epochs")
	if s == nil {
		return epochs
	}
	return epochs + " of " + plain.Noun(s.datasets[i].recordings(), "recording", "recordings")
}

// coverage says how much of a dataset was run, given the origin of its series.
func coverage(s stats.Summary, d stats.Dataset, origin string, shard *stats.Shard) string {
	text := plain.Count(s.Series)
	if p := d.Published; p != nil && s.Series <= p.Series {
		text += " of " + plain.Count(p.Series)
	}
	if d.Synthetic {
		text += " synthetic"
	}
	text += " series from " + origin + ", " + plain.Noun(s.Samples, "sample", "samples")
	if shard != nil {
		text += ", in shard " + shardName(shard)
	}
	if s.Skipped > 0 {
		text += "; " + plain.Count(s.Skipped) + " skipped"
	}
	if s.Failed > 0 {
		text += "; " + plain.Count(s.Failed) + " failed"
	}
	return text + "."
}

// shardName formats a shard as the flag --shard takes it.
func shardName(s *stats.Shard) string { return strconv.Itoa(s.Index) + "/" + strconv.Itoa(s.Count) }

// attribution returns the note on the published rows. There must be at least one source.
func attribution(sources []string) string {
	text := "Published rows are for the whole dataset, and were not measured here."
	slices.Sort(sources)
	sources = slices.Compact(sources)
	if sources[0] != "" {
		text += " Source: " + strings.TrimSuffix(strings.Join(sources, "; "), ".") + "."
	}
	return text
}

// fixed formats v with a fixed number of decimals, and NaN as undefined.
func fixed(v float64, decimals int) string {
	if math.IsNaN(v) {
		return undefined
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// percent formats a fraction as a percentage with two significant digits.
func percent(fraction float64) string {
	if math.IsNaN(fraction) {
		return undefined
	}
	return twoDigits(100*fraction) + "%"
}

func twoDigits(v float64) string { return significant(v, 2) }

// significant formats v, which must not be negative, with at least the given number of
// significant digits. Only a very large or very small number gets an exponent.
func significant(v float64, digits int) string {
	const minPlain, maxPlain = 1e-9, 1e9
	scientific := strconv.FormatFloat(v, 'e', digits-1, 64)
	switch {
	case !numeric.IsFinite(v):
		return undefined
	case v <= 0:
		return fixed(v, 0)
	case v < minPlain || v >= maxPlain:
		return scientific
	}
	_, power, _ := strings.Cut(scientific, "e")
	exponent, _ := strconv.Atoi(power)
	return fixed(v, max(0, digits-1-exponent))
}

// channelName returns the name of a channel or, if it has no name, its index as in "#3".
func channelName(name string, index int) string {
	if strings.TrimSpace(name) == "" {
		return "#" + strconv.Itoa(index)
	}
	return name
}
