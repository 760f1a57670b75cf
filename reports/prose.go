package reports

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// A verdict says in words how far a dataset is from a random walk.
type verdict struct{ Headline, Detail string }

// These thresholds choose the wording of a verdict.
const (
	// minDecisiveItems is the length below which almost any signal has a depth in the
	// usual range of random walks.
	minDecisiveItems = 100

	// A dataset whose depths typically differ from the depths of walks by less than
	// closeFactor is close to a walk. From farFactor on, it is far from a walk.
	closeFactor = 1.5
	farFactor   = 3
)

// verdictOn returns the verdict on the dataset d, whose series are in g. The argument
// alone says whether d is the only dataset of the run.
func verdictOn(d stats.Dataset, s stats.Summary, g *group, alone bool) verdict {
	subject := verdictSubject(d, s, alone)
	if len(g.series) == 0 {
		return verdict{Headline: "No series of " + subject + " has a result."}
	}
	depths := g.compareDepths()
	return verdict{
		Headline: fmt.Sprintf("By nesting depth, %s %s a random walk.", subject, depths.resemblance()),
		Detail:   depths.describe(s.MaxDepthRatioMean) + describeShape(s.CriticalFraction, g.longestTrails()),
	}
}

// verdictSubject returns the words by which a verdict refers to a dataset.
func verdictSubject(d stats.Dataset, s stats.Summary, alone bool) string {
	switch {
	case d.Synthetic:
		return "the synthetic " + d.Name + " data"
	case d.Name == localDataset && alone:
		return "this data"
	case d.Published != nil && s.Series < d.Published.Series:
		return "this part of " + d.Name
	}
	return d.Name
}

// resemblance returns the words that go between a dataset and "a random walk".
func (c depthComparison) resemblance() string {
	likeWalks := float64(c.below+c.above) <= maxChanceOutliers(c.series)
	switch {
	case likeWalks && c.maxItems < minDecisiveItems:
		return "is too short to tell from"
	case likeWalks:
		return "looks like"
	case c.factor < closeFactor:
		return "is close to"
	case c.factor < farFactor:
		return "clearly differs from"
	}
	return "is far from"
}

// describe gives the numbers behind a verdict.
func (c depthComparison) describe(meanRatio float64) string {
	ratio := fixed(meanRatio, 2)
	if c.series > 1 {
		within := c.series - c.below - c.above
		return fmt.Sprintf("On average its banana trees are %s times as deep as those of walks of the same length. "+
			"Of %s series, the walks' usual range holds %s, with %s above it and %s below.",
			ratio, plain.Count(c.series), someOrNone(within), someOrNone(c.above), someOrNone(c.below))
	}
	place := "within"
	if c.below > 0 {
		place = "below"
	} else if c.above > 0 {
		place = "above"
	}
	return fmt.Sprintf("Its banana tree is %s times as deep as that of a walk of the same length, which is %s the walks' usual range.", ratio, place)
}

// describeShape returns the sentence of a verdict about turning points and trails.
// It omits the trails if trailRatio is NaN.
func describeShape(criticalFraction, trailRatio float64) string {
	text := fmt.Sprintf(" Turning points are %s of its items (in a walk, half)", percent(criticalFraction))
	if trailRatio > 0 {
		text += fmt.Sprintf(", and its longest trails are %s times as long as a walk's", twoDigits(trailRatio))
	}
	return text + "."
}

// maxChanceOutliers returns how many of n true random walks may have a depth outside the
// usual range by chance. This is the mean of a binomial distribution, plus two standard
// deviations.
func maxChanceOutliers(n int) float64 {
	// A normal variable would be outside with probability 0.05. Depths are whole numbers,
	// which can double that probability.
	const p = 0.1
	return p*float64(n) + 2*math.Sqrt(p*(1-p)*float64(n))
}

// localDataset is the name of the dataset that holds the files a user gives by path.
const localDataset = "local"

// someOrNone formats a count, and writes zero as "none".
func someOrNone(n int) string {
	if n == 0 {
		return "none"
	}
	return plain.Count(n)
}

// A fact is one line of the page's section "What was run".
type fact struct{ Name, Value string }

// nonEmptyFacts returns the facts that have a value.
func nonEmptyFacts(facts ...fact) (kept []fact) {
	for _, f := range facts {
		if f.Value != "" {
			kept = append(kept, f)
		}
	}
	return kept
}

// textIf returns the formatted text if the condition is true, and "" otherwise.
func textIf(condition bool, format string, args ...any) string {
	if !condition {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// datasetFact describes a dataset, and the rules by which its series were selected.
func datasetFact(d stats.Dataset) fact {
	return fact{d.Name, textIf(d.Title != "", "%s. ", strings.TrimSuffix(d.Title, ".")) +
		textIf(d.Name == localDataset, "Files given by path. ") +
		textIf(d.Synthetic, "Synthetic data. ") +
		"Channels: " + d.Channels + "." +
		textIf(d.MinSamples > 0, " Only series of at least %s.", plain.Noun(d.MinSamples, "sample", "samples")) +
		textIf(d.Limit > 0, " Limited to %s.", plain.Noun(d.Limit, "record", "records")) +
		textIf(d.Reading != "", " Read with %s.", d.Reading) +
		textIf(d.Licence != "", " Licence: %s.", d.Licence) +
		textIf(d.Citation != "", " Cite: %s.", strings.TrimSuffix(d.Citation, "."))}
}

// settingFacts describes the settings of a run. It omits the settings that were not used.
func settingFacts(run stats.Run) []fact {
	s := run.Settings
	ties := "broken by position"
	if s.Ties != "position" {
		ties = "broken by noise, seed " + strconv.FormatUint(s.Seed, 10)
	}
	var shard string
	if run.Shard != nil {
		shard = shardName(run.Shard) + ": this is only a part of the run"
	}
	windows := "length " + s.Window + textIf(s.Step != "", ", step %s", s.Step) + textIf(s.WindowStructure, ", with structure")
	return nonEmptyFacts(
		fact{"Ties", ties},
		fact{"Shard", shard},
		fact{"Sample rate", textIf(s.SampleRate > 0, "%g Hz where a file gives none", s.SampleRate)},
		fact{"From", s.From},
		fact{"Up to", s.To},
		fact{"Quantiles", textIf(s.Quantiles, "computed")},
		fact{"Diagrams", textIf(s.Diagrams, "pairs of persistence above %g, in pairs.parquet", s.MinPersistence)},
		fact{"Windows", textIf(s.Window != "", "%s, in windows.parquet", windows)},
		fact{"Cycles", textIf(s.Cycles, "marked, in cycles.parquet")},
		fact{"Features", textIf(s.Features, "in features.parquet")},
		fact{"Separator", s.Separator},
		fact{"Decimal mark", s.Decimal},
		fact{"Header line", s.Header},
		fact{"Encoding", s.Encoding},
		fact{"Program", "analyze " + run.Version},
	)
}

// distinction says why a series has a close-up, given the rules under which it was picked.
func distinction(rules []exhibit.Rule) string {
	words := [...]string{exhibit.Deepest: "deepest", exhibit.WalkLike: "most like a walk", exhibit.Shallowest: "shallowest"}
	if len(rules) == len(words) {
		return "" // A series that leads under every rule had no rival.
	}
	var won []string
	for _, r := range rules {
		won = append(won, words[r])
	}
	return strings.Join(won, " and ")
}

// describe gives the length and the depth of a series in a few words.
func describe(s *stats.Series) string {
	return fmt.Sprintf("%s%s, %s of them critical. Maximum depth %s, where a walk has %s: a ratio of %s.",
		plain.Noun(s.Samples, "sample", "samples"), textIf(s.SampleRate > 0, " at %.6g Hz", s.SampleRate), plain.Count(s.CriticalItems),
		plain.Count(s.Up.MaxDepth), fixed(s.BaselineMaxDepth, 1), fixed(s.Up.MaxDepthRatio, 2))
}
