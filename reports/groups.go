package reports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
)

// measures holds the numbers by which groups of series are compared. The survey keeps them
// for every series, so they are float32 to save memory.
type measures struct {
	recording int32 // It is the same for all channels and epochs of one recording.

	// These describe the up-tree.
	items, depth, bananas           float32
	criticalFraction, depthRatio    float32
	meanIn, meanMid                 float32
	longestIn, longestMid           float32
	longestInRatio, longestMidRatio float32

	// These describe the cycles.
	periodSamples, periodSeconds float32
	variation, confidence        float32
	hasCycles, inDoubt           bool

	peaks *peakTotals // It is nil if the series has no peaks.
}

// measuresOf returns the measures of a row, without its recording and its peaks.
func measuresOf(s *seriesRow) *measures {
	return &measures{
		items:            float32(s.Items),
		depth:            float32(s.Up.MaxDepth),
		bananas:          float32(s.Up.Bananas),
		criticalFraction: float32(s.CriticalFraction),
		depthRatio:       float32(s.Up.MaxDepthRatio),
		meanIn:           float32(s.Up.MeanInTrail),
		meanMid:          float32(s.Up.MeanMidTrail),
		longestIn:        float32(s.Up.LongestInTrail),
		longestMid:       float32(s.Up.LongestMidTrail),
		longestInRatio:   float32(s.Up.LongestInRatio),
		longestMidRatio:  float32(s.Up.LongestMidRatio),
		periodSamples:    float32(s.PeriodSamples),
		periodSeconds:    float32(s.PeriodSeconds),
		variation:        float32(s.PeriodCV),
		confidence:       float32(s.CycleConfidence),
		hasCycles:        s.cycleCount() > 0,
		inDoubt:          hasDoubtfulCycles(s),
	}
}

// A group holds the series of a dataset, of a channel or of a label.
type group struct {
	label  string
	series []*measures
	isRest bool // The series have no label, or are pooled from several groups.
}

// recordings returns the number of recordings that the series of the group come from.
func (g *group) recordings() int {
	seen := map[int32]bool{}
	for _, m := range g.series {
		seen[m.recording] = true
	}
	return len(seen)
}

// values returns the finite values that a part has in the group, in ascending order.
func (g *group) values(valueOf part) []float64 {
	values := make([]float64, 0, len(g.series))
	for _, m := range g.series {
		if v := float64(valueOf(m)); numeric.IsFinite(v) {
			values = append(values, v)
		}
	}
	slices.Sort(values)
	return values
}

func (g *group) median(valueOf part) float64 { return numeric.Quantile(g.values(valueOf), 0.5) }

// A grouping sorts the series of each dataset into groups by a name. The zero grouping is empty.
type grouping struct {
	keys   []groupKey // in order of appearance
	series map[groupKey][]*measures
}

type groupKey struct{ dataset, name string }

func (g *grouping) add(dataset, name string, m *measures) {
	if g.series == nil {
		g.series = map[groupKey][]*measures{}
	}
	key := groupKey{dataset, name}
	series, known := g.series[key]
	if !known {
		g.keys = append(g.keys, key)
	}
	g.series[key] = append(series, m)
}

// groups returns the groups of some keys, which must be ordered by dataset. If the keys
// are of several datasets, the label of each group names its dataset.
func (g *grouping) groups(keys []groupKey) []*group {
	groups := make([]*group, len(keys))
	for i, key := range keys {
		groups[i] = &group{label: cmp.Or(key.name, "(no label)"), series: g.series[key], isRest: key.name == ""}
		if keys[0].dataset != keys[len(keys)-1].dataset {
			groups[i].label = key.dataset + ": " + groups[i].label
		}
	}
	return groups
}

// byChannel returns at most limit groups: one for each channel name in each dataset.
func (s *survey) byChannel(limit int) []*group {
	return poolSmallest(s.channels.groups(s.channels.keys), limit, "channels")
}

// byLabel returns a group for each label, in the order of their names. The series without
// a label come last in their dataset, and a dataset that has no labels is left out.
func (s *survey) byLabel() []*group {
	labelled := map[string]bool{}
	for _, key := range s.labels.keys {
		labelled[key.dataset] = labelled[key.dataset] || key.name != ""
	}
	keys := slices.DeleteFunc(slices.Clone(s.labels.keys), func(key groupKey) bool { return !labelled[key.dataset] })
	slices.SortFunc(keys, func(a, b groupKey) int {
		return cmp.Or(
			cmp.Compare(a.dataset, b.dataset),
			cmp.Compare(numeric.Bit(a.name == ""), numeric.Bit(b.name == "")),
			compareNames(a.name, b.name),
		)
	})
	return poolSmallest(s.labels.groups(keys), maxGroups, "labels")
}

// compareNames orders names by their bytes, except that "class 2" comes before "class 10".
func compareNames(a, b string) int {
	const digits = "0123456789"
	stemA, stemB := strings.TrimRight(a, digits), strings.TrimRight(b, digits)
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}

// poolSmallest merges the groups that have the fewest series into one last group, so that
// there are at most limit groups. The plural says what the groups are.
func poolSmallest(groups []*group, limit int, plural string) []*group {
	if len(groups) <= limit {
		return groups
	}
	bySize := slices.Clone(groups)
	slices.SortStableFunc(bySize, func(a, b *group) int { return cmp.Compare(len(b.series), len(a.series)) })
	large, small := bySize[:limit-1], bySize[limit-1:]
	others := &group{label: plain.Count(len(small)) + " other " + plural, isRest: true}
	for _, g := range small {
		others.series = append(others.series, g.series...)
	}
	kept := slices.DeleteFunc(groups, func(g *group) bool { return !slices.Contains(large, g) })
	return append(kept, others)
}

// A comparison is a list of groups that stand side by side in a table or a figure.
type comparison struct {
	by     string // "dataset", "channel" or "label"
	groups []*group
}

// byDataset compares the datasets that have any series.
func (s *survey) byDataset() comparison {
	isEmpty := func(g *group) bool { return len(g.series) == 0 }
	return comparison{"dataset", slices.DeleteFunc(slices.Clone(s.datasets), isEmpty)}
}

// comparisons returns the ways in which cycles and peaks are summed up: by channel, or by
// dataset if no two series have the same channel, and also by label if there are labels.
func (s *survey) comparisons() []comparison {
	if len(s.all) <= 1 {
		return nil
	}
	list := []comparison{{"channel", s.byChannel(maxGroups)}}
	if len(s.channels.keys) == len(s.all) {
		list[0] = s.byDataset()
	}
	if labels := s.byLabel(); len(labels) > 0 {
		list = append(list, comparison{"label", labels})
	}
	return list
}

// table returns a table with a row for each group. Its first columns have the group's name
// and the number of its recordings, and the function cells fills the given columns.
func (c comparison) table(subject string, columns []columnGroup, cells func(*group) []string) *table {
	leading := []columnGroup{{"", []string{c.by}}, {"", []string{"recordings"}}}
	t := &table{Title: subject + " by " + c.by, NameColumns: 1, Groups: append(leading, columns...)}
	for _, g := range c.groups {
		t.Rows = append(t.Rows, append([]string{g.label, plain.Count(g.recordings())}, cells(g)...))
	}
	return t
}
