package stats

import (
	"cmp"
	"math"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// measure returns the series' row. It stores what the report needs to draw the series,
// if that might show it.
func (s *subject) measure() (Series, error) {
	survey, meter := &s.space.survey, &s.space.meter
	s.gauge.expect(s.measuresEnd() / 4)
	if err := survey.Reset(s.channel, s.analyzer.Settings.ties()); err != nil {
		return Series{}, err
	}
	switch survey.Items {
	case 0:
		return Series{}, problem.Errorf(recording.AllMissing, "%s, all missing", plain.Noun(survey.Samples, "sample", "samples"))
	case 1:
		return Series{}, problem.Errorf(recording.Constant, "every sample is %g", survey.Min)
	}
	if err := s.checkMemory(0); err != nil {
		return Series{}, err
	}

	// Few series are shown, so most fill no grids. But the first always is, and one that
	// is read in blocks is not worth a second pass to find out.
	var grids [2]*exhibit.Grid
	if s.Samples == nil || !s.analyzer.exhibits.Has(s.Key.Dataset) {
		grids = s.newGrids()
	}
	meter.Quantiles = s.analyzer.Settings.Quantiles
	meter.reset()
	s.gauge.expect(s.measuresEnd())
	shapes, unpaired, err := s.sweep(meter, grids)
	if err := cmp.Or(err, s.checkMemory(unpaired)); err != nil {
		return Series{}, err
	}
	row := meter.row(survey, shapes)
	row.Key, row.Unit, row.Group, row.Label = s.Key, s.Unit, s.Group, s.Label
	row.SampleRate = cmp.Or(s.rate, math.NaN())
	if s.analyzer.Settings.Cycles {
		if row.Rhythm, err = s.findCycles(); err != nil {
			return Series{}, err
		}
	}
	return row, s.offer(&row, grids)
}

// measuresEnd is the share of the work that is done once the series has its row.
func (s *subject) measuresEnd() float64 {
	if s.windows.Length > 0 || s.analyzer.Settings.Diagrams {
		return 0.3
	}
	return 1
}

func (s *subject) newGrids() [2]*exhibit.Grid {
	return [2]*exhibit.Grid{exhibit.NewGrid(&s.space.survey), exhibit.NewGrid(&s.space.survey)}
}

// offer stores the series' exhibit if it takes a lead. The grids may be nil.
func (s *subject) offer(row *Series, grids [2]*exhibit.Grid) error {
	entry := exhibit.Entry{
		Dataset: row.Dataset, Record: row.Record, ChannelIndex: row.ChannelIndex,
		CriticalItems: row.CriticalItems, DepthRatio: row.Up.MaxDepthRatio,
	}
	if !s.analyzer.exhibits.Wants(entry) {
		return nil
	}
	if grids[0] == nil {
		grids = s.newGrids()
		if _, _, err := s.sweep(nil, grids); err != nil {
			return err
		}
	}
	captured, err := exhibit.Capture(entry, s.from, &s.channel, &s.space.survey, grids)
	if err != nil {
		return err
	}
	if data := s.analyzer.exhibits.Offer(captured); data != nil {
		return s.Store(Block{Table: exhibit.FileName, Rows: 1, Data: data})
	}
	return nil
}
