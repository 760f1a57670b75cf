package run

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// An outcome is what has come of the series of one task. It is safe for
// concurrent use.
type outcome struct {
	mu      sync.Mutex
	series  map[checkpoint.Member]checkpoint.Ref
	skipped []skipped
	notes   map[checkpoint.Note]bool
	told    map[checkpoint.Note]bool // The notes, without their channels.
}

func newOutcome() *outcome {
	return &outcome{series: map[checkpoint.Member]checkpoint.Ref{}, notes: map[checkpoint.Note]bool{}, told: map[checkpoint.Note]bool{}}
}

// A skipped is a series without a result. If its channel is nil, it is a whole record.
type skipped struct {
	of      checkpoint.Member
	channel *recording.Channel
	cause   error
}

func memberOf(s *recording.Series) checkpoint.Member {
	return checkpoint.Member{Group: plain.ValidText(s.Group), Channel: s.Index}
}

// isFailure reports whether err is an error that no rule of the dataset accounts for.
func isFailure(err error) bool { return err != nil && !problem.ReasonOf(err).IsRule() }

// recordName returns the name of the record of a group. The group is empty for a file
// that has no groups.
func recordName(file, group string) string {
	if group == "" {
		return file
	}
	return file + "#" + group
}

// recordOf returns the name of the record of a series, or of one of its epochs.
func recordOf(file string, m checkpoint.Member) string { return recordName(file, m.Group) + m.Epoch }

func (o *outcome) add(m checkpoint.Member, at checkpoint.Ref) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.series[m] = at
}

func (o *outcome) has(m checkpoint.Member) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	_, done := o.series[m]
	return done
}

func (o *outcome) skip(s *recording.Series, cause error) { o.skipPart(&part{series: s}, cause) }

func (o *outcome) skipPart(p *part, cause error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.skipped = append(o.skipped, skipped{p.member(), new(p.series.Channel), cause})
}

// failRecord fails the whole record, and drops the series that it seemed to have.
func (o *outcome) failRecord(cause error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.series, o.skipped = nil, []skipped{{cause: cause}}
}

// note adds a note, and reports whether it is new. A record can be read more than once.
// It also reports whether the note is worth telling, as it is unless the same has been
// said of another channel of its record.
func (o *outcome) note(n checkpoint.Note) (isNew, isWorthTelling bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	isNew = !o.notes[n]
	o.notes[n] = true

	n.Of.Channel = recording.AllChannels
	isWorthTelling = !o.told[n]
	o.told[n] = true
	return isNew, isWorthTelling
}

// sorted returns what was skipped, in the order of the tables.
func (o *outcome) sorted() []skipped {
	index := func(s skipped) int {
		if s.channel == nil {
			return -1
		}
		return s.channel.Index
	}
	slices.SortStableFunc(o.skipped, func(a, b skipped) int {
		return cmp.Or(strings.Compare(a.of.Group, b.of.Group), strings.Compare(a.of.Epoch, b.of.Epoch), cmp.Compare(index(a), index(b)))
	})
	return o.skipped
}

// row returns the row of skipped.parquet, given the name of the file.
func (s skipped) row(dataset, file string) stats.Skipped {
	row := stats.Skipped{
		Dataset: dataset, Record: recordOf(file, s.of),
		Failed: isFailure(s.cause), Reason: string(problem.ReasonOf(s.cause)), Detail: plain.WithFlags(s.cause),
	}
	if s.channel != nil {
		row.Channel = new(s.channel.Name)
		if s.channel.Index >= 0 {
			row.ChannelIndex = new(s.channel.Index)
		}
	}
	return row
}

// failures returns an event for each failure. The events call the file by the given path.
func (o *outcome) failures(path string) (events []plain.Event) {
	for _, s := range o.sorted() {
		if isFailure(s.cause) {
			events = append(events, plain.Event{Kind: plain.Failure, Subject: subjectOf(s.row("", path)), Err: s.cause})
		}
	}
	return events
}

// subjectOf names the record of a row, and its channel if it has one.
func subjectOf(row stats.Skipped) string {
	if row.ChannelIndex == nil || row.Channel == nil {
		return row.Record
	}
	return fmt.Sprintf("%s, %s", row.Record, selection.Label(*row.ChannelIndex, *row.Channel))
}

// record returns the outcome as the log keeps it.
func (o *outcome) record(t task, key checkpoint.Key) *checkpoint.Record {
	record := &checkpoint.Record{Key: key, Series: make([]checkpoint.Finished, 0, len(o.series))}
	for member, at := range o.series {
		record.Series = append(record.Series, checkpoint.Finished{Member: member, At: at})
	}
	record.Notes = slices.SortedFunc(maps.Keys(o.notes), func(a, b checkpoint.Note) int { return strings.Compare(a.Text, b.Text) })

	// A series without a row has no column of warnings, and a warning may be why it has none.
	warnings := map[checkpoint.Member]string{}
	for _, note := range record.Notes {
		if note.Kind == plain.Warning && note.Of.Channel != recording.AllChannels {
			warnings[note.Of] += "; " + note.Text
		}
	}
	for _, s := range o.sorted() {
		row := s.row(t.rules.dataset.Name, t.input.Name)
		if s.channel != nil {
			row.Detail += warnings[s.of]
		}
		record.Skipped = append(record.Skipped, row)
	}
	return record
}
