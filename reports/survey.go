package reports

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"sort"
	"sync"
	"weak"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/cycles"
)

// These limits keep the reports small, whatever the size of the result.
const (
	maxUnusual  = 100 // rows in the table of unusual series
	maxListed   = 300 // rows in a table of the cycles or the peaks of each series
	maxSkipped  = 300 // rows in the table of skipped series
	maxRemarks  = 100 // different warnings, and different notes
	maxChannels = 60  // rows in a figure of the trees by channel
	maxGroups   = 20  // rows in any other comparison of channels or labels
	maxCloseUps = 9   // series with figures of their own, in each section
)

// A survey holds what the reports need from series.parquet, peaks.parquet and the exhibits.
// It is made in one pass over each, and does not change afterwards.
type survey struct {
	all      []*measures // in the order of the table
	datasets []*group    // in the order of the run's datasets
	channels grouping    // by the name of the channel
	labels   grouping    // by label, the empty label included

	recordings    int32     // the number of recordings
	lastRecording [2]string // the dataset and the name of the last of them

	marks map[cycles.Mark]int // the number of series that have each kind of mark

	unusual  ranking // the furthest from a random walk first
	doubtful ranking // the lowest confidence in the cycles first
	first    ranking // in the order of the table

	warnings, notes remarks

	picks       []pick
	exhibitsErr error // It concerns only the page, which alone has close-ups.
}

// A pick is a series that has an exhibit.
type pick struct {
	exhibit.Pick
	row         *seriesRow
	prominences *chart.Course
}

// surveys holds the survey of each result that is still in use. A run writes its tables,
// its page and its text one after the other, and they share one survey.
var surveys sync.Map // from weak.Pointer[stats.Results] to *sharedSurvey

// A sharedSurvey is made by the first goroutine that asks for it.
type sharedSurvey struct {
	once   sync.Once
	survey *survey
	err    error
}

// surveyOf returns the survey of a result, and makes it on the first call.
func surveyOf(r *stats.Results) (*survey, error) {
	key := weak.Make(r)
	entry, _ := surveys.LoadOrStore(key, new(sharedSurvey))
	shared := entry.(*sharedSurvey)
	shared.once.Do(func() {
		runtime.AddCleanup(r, surveys.Delete, any(key))
		shared.survey, shared.err = newSurvey(r)
	})
	return shared.survey, shared.err
}

func newSurvey(r *stats.Results) (*survey, error) {
	s := &survey{unusual: ranking{limit: maxUnusual}, doubtful: ranking{limit: maxListed}, first: ranking{limit: maxListed}}
	s.marks = map[cycles.Mark]int{}
	datasets := make(map[string]*group)
	for _, d := range r.Run.Datasets {
		// A figure may be used without the page, so its labels tell synthetic data too.
		datasets[d.Name] = &group{label: d.Name + textIf(d.Synthetic, " (synthetic)")}
		s.datasets = append(s.datasets, datasets[d.Name])
	}
	courses := s.loadPicks(r)
	var peaks map[seriesID]*peakTotals
	if r.Run.Settings.Peaks {
		var err error
		if peaks, err = readPeaks(r, courses); err != nil {
			return nil, err
		}
	}
	row := new(seriesRow)
	for columns, err := range readColumns[seriesColumns](r, seriesTable) {
		if err != nil {
			return nil, err
		}
		*row = seriesRow{seriesColumns: columns}
		m := measuresOf(row)
		if m.peaks = peaks[row.id()]; m.peaks != nil {
			m.peaks.unit = row.Unit
			row.peaks = *m.peaks
		}
		dataset := datasets[row.Dataset]
		if dataset == nil {
			return nil, fmt.Errorf("%s: a series is of dataset %q, which the summary does not have", r.Dir, row.Dataset)
		}
		dataset.series = append(dataset.series, m)
		s.add(row, m)
	}
	s.picks = slices.DeleteFunc(s.picks, func(p pick) bool { return p.row == nil })
	return s, nil
}

// loadPicks reads the exhibits, and returns the empty courses of their prominences.
func (s *survey) loadPicks(r *stats.Results) map[seriesID]*chart.Course {
	var keeper exhibit.Keeper
	s.exhibitsErr = keeper.Load(filepath.Join(r.Dir, exhibit.FileName))
	courses := map[seriesID]*chart.Course{}
	for _, p := range keeper.Picks() {
		kept := pick{Pick: p, prominences: new(chart.Course)}
		s.picks = append(s.picks, kept)
		courses[kept.id()] = kept.prominences
	}
	return courses
}

// add counts a series. It copies what it keeps of the row.
func (s *survey) add(row *seriesRow, m *measures) {
	// The rows are ordered by record, so the epochs of a recording follow one another.
	if recording := [2]string{row.Dataset, row.recording()}; recording != s.lastRecording {
		s.lastRecording = recording
		s.recordings++
	}
	m.recording = s.recordings
	s.all = append(s.all, m)
	if m.hasCycles {
		s.marks[cycles.Mark(row.CycleMark)]++
	}
	s.channels.add(row.Dataset, channelName(row.Channel, row.ChannelIndex), m)
	s.labels.add(row.Dataset, row.Label, m)

	s.unusual.add(row, math.Abs(row.Up.MaxDepthZ))
	s.doubtful.add(row, -row.CycleConfidence)
	s.first.add(row, 0)

	warnings, notes := splitRemarks(row)
	s.warnings.add(row.Record, warnings)
	s.notes.add(row.Record, notes)

	for i := range s.picks {
		if p := &s.picks[i]; p.belongsTo(row) {
			p.row = new(*row)
		}
	}
}

func (p *pick) id() seriesID { return seriesID{p.Dataset, p.Record, p.ChannelIndex} }

// belongsTo reports whether the exhibit was made of the series that gave the row.
func (p *pick) belongsTo(row *seriesRow) bool {
	return p.CriticalItems == row.CriticalItems && p.DepthRatio == row.Up.MaxDepthRatio && p.id() == row.id()
}

// A ranking keeps the rows that have the highest scores, the highest first. In a tie the
// earlier row comes first, and a score of NaN is below every number.
type ranking struct {
	limit  int
	rows   []*seriesRow
	scores []float64
}

// add inserts a copy of row, if its score is high enough.
func (r *ranking) add(row *seriesRow, score float64) {
	at := sort.Search(len(r.scores), func(i int) bool { return cmp.Less(r.scores[i], score) })
	if at >= r.limit {
		return
	}
	kept := min(len(r.rows), r.limit-1)
	r.rows = slices.Insert(r.rows[:kept], at, new(*row))
	r.scores = slices.Insert(r.scores[:kept], at, score)
}
