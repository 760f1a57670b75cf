package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// labelSection compares the trees of the labels. It returns nil if no series has a label.
func labelSection(s *survey) *section {
	labels := comparison{"label", s.byLabel()}
	if len(labels.groups) == 0 {
		return nil
	}
	var summaries []stats.Summary
	t := labels.table("Trees", []columnGroup{
		{"", []string{"series"}},
		{"critical", []string{"fraction"}},
		{"max depth ratio", []string{"mean", "95% interval"}},
		{"longest trail", []string{"in", "mid"}},
	}, func(g *group) []string {
		summary := g.summary()
		if !g.isRest {
			summaries = append(summaries, summary)
		}
		return labelCells(summary)
	})
	t.Notes = []string{"An interval resamples whole recordings, and needs five of them. A recording can be behind several labels." + poolingCaution(s)}

	result := &section{ID: "labels", Title: "By label", Tables: []*table{t}}
	if len(summaries) > 1 {
		result.Verdicts = []verdict{labelVerdict(summaries)}
	}
	for _, q := range treeQuantities {
		result.figures = append(result.figures, q.figure(labels))
	}
	return result
}

// summary returns the figures that the summary would have if the group were a dataset.
func (g *group) summary() stats.Summary {
	var tally stats.Tally
	row := new(stats.Series)
	for _, m := range g.series {
		row.Record = strconv.Itoa(int(m.recording))
		row.CriticalFraction = float64(m.criticalFraction)
		row.Up.MaxDepthRatio = float64(m.depthRatio)
		row.Up.Bananas = int(m.bananas)
		row.Up.LongestInTrail = int(m.longestIn)
		row.Up.LongestMidTrail = int(m.longestMid)
		tally.Add(row)
	}
	return tally.Summary(g.label)
}

func labelCells(s stats.Summary) []string {
	depthInterval := undefined
	if hasInterval(s) {
		depthInterval = interval(s)
	}
	return []string{
		plain.Count(s.Series), fixed(s.CriticalFraction, 3), fixed(s.MaxDepthRatioMean, 2), depthInterval,
		percent(s.LongestInMaximaFraction), percent(s.LongestMidMaximaFraction),
	}
}

// poolingCaution returns a sentence, with a leading space, if a label may mix several channels.
func poolingCaution(s *survey) string {
	datasets := len(s.byDataset().groups)
	return textIf(len(s.channels.keys) > datasets, " Each row pools all channels that were analyzed.")
}

// labelVerdict gives the range of the labels' depth, and says how well its ends are known. It
// keeps to the labels that have an interval if it can, since rare labels vary most by chance.
func labelVerdict(labels []stats.Summary) verdict {
	subject := "The mean depth ratio"
	wellKnown := slices.DeleteFunc(slices.Clone(labels), func(s stats.Summary) bool { return !hasInterval(s) })
	if len(wellKnown) > 1 && len(wellKnown) < len(labels) {
		subject = "Among the labels with five recordings or more, the mean depth ratio"
		labels = wellKnown
	}
	byDepth := func(a, b stats.Summary) int { return cmp.Compare(a.MaxDepthRatioMean, b.MaxDepthRatioMean) }
	lowest, highest := slices.MinFunc(labels, byDepth), slices.MaxFunc(labels, byDepth)
	low, high := fixed(lowest.MaxDepthRatioMean, 2), fixed(highest.MaxDepthRatioMean, 2)
	if low == high {
		return newVerdict(subject + " is " + low + " for every label.")
	}
	headline := fmt.Sprintf(`%s ranges from %s for "%s" to %s for "%s".`,
		subject, low, plain.Shorten(lowest.Dataset, maxTitleWidth), high, plain.Shorten(highest.Dataset, maxTitleWidth))
	switch {
	case len(wellKnown) < 2:
		return newVerdict(headline, "There are too few recordings to say whether that is more than chance.")
	case lowest.MaxDepthRatioHigh >= highest.MaxDepthRatioLow:
		return newVerdict(headline, "Their intervals overlap, so this table does not show that they differ.")
	}
	return newVerdict(headline, "Their intervals do not overlap."+
		textIf(len(labels) > 2, " They are the extremes of %d labels, so that is weaker evidence than in a planned comparison.", len(labels)))
}
