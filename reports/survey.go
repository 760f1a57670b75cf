package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// These limits keep the page small, whatever the size of the result.
const (
	maxUnusual  = 100 // rows in the table of unusual series
	maxSkipped  = 300 // rows in the table of skipped series
	maxNotes    = 100 // different warnings
	maxChannels = 60  // rows in a figure by channel
	maxCloseUps = 9   // series with figures of their own; figureFile allows one digit
)

// A survey holds what the page needs from series.parquet. It is made in one pass.
type survey struct {
	datasets []*group       // in the order of the run's datasets
	channels []*group       // a group for each channel name in each dataset, in order of appearance
	unusual  []stats.Series // the series that are furthest from a random walk, the furthest first
	notes    notes

	// pickedRows has a key for each picked exhibit. The value is the exhibit's row, or nil
	// if the table has no such row.
	pickedRows map[exhibit.Entry]*stats.Series
}

// A group holds the series of a dataset, or of one channel of a dataset.
type group struct {
	label  string
	series []*measures
}

// measures holds the plotted columns of a series' up-tree. The page keeps these numbers for
// every series, so they are float32 to save memory.
type measures struct {
	items, depth                    float32
	criticalFraction, depthRatio    float32
	meanIn, meanMid                 float32
	longestInRatio, longestMidRatio float32
}

func measuresOf(s *stats.Series) *measures {
	return &measures{
		items:            float32(s.Items),
		depth:            float32(s.Up.MaxDepth),
		criticalFraction: float32(s.CriticalFraction),
		depthRatio:       float32(s.Up.MaxDepthRatio),
		meanIn:           float32(s.Up.MeanInTrail),
		meanMid:          float32(s.Up.MeanMidTrail),
		longestInRatio:   float32(s.Up.LongestInRatio),
		longestMidRatio:  float32(s.Up.LongestMidRatio),
	}
}

// newSurvey reads series.parquet, and keeps the rows of the picks among other things.
func newSurvey(r *stats.Results, picks []exhibit.Pick) (*survey, error) {
	s := &survey{pickedRows: make(map[exhibit.Entry]*stats.Series)}
	for _, p := range picks {
		s.pickedRows[p.Entry] = nil
	}
	type channelKey struct{ dataset, name string }
	channels := make(map[channelKey]*group)
	datasets := make(map[string]*group)
	for _, d := range r.Run.Datasets {
		datasets[d.Name] = &group{label: d.Name}
		s.datasets = append(s.datasets, datasets[d.Name])
	}
	for row, err := range r.Series() {
		if err != nil {
			return nil, err
		}
		dataset := datasets[row.Dataset]
		if dataset == nil {
			return nil, fmt.Errorf("%s: a series is of dataset %q, which the summary does not have", r.Dir, row.Dataset)
		}
		key := channelKey{row.Dataset, channelName(row.Channel, row.ChannelIndex)}
		channel := channels[key]
		if channel == nil {
			channel = &group{label: key.name}
			if len(datasets) > 1 {
				channel.label = key.dataset + ": " + key.name
			}
			channels[key] = channel
			s.channels = append(s.channels, channel)
		}
		m := measuresOf(&row)
		dataset.series = append(dataset.series, m)
		channel.series = append(channel.series, m)
		s.rank(&row)
		s.notes.add(&row)
		s.keepIfPicked(&row)
	}
	s.poolRareChannels()
	return s, nil
}

// keepIfPicked keeps a copy of row if one of the picked exhibits belongs to it.
func (s *survey) keepIfPicked(row *stats.Series) {
	entry := exhibit.Entry{
		Dataset:       row.Dataset,
		Record:        row.Record,
		ChannelIndex:  row.ChannelIndex,
		CriticalItems: row.CriticalItems,
		DepthRatio:    row.Up.MaxDepthRatio,
	}
	if _, ok := s.pickedRows[entry]; ok {
		s.pickedRows[entry] = new(*row)
	}
}

// rank inserts row into s.unusual if it is among the series furthest from a random walk.
func (s *survey) rank(row *stats.Series) {
	distance := math.Abs(row.Up.MaxDepthZ)
	at := len(s.unusual)
	// cmp.Less orders NaN below every number, so a series without a z-score comes last.
	for at > 0 && cmp.Less(math.Abs(s.unusual[at-1].Up.MaxDepthZ), distance) {
		at--
	}
	if at >= maxUnusual {
		return
	}
	kept := s.unusual[:min(len(s.unusual), maxUnusual-1)]
	s.unusual = slices.Insert(kept, at, *row)
}

// poolRareChannels merges the channels that have the fewest series into one group, so that
// there are at most maxChannels groups.
func (s *survey) poolRareChannels() {
	if len(s.channels) <= maxChannels {
		return
	}
	bySize := slices.Clone(s.channels)
	slices.SortStableFunc(bySize, func(a, b *group) int { return cmp.Compare(len(b.series), len(a.series)) })
	common, rare := bySize[:maxChannels-1], bySize[maxChannels-1:]
	others := &group{label: plain.Count(len(rare)) + " other channels"}
	for _, g := range rare {
		others.series = append(others.series, g.series...)
	}
	s.channels = slices.DeleteFunc(s.channels, func(g *group) bool { return !slices.Contains(common, g) })
	s.channels = append(s.channels, others)
}

// notes holds the first maxNotes different warnings about the series.
type notes struct {
	Rows   []*warning
	Series int  // the number of series that have any warning
	More   bool // there are more warnings than Rows holds
	byText map[string]*warning
}

// A warning is one line of the notes column, with the number of series that have it.
type warning struct {
	Text, FirstRecord string
	Series            int
}

// add counts the warnings of a series.
func (n *notes) add(row *stats.Series) {
	if row.Notes == "" {
		return
	}
	n.Series++
	if n.byText == nil {
		n.byText = map[string]*warning{}
	}
	for text := range strings.SplitSeq(row.Notes, "\n") {
		switch known := n.byText[text]; {
		case known != nil:
			known.Series++
		case len(n.Rows) < maxNotes:
			n.byText[text] = &warning{Text: text, FirstRecord: row.Record, Series: 1}
			n.Rows = append(n.Rows, n.byText[text])
		default:
			n.More = true
		}
	}
}

// omissions holds what the page needs from skipped.parquet.
type omissions struct {
	Reasons []reasonCount
	Rows    []stats.Skipped // at most maxSkipped rows, with the failures first
	Total   int             // the number of all rows
	Failed  int             // the number of rows that are failures
}

// A reasonCount is the number of inputs or series of a dataset that have no result for
// the same reason.
type reasonCount struct {
	Dataset, Reason string
	Failed          bool
	Count           int
}

// count adds a row to the totals.
func (o *omissions) count(row *stats.Skipped) {
	o.Total++
	if row.Failed {
		o.Failed++
	}
	for i, c := range o.Reasons {
		if c.Dataset == row.Dataset && c.Reason == row.Reason && c.Failed == row.Failed {
			o.Reasons[i].Count++
			return
		}
	}
	o.Reasons = append(o.Reasons, reasonCount{Dataset: row.Dataset, Reason: row.Reason, Failed: row.Failed, Count: 1})
}

// readOmissions reads skipped.parquet in one pass.
func readOmissions(r *stats.Results) (omissions, error) {
	var o omissions
	var failed, ruledOut []stats.Skipped
	for row, err := range r.Skipped() {
		if err != nil {
			return o, err
		}
		o.count(&row)
		list := &ruledOut
		if row.Failed {
			list = &failed
		}
		if len(*list) < maxSkipped {
			*list = append(*list, row)
		}
	}
	o.Rows = slices.Concat(failed, ruledOut)[:min(o.Total, maxSkipped)]
	return o, nil
}
