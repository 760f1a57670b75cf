package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// A verdict answers a question about a dataset in one sentence, and then gives the reasons.
// Only the headline may contain users' text.
type verdict struct {
	Headline string
	Reasons  []string
}

// newVerdict returns a verdict with those of the reasons that are not empty.
func newVerdict(headline string, reasons ...string) verdict {
	return verdict{headline, slices.DeleteFunc(reasons, func(reason string) bool { return reason == "" })}
}

// verdictSubject returns the words by which a verdict refers to dataset i of a result.
func verdictSubject(r *stats.Results, i int) string {
	d := r.Run.Datasets[i]
	switch {
	case d.Synthetic:
		return "the synthetic " + d.Name + " data"
	case d.Name == localDataset && len(r.Run.Datasets) == 1:
		return "this data"
	case d.Published != nil && r.Summaries[i].Series < d.Published.Series:
		return "this part of " + d.Name
	}
	return "the dataset " + d.Name
}

// walkVerdict says whether a dataset can be told from a random walk. Apart from that, it
// says by how much the trees differ, since enough data shows even a tiny difference.
func walkVerdict(subject string, s stats.Summary, c *stats.WalkComparison) verdict {
	if s.Series == 0 {
		return newVerdict("No series of " + subject + " has a result.")
	}
	return newVerdict(capitalized(subject)+" "+finding(c), evidence(c), outsideRange(c), doubt(c), sizeOfDifference(s, c), roundingCaution(c))
}

// finding returns the rest of a headline after its subject. No outcome says that the data
// is a walk, because a test cannot show that.
func finding(c *stats.WalkComparison) string {
	switch {
	case c.Differs:
		return "differs from a random walk."
	case c.InDoubt:
		return "may differ from a random walk, but that is in doubt."
	case c.TooShort:
		return "is too short to tell whether it differs from a random walk."
	}
	return "cannot be told from a random walk by its trees."
}

// evidence names the statistics in which a dataset differs from walks.
func evidence(c *stats.WalkComparison) string {
	var found []string
	for _, statistic := range []struct {
		sign          int
		lower, higher string
	}{
		{c.CriticalFraction, "fewer turning points", "more turning points"},
		{c.MaxDepth, "a lower maximum depth", "a greater maximum depth"},
		{c.MeanLeafDepth, "shallower leaves", "deeper leaves"},
		{c.LongestTrail, "shorter trails", "longer trails"},
		{c.LeafShare, "a smaller share of leaves", "a larger share of leaves"},
	} {
		if statistic.sign < 0 {
			found = append(found, statistic.lower)
		} else if statistic.sign > 0 {
			found = append(found, statistic.higher)
		}
	}
	return textIf(len(found) > 0, "It has %s than walks have, beyond what chance allows.", enumeration(found))
}

// outsideRange says how many series of a dataset differ from walks each on its own.
func outsideRange(c *stats.WalkComparison) string {
	if c.Walks.Series == 1 || c.Outside == 0 {
		return ""
	}
	return "The range that holds about 98% of walks excludes " + someOfSeries(c.Outside, c.Walks.Series) + "."
}

// doubt says why a difference is in doubt, if it is.
func doubt(c *stats.WalkComparison) string {
	switch {
	case !c.InDoubt:
		return ""
	case 2*c.Coarse > c.Walks.Series:
		return "Its turning points are those of a walk, and its equal values may cause the rest. The option --surrogates steps tests that."
	}
	return "There are too few recordings to be sure, since the series of one recording are not independent."
}

// sizeOfDifference says by how much the trees of a dataset differ from the trees of walks.
func sizeOfDifference(s stats.Summary, c *stats.WalkComparison) string {
	trees := "Its tree is"
	if s.Series > 1 {
		trees = "On average its trees are"
	}
	return fmt.Sprintf("%s %s times as deep as a walk's%s, and the longest trail holds %s times as many maxima. "+
		"Turning points are %s of its items, and %s of a walk's.",
		trees, fixed(s.MaxDepthRatioMean, 2), textIf(hasInterval(s), " (95%% interval %s)", interval(s)),
		twoDigits(c.LongestTrailRatio), percent(s.CriticalFraction), percent(c.Walks.CriticalFraction))
}

func hasInterval(s stats.Summary) bool { return !math.IsNaN(s.MaxDepthRatioLow) }

// interval formats the 95% interval of the mean depth ratio.
func interval(s stats.Summary) string {
	return fixed(s.MaxDepthRatioLow, 2) + " to " + fixed(s.MaxDepthRatioHigh, 2)
}

// roundingCaution names rounding as a possible cause, if enough series are coarsely rounded.
func roundingCaution(c *stats.WalkComparison) string {
	const minCoarseShare = 0.1 // Fewer series hardly move the means.
	if float64(c.Coarse) < minCoarseShare*float64(c.Walks.Series) {
		return ""
	}
	rounded := "The values are coarsely rounded" + textIf(c.Walks.Series > 1, " in %s", someOfSeries(c.Coarse, c.Walks.Series)) + ". "
	if c.CriticalFraction < 0 {
		return rounded + "Rounding is a possible cause of deeper trees, but not of fewer turning points."
	}
	return rounded + "Rounding alone deepens trees and adds turning points, so it is a possible cause of a difference. " +
		"The option --surrogates rounded tests that."
}

// someOfSeries returns words such as "3 of the 12 series" and "all 12 series".
func someOfSeries(some, all int) string {
	switch {
	case all == 2 && some == 2:
		return "both series"
	case some == all:
		return "all " + plain.Count(all) + " series"
	}
	return plain.Count(some) + " of the " + plain.Count(all) + " series"
}

// enumeration joins phrases as in "a, b and c".
func enumeration(phrases []string) string {
	last := len(phrases) - 1
	if last < 1 {
		return strings.Join(phrases, "")
	}
	return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
}

// capitalized returns text, which begins with an ASCII letter, with a capital first letter.
func capitalized(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
