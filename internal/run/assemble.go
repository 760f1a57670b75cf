package run

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// misuses are the reasons for skipping a series that are the fault of the settings, if a
// run has no series to show. Each has the error with which such a run ends.
var misuses = map[recording.Reason]error{
	recording.NoChannel:    plain.Errorf("no results: the choice of channels leaves no series to analyze"),
	recording.NoSampleRate: plain.Errorf("no results: give {sample-rate}, or give lengths and positions in samples"),
	recording.ShortWindow:  plain.Errorf("no results: {window}, {step} and {epochs} must last one sample or more, and {period} must reach two"),
	recording.NoEvents:     plain.Errorf("no results: {events} gives no stretch of any recording"),
}

// An assembly copies rows from the log into the tables, in the order of the plan. It keeps
// up with the tasks as they finish, so that little is left to copy when the last is done.
type assembly struct {
	plan   *Plan
	log    *checkpoint.Log
	writer *stats.Writer

	finishing sync.Mutex
	records   []checkpoint.Ref // For each task, the place of its record once it is finished.

	// The other fields belong to the goroutine that holds copying.
	copying sync.Mutex
	next    int // The first task that has not been added.
	leader  int // The first task that has not been flushed.
	series  []pendingSeries
	skipped []stats.Skipped

	groups    map[string]bool // The names by which a table of events may call the groups so far.
	anySeries bool
	misuse    error
}

// A pendingSeries is a series that is yet to be copied.
type pendingSeries struct {
	record  string
	channel int
	at      checkpoint.Ref
	notes   remarks
}

// finish takes the record of a finished task. Unless another goroutine is copying, it then
// copies all that is ready.
func (a *assembly) finish(ctx context.Context, task int, record checkpoint.Ref) error {
	a.finishing.Lock()
	a.records[task] = record
	a.finishing.Unlock()
	if !a.copying.TryLock() {
		return nil
	}
	defer a.copying.Unlock()
	return a.copyReady(ctx)
}

func (a *assembly) recordOf(task int) checkpoint.Ref {
	a.finishing.Lock()
	defer a.finishing.Unlock()
	return a.records[task]
}

// copyReady copies the rows of the tasks before the first that is not finished.
func (a *assembly) copyReady(ctx context.Context) error {
	tasks := a.plan.tasks
	for a.next < len(tasks) {
		record := a.recordOf(a.next)
		if record == (checkpoint.Ref{}) {
			return nil
		}
		if err := a.add(tasks[a.next], record); err != nil {
			return err
		}
		a.next++

		// The name of a group or an epoch begins with the name of its file, so it can sort
		// after other files whose names also do. Such files are sorted together.
		if a.next < len(tasks) && tasks[a.next].extends(tasks[a.leader]) {
			continue
		}
		a.leader = a.next
		if err := a.flush(ctx); err != nil {
			return err
		}
	}
	return nil
}

// close copies the remaining rows once all tasks are finished, and completes the tables.
func (a *assembly) close(ctx context.Context, listener plain.Listener) error {
	if err := a.copyReady(ctx); err != nil {
		return err
	}
	a.plan.checkEventTable(a.groups, listener)

	// A shard may be left with nothing by chance, and the others need its tables.
	if !a.anySeries && a.misuse != nil && a.plan.run.Shard == nil {
		a.log.Abandon()
		return a.misuse
	}
	return a.writer.Close()
}

// checkEventTable warns of the rows of a table of events that have been of no use. The
// names of the groups in a file are known only once it has been read, so a run that has
// groups and has read only some of its files cannot tell which records are unknown.
func (p *Plan) checkEventTable(groups map[string]bool, listener plain.Listener) {
	table := p.events.table
	if table == nil {
		return
	}
	for _, warning := range table.Warnings {
		listener.Warn("", warning) // It names the file itself.
	}
	var warnings []error
	if len(groups) == 0 || len(p.tasks) == len(p.inputs) {
		warnings = append(warnings, table.Check(slices.AppendSeq(slices.Clone(p.inputs), maps.Keys(groups)))...)
	}
	if !table.NamesRecords() && len(p.inputs) > 1 {
		warnings = append(warnings, plain.Errorf("it has no column record, so all %s recordings get the same events", plain.Count(len(p.inputs))))
	}
	for _, warning := range warnings {
		listener.Warn(p.run.Settings.Events, warning)
	}
}

// extends reports whether the name of t begins with the name of other, in the same dataset.
func (t task) extends(other task) bool {
	return t.rules == other.rules && strings.HasPrefix(t.input.Name, other.input.Name)
}

// add takes the series and the skipped rows of a task.
func (a *assembly) add(t task, at checkpoint.Ref) error {
	entry, err := a.log.Get(at)
	if err != nil {
		return err
	}
	notes := map[checkpoint.Member][]checkpoint.Note{}
	for _, note := range entry.Record.Notes {
		notes[note.Of] = append(notes[note.Of], note)
	}
	for _, s := range entry.Record.Series {
		a.series = append(a.series, pendingSeries{recordOf(t.input.Name, s.Member), s.Channel, s.At, remarksOn(s.Member, notes)})
		if s.Group != "" && t.rules.events.table != nil {
			a.groups[s.Group] = true
			a.groups[recordName(t.input.Name, s.Group)] = true
		}
	}
	a.skipped = append(a.skipped, entry.Record.Skipped...)
	return nil
}

// remarks are the columns notes and warnings of a series.
type remarks struct{ all, warnings string }

// remarksOn returns the notes that concern a series, one a line. Those on the whole file
// come first, then those on its group, and then those on its epoch.
func remarksOn(series checkpoint.Member, notes map[checkpoint.Member][]checkpoint.Note) remarks {
	if len(notes) == 0 {
		return remarks{}
	}
	var all, warnings []string
	for _, about := range slices.Compact([]checkpoint.Member{{}, {Group: series.Group}, {Group: series.Group, Epoch: series.Epoch}}) {
		for _, channel := range []int{recording.AllChannels, series.Channel} {
			about.Channel = channel
			for _, note := range notes[about] {
				all = append(all, note.Text)
				if note.Kind == plain.Warning {
					warnings = append(warnings, note.Text)
				}
			}
		}
	}
	return remarks{strings.Join(all, "\n"), strings.Join(warnings, "\n")}
}

// flush sorts what has been added, and copies it into the tables.
func (a *assembly) flush(ctx context.Context) error {
	if len(a.series) > 0 { // The series are in the log in another order than that of their names.
		byPlace := func(x, y pendingSeries) int { return cmp.Compare(x.at.Offset, y.at.Offset) }
		if err := a.log.Prefetch(slices.MinFunc(a.series, byPlace).at, slices.MaxFunc(a.series, byPlace).at); err != nil {
			return err
		}
	}
	slices.SortFunc(a.series, func(x, y pendingSeries) int {
		return cmp.Or(strings.Compare(x.record, y.record), cmp.Compare(x.channel, y.channel))
	})
	for _, s := range a.series {
		if err := a.copySeries(ctx, s); err != nil {
			return err
		}
		a.anySeries = true
	}
	slices.SortStableFunc(a.skipped, func(x, y stats.Skipped) int { return strings.Compare(x.Record, y.Record) })
	for _, row := range a.skipped {
		if err := a.writer.Skip(&row); err != nil {
			return err
		}
		a.misuse = cmp.Or(a.misuse, misuses[recording.Reason(row.Reason)])
	}
	a.series, a.skipped = a.series[:0], a.skipped[:0]
	return nil
}

func (a *assembly) copySeries(ctx context.Context, s pendingSeries) error {
	entry, err := a.log.Get(s.at)
	if err != nil {
		return err
	}
	for _, at := range entry.Series.Blocks {
		part, err := a.log.Get(at)
		if err != nil {
			return err
		}
		if err := cmp.Or(ctx.Err(), a.writer.Append(part.Rows.Block)); err != nil {
			return err
		}
	}
	entry.Series.Row.Notes = s.notes.all
	entry.Series.Row.Warnings = s.notes.warnings
	return cmp.Or(ctx.Err(), a.writer.Add(&entry.Series.Row))
}
