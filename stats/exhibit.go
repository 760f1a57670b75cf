package stats

import (
	"context"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/stats/cycles"
)

// storeExhibit stores what the report needs to draw the series, if the report might show it.
func (j *seriesJob) storeExhibit(ctx context.Context, row *Series) error {
	entry := j.exhibitEntry(row)
	if !j.analyzer.exhibits.Wants(entry) {
		return nil
	}
	captured, err := j.series.Exhibit(ctx, entry, j.from)
	if err != nil {
		return err
	}
	if j.analyzer.Settings.Cycles {
		if captured.CycleStrip, err = j.cycleStrip(ctx); err != nil {
			return err
		}
	}
	if j.analyzer.Settings.Peaks {
		if captured.PeakStrip, err = j.peakStrip(ctx); err != nil {
			return err
		}
	}
	data := j.analyzer.exhibits.Offer(captured)
	if data == nil { // Another series has taken the lead in the meantime.
		return nil
	}
	return j.Store(Block{Table: exhibit.FileName, Rows: 1, Data: data})
}

// exhibitEntry returns the numbers by which the series competes for a place in the report.
func (j *seriesJob) exhibitEntry(row *Series) exhibit.Entry {
	entry := exhibit.Entry{
		Dataset: row.Dataset, Record: row.Record, ChannelIndex: row.ChannelIndex,
		CriticalItems: row.CriticalItems, DepthRatio: row.Up.MaxDepthRatio,
		Peaks: j.analyzer.Settings.Peaks,
	}
	if !j.analyzer.Settings.Cycles {
		return entry
	}
	entry.Confidence = row.CycleConfidence
	switch {
	case len(j.cycles) == 0:
		entry.Cycles = exhibit.NotFound
	case cycles.Result{Confidence: row.CycleConfidence}.InDoubt():
		entry.Cycles = exhibit.InDoubt
	default:
		entry.Cycles = exhibit.Clear
	}
	return entry
}

func (j *seriesJob) cycleStrip(ctx context.Context) (*exhibit.Strip, error) {
	values, err := j.series.Values(ctx)
	if err != nil {
		return nil, err
	}
	marks := make([]int, len(j.cycles))
	for i, c := range j.cycles {
		marks[i] = c.Peak
	}
	return exhibit.NewStrip(values, marks, j.from), nil
}

func (j *seriesJob) peakStrip(ctx context.Context) (*exhibit.Strip, error) {
	values, found, err := j.findPeaks(ctx)
	if err != nil {
		return nil, err
	}
	marks := make([]int, len(found))
	for i, p := range found {
		marks[i] = p.Index
	}
	return exhibit.NewStrip(values, marks, j.from), nil
}
