package pamap2

import (
	"context"
	"fmt"
	"math"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// transient is the number of the time between two activities. The dataset's authors
// advise leaving it out of any analysis, so it is no event.
const transient = 0

// activityNames has the name of each activity, as the dataset's description gives it.
var activityNames = map[float64]string{
	1: "lying", 2: "sitting", 3: "standing", 4: "walking", 5: "running", 6: "cycling",
	7: "Nordic walking", 9: "watching TV", 10: "computer work", 11: "car driving",
	12: "ascending stairs", 13: "descending stairs", 16: "vacuum cleaning", 17: "ironing",
	18: "folding laundry", 19: "house cleaning", 20: "playing soccer", 24: "rope jumping",
}

// Events implements [events.Annotated]. Each run of rows with one activity is an event.
func (r *record) Events(ctx context.Context, annotator string) ([]events.Event, error) {
	if err := events.CheckNoAnnotator(annotator); err != nil {
		return nil, err
	}
	stream, err := text.Open(r.path, r.opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()

	quiet := r.opt // Read gives the warnings about the log.
	quiet.Note, quiet.Warn = nil, nil
	s := scanner{Lines: stream.Lines(ctx, quiet), opt: quiet}
	var runs activityRuns
	for s.next() {
		activity := s.row[activityColumn]
		if activity != math.Trunc(activity) {
			return nil, bulk.Corruptf("line %d: the activity is not a whole number", s.Number)
		}
		if err := runs.switchTo(activity, int64(s.rows-1)); err != nil {
			return nil, err
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if err := runs.switchTo(transient, int64(s.rows)); err != nil {
		return nil, err
	}
	return runs.ended.Sorted(), nil
}

// activityRuns collects the runs of rows that have one activity.
type activityRuns struct {
	ended    events.List
	activity float64 // of the current run
	start    int64   // the index of the first row of the current run
}

// switchTo ends the current run before the given row, unless the activity stays the same.
func (a *activityRuns) switchTo(activity float64, row int64) error {
	if activity == a.activity {
		return nil
	}
	previous, start := a.activity, a.start
	a.activity, a.start = activity, row
	if previous == transient {
		return nil
	}
	name, known := activityNames[previous]
	if !known {
		name = fmt.Sprintf("activity %g", previous)
	}
	return a.ended.Add(events.Event{Start: events.Index(start), End: events.Index(row), Label: name})
}
