package reports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// A summary holds the paper's table of real-world data, in a form that all outputs share.
// Its strings are plain text, which each output escapes in its own way.
type summary struct {
	Groups []columnGroup
	Rows   []summaryRow
	Notes  []note
}

// A columnGroup is a heading over one or more columns.
type columnGroup struct {
	Title   string
	Columns []string
}

// A summaryRow holds the measured or the published figures of one dataset.
type summaryRow struct {
	Dataset   string
	Published bool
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

// summarize returns the summary of a result.
func summarize(r *stats.Results) summary {
	s := summary{Groups: []columnGroup{
		{"", []string{"series"}},
		{"critical", []string{"fraction"}},
		{"max depth ratio", []string{"mean", "min", "max", "p99"}},
		{"mean trail", []string{"in", "mid"}},
		{"longest trail", []string{"in", "mid"}},
	}}
	var sources []string
	for i, row := range r.Summaries {
		dataset := r.Run.Datasets[i]
		s.Rows = append(s.Rows, measuredRow(withMaximaShares(r, row), dataset))
		s.Notes = append(s.Notes, note{row.Dataset, coverage(row, dataset, r.Run.Shard)})
		if p := dataset.Published; p != nil {
			s.Rows = append(s.Rows, publishedRow(row.Dataset, p))
			sources = append(sources, p.Source)
		}
	}
	s.Notes = append(s.Notes, note{Text: "The columns describe up-trees. A depth ratio of 1 is that of a random walk with as many items. " +
		"The longest trails are shares of the maxima."})
	if len(sources) > 0 {
		s.Notes = append(s.Notes, note{Text: attribution(sources)})
	}
	return s
}

// withMaximaShares returns s with the longest trails filled in as shares of the maxima.
// The summary of a result from an earlier release lacks these columns, so they are computed
// from its series. If the series cannot be read, the columns stay undefined.
func withMaximaShares(r *stats.Results, s stats.Summary) stats.Summary {
	hasShares := !math.IsNaN(s.LongestMidMaximaFraction)
	hasTrails := !math.IsNaN(s.LongestMidFraction)
	if hasShares || !hasTrails {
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
	return summaryRow{Dataset: dataset, Published: true, Cells: []string{
		series, quote(p.CriticalFraction, ""),
		quote(p.MaxDepthRatioMean, ""), quote(p.MaxDepthRatioMin, ""), quote(p.MaxDepthRatioMax, ""), quote(p.MaxDepthRatioP99, ""),
		quote(p.MeanInTrail, ""), quote(p.MeanMidTrail, ""),
		quote(100*p.LongestInFraction, "%"), quote(100*p.LongestMidFraction, "%"),
	}}
}

// Label returns the name of the row, marked as published or synthetic if it is. It is for
// outputs that have no other way to mark a row.
func (r summaryRow) Label() string {
	switch {
	case r.Published:
		return r.Dataset + " (published)"
	case r.Synthetic:
		return r.Dataset + " (synthetic)"
	}
	return r.Dataset
}

// coverage says how much of a dataset was run.
func coverage(s stats.Summary, d stats.Dataset, shard *stats.Shard) string {
	text := plain.Count(s.Series)
	if p := d.Published; p != nil && s.Series <= p.Series {
		text += " of " + plain.Count(p.Series)
	}
	if d.Synthetic {
		text += " synthetic"
	}
	text += " series from " + plain.Noun(s.Records, "record", "records") + ", " + plain.Noun(s.Samples, "sample", "samples")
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

// twoDigits formats v with two significant digits and no exponent.
func twoDigits(v float64) string {
	if v <= 0 || math.IsNaN(v) {
		return fixed(v, 0)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 1, 64), 64)
	const tolerance = 1e-9 // The logarithm of a power of ten may come out slightly too low.
	exponent := int(math.Floor(math.Log10(rounded) + tolerance))
	return fixed(rounded, max(0, 1-exponent))
}

// channelName returns the name of a channel or, if it has no name, its index as in "#3".
func channelName(name string, index int) string {
	if strings.TrimSpace(name) == "" {
		return "#" + strconv.Itoa(index)
	}
	return name
}
