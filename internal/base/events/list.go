package events

import (
	"cmp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// These limits bound the memory that the events of one file can take.
const (
	// MaxEvents is the greatest number of events in one file. Two weeks of heartbeats
	// are about 1,500,000 events.
	MaxEvents = 2_000_000

	// maxTextSize is the greatest size of all different labels together, in bytes.
	maxTextSize = 64 << 20
)

// A List collects the events that a parser finds. It keeps to the limits, and stores
// equal labels only once. The zero value is an empty list.
type List struct {
	events []Event
	labels texts
}

// Add appends an event, or returns an error if that exceeds a limit.
func (l *List) Add(e Event) (err error) {
	if len(l.events) == MaxEvents {
		return errTooMany()
	}
	if e.Label, err = l.labels.keep(e.Label); err != nil {
		return err
	}
	l.events = append(l.events, e)
	return nil
}

// Len returns the number of events.
func (l *List) Len() int { return len(l.events) }

// Sorted returns the events in the order of their starts. Events that start together
// stay in the order in which they were added. The positions must be of one kind.
func (l *List) Sorted() []Event {
	slices.SortStableFunc(l.events, func(a, b Event) int { return cmp.Compare(a.Start.value, b.Start.value) })
	return l.events
}

func errTooMany() error {
	return problem.Errorf(recording.TooLarge, "there are more than the limit of %s events", plain.Count(MaxEvents))
}

// texts stores one copy of each different text.
type texts struct {
	copies map[string]string
	size   int // of all copies, in bytes
}

// keep returns the stored copy of text.
func (t *texts) keep(text string) (string, error) {
	if kept, ok := t.copies[text]; ok {
		return kept, nil
	}
	t.size += len(text)
	if t.size > maxTextSize {
		return "", problem.Errorf(recording.TooLarge, "the labels are beyond the limit of %s bytes", plain.Count(maxTextSize))
	}
	if t.copies == nil {
		t.copies = map[string]string{}
	}
	text = strings.Clone(text) // The text may be a part of a long line.
	t.copies[text] = text
	return text, nil
}
