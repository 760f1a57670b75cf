// Package query goes on from the diagrams that a result folder has stored, to vectors
// and to distances. It selects the series, reads their pairs within a limit of memory,
// and shares the work among processors. Package stats writes the numbers as tables.
package query

import (
	"slices"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// Options say which series a query takes, and how it works.
type Options struct {
	Dir                   string // The result folder, for messages.
	SeriesPath, PairsPath string

	Channels string // "all", "first", or names and indices between commas.
	AllPairs bool   // The relative and the essential pairs count too.
	Workers  int
	Memory   int64 // In bytes, or 0 for no limit.

	// These are called by one goroutine at a time. Progress may be nil.
	Progress   func(stage string, done, total int)
	Note, Warn func(error)
}

// A Key names a series.
type Key struct {
	Dataset      string `column:"dataset"`
	Record       string `column:"record"`
	ChannelIndex int    `column:"channel_index"`
	Channel      string `column:"channel"`
}

// A Series is what a query reads of a row of series.parquet.
type Series struct {
	Key
	Unit  string `column:"unit,nullable"`
	Group string `column:"group,nullable" added:"2026-12"`
	Label string `column:"label,nullable" added:"2026-12"`
}

// A Query is a selection of the series of a result.
type Query struct {
	// Series are the selected series, in the order of the tables.
	Series []Series

	opt    Options
	units  []string // The distinct units of the series.
	unitOf []int    // For each series, the position of its unit in units.
	absent []string // The words of Options.Channels that have named no series so far.

	mu    sync.Mutex
	stage string
	done  int
}

// New selects the series of a query.
func New(opt Options) (*Query, error) {
	choice, err := selection.Parse(opt.Channels)
	if err != nil {
		return nil, err
	}
	q := &Query{opt: opt, absent: slices.Clone(choice.List)}
	var record []Series
	for s, err := range columnar.Read[Series](opt.SeriesPath) {
		if err != nil {
			return nil, err
		}
		if len(record) > 0 && recordOf(s.Key) != recordOf(record[0].Key) {
			q.selectFrom(record, choice)
			record = record[:0]
		}
		record = append(record, s)
	}
	q.selectFrom(record, choice)
	if len(q.Series) == 0 {
		return nil, plain.Errorf("%s has no series for {channels %s}", plain.Line(opt.Dir), opt.Channels)
	}
	for _, word := range q.absent {
		opt.Warn(plain.Errorf("{channels} names %q, and no series of the result has that name or index", word))
	}
	return q, nil
}

// selectFrom adds the chosen series of one record to the query.
func (q *Query) selectFrom(record []Series, choice selection.Channels) {
	var header recording.Header
	byIndex := map[int]Series{}
	for _, s := range record {
		header.Channels = append(header.Channels, recording.Channel{Index: s.ChannelIndex, Name: s.Channel})
		byIndex[s.ChannelIndex] = s
	}
	chosen, absent := choice.Candidates(header)
	q.absent = slices.DeleteFunc(q.absent, func(word string) bool { return !slices.Contains(absent, word) })
	for _, c := range chosen {
		s := byIndex[c.Index]
		q.Series = append(q.Series, s)
		q.unitOf = append(q.unitOf, q.addUnit(s.Unit))
	}
}

// warnOfEmpty reports how many of the series have an empty diagram, if any has.
func (q *Query) warnOfEmpty(count int) {
	if count == 0 {
		return
	}
	pairs := "ordinary pairs"
	if q.opt.AllPairs {
		pairs = "pairs"
	}
	q.opt.Warn(plain.Errorf("%s of %s no %s", plain.Count(count), plain.Noun(len(q.Series), "series has", "series have"), pairs))
}

// advance counts one more of the total parts of a stage as done.
func (q *Query) advance(stage string, total int) {
	if q.opt.Progress == nil {
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if stage != q.stage {
		q.stage, q.done = stage, 0
	}
	q.done++
	q.opt.Progress(stage, q.done, total)
}
