package reports

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// localDataset is the name of the dataset that holds the files a user gives by path.
const localDataset = "local"

// A fact is one entry of a list of definitions on the page, such as "What was run".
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
		textIf(d.Reading != "", " Read with %s.", readingOptions(d.Reading)) +
		textIf(d.Licence != "", " Licence: %s.", d.Licence) +
		textIf(d.Citation != "", " Cite: %s.", strings.TrimSuffix(d.Citation, "."))}
}

// readingOptions rewords the stored options for reading a dataset, which are a JSON object,
// as in "stray cells: missing".
func readingOptions(stored string) string {
	var options map[string]any
	if json.Unmarshal([]byte(stored), &options) != nil {
		return stored
	}
	var phrases []string
	for _, name := range slices.Sorted(maps.Keys(options)) {
		phrases = append(phrases, fmt.Sprintf("%s: %v", strings.ReplaceAll(name, "_", " "), options[name]))
	}
	return strings.Join(phrases, "; ")
}

// settingFacts describes the settings of a run. It omits the settings that were not used.
func settingFacts(run stats.Run) []fact {
	s := run.Settings
	ties := "broken by position"
	seed := "seed " + strconv.FormatUint(s.Seed, 10)
	if s.Ties != "position" {
		ties = "broken by noise, " + seed
	}
	models := enumeration(strings.Split(s.Surrogates, ","))
	var shard string
	if run.Shard != nil {
		shard = shardName(run.Shard) + ": this is only a part of the run"
	}
	windows := "length " + s.Window + textIf(s.Step != "", ", step %s", s.Step) + textIf(s.WindowStructure, ", with structure")
	prominence := "any prominence"
	if s.MinProminence != "" {
		prominence = "a prominence of at least " + s.MinProminence
	}
	return nonEmptyFacts(
		fact{"Ties", ties},
		fact{"Shard", shard},
		fact{"Sample rate", textIf(s.SampleRate > 0, "%g Hz where a file gives none", s.SampleRate)},
		fact{"From", s.From},
		fact{"Up to", s.To},
		fact{"Events", s.Events},
		fact{"Around", textIf(s.Around != "", "%s from the start of each event", strings.Replace(s.Around, ":", " to ", 1))},
		fact{"Epochs", textIf(s.Epochs != "", "length %s, back to back", s.Epochs)},
		fact{"Quantiles", textIf(s.Quantiles, "computed")},
		fact{"Diagrams", textIf(s.Diagrams, "pairs of persistence above %g, in pairs.parquet", s.MinPersistence)},
		fact{"Windows", textIf(s.Window != "", "%s, in windows.parquet", windows)},
		fact{"Cycles", textIf(s.Cycles, "marked, in cycles.parquet")},
		fact{"Period", textIf(s.Cycles, "%s", cmp.Or(strings.Replace(s.Period, ":", " to ", 1), "detected"))},
		fact{"Mark", cmp.Or(s.Mark, textIf(s.Cycles, "detected"))},
		fact{"Peaks", textIf(s.Peaks, "%ss of %s, in peaks.parquet", peakNoun(&s), prominence)},
		fact{"Features", textIf(s.Features, "in features.parquet")},
		fact{"Surrogates", textIf(s.Surrogates != "", "%s, %s of each, %s, in surrogates.parquet", models, plain.Count(s.SurrogateCount), seed)},
		fact{"Separator", s.Separator},
		fact{"Decimal mark", s.Decimal},
		fact{"Header line", s.Header},
		fact{"Encoding", s.Encoding},
		fact{"Program", "analyze " + run.Version},
	)
}

// describe gives the length and the depth of a series in a few words.
func describe(s *seriesRow) string {
	return fmt.Sprintf("%s%s, %s of them critical. Maximum depth %s, where a walk has %s: a ratio of %s.",
		plain.Noun(s.Samples, "sample", "samples"), textIf(s.SampleRate > 0, " at %.6g Hz", s.SampleRate), plain.Count(s.CriticalItems),
		plain.Count(s.Up.MaxDepth), fixed(s.BaselineMaxDepth, 1), fixed(s.Up.MaxDepthRatio, 2))
}
