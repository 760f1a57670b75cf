package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
)

// These limits keep the page small whatever the size of the result.
const (
	mostUnusual  = 100
	mostSkipped  = 300
	mostNotes    = 100
	mostChannels = 60
	mostExhibits = 9
)

// A survey is what one pass over series.parquet keeps for the page.
type survey struct {
	datasets []*group // in the order of the run's
	channels []*group // of each dataset, in order of appearance
	unusual  []stats.Series
	notes    notes
	shown    map[exhibit.Entry]*stats.Series // the rows of the exhibits; nil if there is none
}

// A group is the series of a dataset, or of one of its channels.
type group struct {
	label  string
	series []*measures
}

// measures are the columns of a series' up-tree that are plotted.
type measures struct {
	items, depth, z                 float32
	criticalFraction, depthRatio    float32
	meanIn, meanMid                 float32
	longestInRatio, longestMidRatio float32
}

func measuresOf(s *stats.Series) *measures {
	return &measures{
		float32(s.Items), float32(s.Up.MaxDepth), float32(s.Up.MaxDepthZ),
		float32(s.CriticalFraction), float32(s.Up.MaxDepthRatio),
		float32(s.Up.MeanInTrail), float32(s.Up.MeanMidTrail),
		float32(s.Up.LongestInRatio), float32(s.Up.LongestMidRatio),
	}
}

func newSurvey(r *stats.Results, picks []exhibit.Pick) (*survey, error) {
	s := &survey{shown: make(map[exhibit.Entry]*stats.Series)}
	for _, p := range picks {
		s.shown[p.Entry] = nil
	}
	datasets, channels := make(map[string]*group), make(map[[2]string]*group)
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
		key := [2]string{row.Dataset, channelName(row.Channel, row.ChannelIndex)}
		if channels[key] == nil {
			channels[key] = &group{label: key[1]}
			if len(datasets) > 1 {
				channels[key].label = key[0] + ": " + key[1]
			}
			s.channels = append(s.channels, channels[key])
		}
		m := measuresOf(&row)
		dataset.series, channels[key].series = append(dataset.series, m), append(channels[key].series, m)
		s.rank(&row)
		s.notes.add(&row)
		entry := exhibit.Entry{
			Dataset: row.Dataset, Record: row.Record, ChannelIndex: row.ChannelIndex,
			CriticalItems: row.CriticalItems, DepthRatio: row.Up.MaxDepthRatio,
		}
		if _, ok := s.shown[entry]; ok {
			s.shown[entry] = new(row)
		}
	}
	s.poolRareChannels()
	return s, nil
}

// rank keeps row if it is among the furthest from a random walk so far.
func (s *survey) rank(row *stats.Series) {
	at := len(s.unusual)
	for at > 0 && cmp.Less(math.Abs(s.unusual[at-1].Up.MaxDepthZ), math.Abs(row.Up.MaxDepthZ)) { // NaN is least
		at--
	}
	if at < mostUnusual {
		s.unusual = slices.Insert(s.unusual[:min(len(s.unusual), mostUnusual-1)], at, *row)
	}
}

// poolRareChannels makes one group of those channels for which there is no room.
func (s *survey) poolRareChannels() {
	if len(s.channels) <= mostChannels {
		return
	}
	bySize := slices.Clone(s.channels)
	slices.SortStableFunc(bySize, func(a, b *group) int { return cmp.Compare(len(b.series), len(a.series)) })
	common, rare := bySize[:mostChannels-1], bySize[mostChannels-1:]
	others := &group{label: plain.Count(len(rare)) + " other channels"}
	for _, g := range rare {
		others.series = append(others.series, g.series...)
	}
	s.channels = append(slices.DeleteFunc(s.channels, func(g *group) bool { return !slices.Contains(common, g) }), others)
}

// band counts the series below the random-walk band and above it, and gives the
// factor by which a depth typically differs from a walk's, either way.
func (g *group) band() (below, above int, factor float64) {
	var logs float64
	for _, m := range g.series {
		switch {
		case m.z < -chart.BandWidth:
			below++
		case m.z > chart.BandWidth:
			above++
		}
		logs += math.Abs(math.Log(float64(m.depthRatio)))
	}
	return below, above, math.Exp(logs / float64(len(g.series)))
}

// longestTrails returns the geometric mean of the series' longest trails over a
// walk's, or NaN if walks of their lengths have none.
func (g *group) longestTrails() float64 {
	var logs, count float64
	for _, m := range g.series {
		if ratio := max(m.longestInRatio, m.longestMidRatio); ratio > 0 {
			logs, count = logs+math.Log(float64(ratio)), count+1
		}
	}
	return math.Exp(logs / count)
}

// notes are the first few warnings about the series, each once.
type notes struct {
	Rows   []*warning
	Series int // that have any
	More   bool
	byText map[string]*warning
}

type warning struct {
	Text, FirstRecord string
	Series            int
}

func (n *notes) add(row *stats.Series) {
	if row.Notes == "" {
		return
	}
	if n.Series++; n.byText == nil {
		n.byText = map[string]*warning{}
	}
	for text := range strings.SplitSeq(row.Notes, "\n") {
		switch known := n.byText[text]; {
		case known != nil:
			known.Series++
		case len(n.Rows) < mostNotes:
			n.byText[text] = &warning{text, row.Record, 1}
			n.Rows = append(n.Rows, n.byText[text])
		default:
			n.More = true
		}
	}
}

// omissions are what one pass over skipped.parquet keeps for the page.
type omissions struct {
	Reasons []reasonCount
	Rows    []stats.Skipped // the first few, failures before the others
	Total   int
	Failed  int
}

type reasonCount struct {
	Dataset, Reason string
	Failed          bool
	Count           int
}

func readOmissions(r *stats.Results) (omissions, error) {
	var o omissions
	var failed, ruledOut []stats.Skipped
	for row, err := range r.Skipped() {
		if err != nil {
			return o, err
		}
		i := slices.IndexFunc(o.Reasons, func(c reasonCount) bool {
			return c.Dataset == row.Dataset && c.Reason == row.Reason && c.Failed == row.Failed
		})
		if i < 0 {
			i, o.Reasons = len(o.Reasons), append(o.Reasons, reasonCount{row.Dataset, row.Reason, row.Failed, 0})
		}
		o.Reasons[i].Count++
		o.Total++
		list := &ruledOut
		if row.Failed {
			list = &failed
			o.Failed++
		}
		if len(*list) < mostSkipped {
			*list = append(*list, row)
		}
	}
	o.Rows = slices.Concat(failed, ruledOut)[:min(o.Total, mostSkipped)]
	return o, nil
}
