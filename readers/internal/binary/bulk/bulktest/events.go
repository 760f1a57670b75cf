package bulktest

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Events returns the events of a record that can be opened.
func (open Reader) Events(t testing.TB, path, annotator string, opt recording.Options) ([]events.Event, error) {
	t.Helper()
	record, err := open(path, opt)
	if err != nil {
		t.Fatal(err)
	}
	return events.Of(t.Context(), record, annotator)
}

// Spell writes events as text, such as "N 0-1.5s, V 1s" for a stretch and a point.
func Spell(found []events.Event) string {
	texts := make([]string, len(found))
	for i, e := range found {
		texts[i] = fmt.Sprintf("%s %s", e.Label, e.Start)
		if !e.IsPoint() {
			texts[i] += "-" + e.End.String()
		}
	}
	return strings.Join(texts, ", ")
}

// HasEvents checks the record's usual events against their text; see [Spell].
func (open Reader) HasEvents(t testing.TB, path, want string) {
	t.Helper()
	found, err := open.Events(t, path, "", recording.Options{})
	if got := Spell(found); got != want || err != nil {
		t.Errorf("got the events %q and the error %v\nwant %q", got, err, want)
	}
}

// RefusesEvents checks that the record's usual events are refused for the reason, with
// a message that contains cause.
func (open Reader) RefusesEvents(t testing.TB, path string, reason recording.Reason, cause string) {
	t.Helper()
	_, err := open.Events(t, path, "", recording.Options{})
	if err == nil || problem.ReasonOf(err) != reason || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %s: %v\nwant %s: …%s…", problem.ReasonOf(err), err, reason, cause)
	}
}

// EventsSurvive checks that arbitrary annotations are either refused with a reason, or
// give valid events in the order of their starts.
func (open Reader) EventsSurvive(t testing.TB, path string) {
	t.Helper()
	record, err := open(path, recording.Options{})
	if err != nil {
		return
	}
	found, err := events.Of(t.Context(), record, "")
	if _, ok := errors.AsType[*recording.Error](err); err != nil && !ok {
		t.Errorf("refused without a reason: %v", err)
	}
	for i, e := range found {
		inOrder := i == 0 || !e.Start.IsBefore(found[i-1].Start)
		if !inOrder || e.End.IsBefore(e.Start) || !utf8.ValidString(e.Label) {
			t.Fatalf("event %d is %+v", i, e)
		}
	}
}
