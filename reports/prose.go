package reports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// A verdict says how far a dataset is from a random walk.
type verdict struct{ Headline, Detail string }

func verdictOn(d stats.Dataset, s stats.Summary, g *group, alone bool) verdict {
	subject := d.Name
	switch {
	case d.Synthetic:
		subject = "the synthetic " + d.Name + " data"
	case d.Name == localDataset && alone:
		subject = "this data"
	case d.Published != nil && s.Series < d.Published.Series:
		subject = "this part of " + d.Name
	}
	n := len(g.series)
	if n == 0 {
		return verdict{Headline: "No series of " + subject + " has a result."}
	}

	below, above, factor := g.band()
	within := n - below - above
	distance := "is far from"
	usual := float64(below+above) <= strays(n)
	switch {
	case usual && !slices.ContainsFunc(g.series, func(m *measures) bool { return m.items >= tellingItems }):
		distance = "is too short to tell from"
	case usual:
		distance = "looks like"
	case factor < 1.5:
		distance = "is close to"
	case factor < 3:
		distance = "clearly differs from"
	}
	v := verdict{Headline: fmt.Sprintf("By nesting depth, %s %s a random walk.", subject, distance)}

	ratio := fixed(s.MaxDepthRatioMean, 2)
	if n == 1 {
		place := [...]string{"below", "within", "above"}[1-below+above]
		v.Detail = fmt.Sprintf("Its banana tree is %s times as deep as that of a walk of the same length, which is %s the walks' usual range.", ratio, place)
	} else {
		v.Detail = fmt.Sprintf("On average its banana trees are %s times as deep as those of walks of the same length. "+
			"Of %s series, the walks' usual range holds %s, with %s above it and %s below.",
			ratio, plain.Count(n), someOrNone(within), someOrNone(above), someOrNone(below))
	}
	trails := g.longestTrails()
	v.Detail += fmt.Sprintf(" Turning points are %s of its items (in a walk, half)%s.", percent(s.CriticalFraction),
		when(trails > 0, ", and its longest trails are %s times as long as a walk's", twoDigits(trails)))
	return v
}

// tellingItems is the length below which the walks' band holds nearly any signal.
const tellingItems = 100

// strays is how many of n true random walks may fall outside the band by chance:
// up to a tenth, as depths are whole numbers, and two standard deviations more.
func strays(n int) float64 { return 0.1*float64(n) + 2*math.Sqrt(0.1*0.9*float64(n)) }

// localDataset is the name under which a user's own paths are run.
const localDataset = "local"

func someOrNone(n int) string {
	if n == 0 {
		return "none"
	}
	return plain.Count(n)
}

// A fact is a line in a list of what was run.
type fact struct{ Name, Value string }

// given returns the facts that have a value.
func given(facts ...fact) (kept []fact) {
	for _, f := range facts {
		if f.Value != "" {
			kept = append(kept, f)
		}
	}
	return kept
}

// when returns the text if the condition holds, and else nothing.
func when(condition bool, format string, args ...any) string {
	if !condition {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func datasetFact(d stats.Dataset) fact {
	return fact{d.Name, when(d.Title != "", "%s. ", strings.TrimSuffix(d.Title, ".")) +
		when(d.Name == localDataset, "Files given by path. ") +
		when(d.Synthetic, "Synthetic data. ") +
		"Channels: " + d.Channels + "." +
		when(d.MinSamples > 0, " Only series of at least %s.", plain.Noun(d.MinSamples, "sample", "samples")) +
		when(d.Limit > 0, " Limited to %s.", plain.Noun(d.Limit, "record", "records")) +
		when(d.Reading != "", " Read with %s.", d.Reading) +
		when(d.Licence != "", " Licence: %s.", d.Licence) +
		when(d.Citation != "", " Cite: %s.", strings.TrimSuffix(d.Citation, "."))}
}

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
	return given(
		fact{"Ties", ties},
		fact{"Shard", shard},
		fact{"Sample rate", when(s.SampleRate > 0, "%g Hz where a file gives none", s.SampleRate)},
		fact{"From", s.From},
		fact{"Up to", s.To},
		fact{"Quantiles", when(s.Quantiles, "computed")},
		fact{"Diagrams", when(s.Diagrams, "pairs of persistence above %g, in pairs.parquet", s.MinPersistence)},
		fact{"Windows", when(s.Window != "", "length %s%s%s, in windows.parquet",
			s.Window, when(s.Step != "", ", step %s", s.Step), when(s.WindowStructure, ", with structure"))},
		fact{"Cycles", when(s.Cycles, "marked, in cycles.parquet")},
		fact{"Features", when(s.Features, "in features.parquet")},
		fact{"Separator", s.Separator},
		fact{"Decimal mark", s.Decimal},
		fact{"Header line", s.Header},
		fact{"Encoding", s.Encoding},
		fact{"Program", "analyze " + run.Version},
	)
}

// distinction says why a series is shown.
func distinction(rules []exhibit.Rule) string {
	words := [...]string{exhibit.Deepest: "deepest", exhibit.WalkLike: "most like a walk", exhibit.Shallowest: "shallowest"}
	if len(rules) == len(words) {
		return "" // it had no rival
	}
	var won []string
	for _, r := range rules {
		won = append(won, words[r])
	}
	return strings.Join(won, " and ")
}

func describe(s *stats.Series) string {
	return fmt.Sprintf("%s%s, %s of them critical. Maximum depth %s, where a walk has %s: a ratio of %s.",
		plain.Noun(s.Samples, "sample", "samples"), when(s.SampleRate > 0, " at %.6g Hz", s.SampleRate), plain.Count(s.CriticalItems),
		plain.Count(s.Up.MaxDepth), fixed(s.BaselineMaxDepth, 1), fixed(s.Up.MaxDepthRatio, 2))
}
