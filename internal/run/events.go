package run

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run/epochs"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// An eventSource is where the setting Events says that the events are. It is the zero
// value in a run without events.
type eventSource struct {
	annotator *string       // The extension of the recording's own annotations, or "" for the usual ones.
	column    string        // A column of each table.
	table     *events.Table // A table of events.

	tableFile os.FileInfo
}

// parseEventSource interprets the setting Events. If that is the path of a table, it
// returns the path and leaves the reading to its caller.
func parseEventSource(text string) (source eventSource, path string, err error) {
	kind, detail, hasDetail := strings.Cut(text, ":")
	switch {
	case kind != "annotations" && !strings.HasPrefix(text, "column:"):
		return source, text, nil
	case hasDetail && detail == "":
		return source, "", plain.Errorf("{events %s}: a name must follow the colon", text)
	case kind == "annotations":
		return eventSource{annotator: &detail}, "", events.CheckAnnotator(detail)
	}
	return eventSource{column: detail}, "", nil
}

// CheckEpochs returns an error that names a setting for epochs which makes no sense. It
// reads no file.
func CheckEpochs(s stats.Settings) error {
	if _, _, err := parseEventSource(s.Events); err != nil {
		return err
	}
	return ruleOf(s).Check()
}

// Annotator returns the extension of the annotation files that a run needs, or "" if it
// needs none.
func Annotator(s stats.Settings) string {
	source, _, _ := parseEventSource(s.Events)
	switch {
	case source.annotator == nil:
		return ""
	case *source.annotator == "":
		return events.DefaultAnnotator
	}
	return *source.annotator
}

func ruleOf(s stats.Settings) epochs.Rule {
	return epochs.Rule{Length: s.Epochs, Around: s.Around, From: s.From, To: s.To, ByEvents: s.Events != ""}
}

// openEvents returns the source of the events of a run. If that is a table, it also puts
// a digest of the table into the settings, so that work is neither resumed nor merged
// after the table has changed.
func openEvents(s *stats.Settings) (eventSource, error) {
	source, path, err := parseEventSource(s.Events)
	if err != nil || path == "" {
		return source, err
	}
	source.tableFile, err = os.Stat(path)
	if err != nil {
		return source, plain.Errorf("{events} takes annotations, column:NAME or the path of a table: %w", err)
	}
	source.table, err = events.ReadTable(path)
	if err != nil {
		return source, err
	}
	s.EventsDigest = fmt.Sprintf("%x", source.table.Digest[:digestBytes])
	return source, nil
}

// isTable reports whether an input is the table of events itself, which users often keep
// in the folder of their recordings.
func (s eventSource) isTable(input dataset.Input) bool {
	if s.tableFile == nil {
		return false
	}
	file, err := os.Stat(input.Path)
	return err == nil && os.SameFile(file, s.tableFile)
}

// files returns the files with the events of an input, apart from the input's own files.
func (s eventSource) files(path string) []string {
	if s.annotator == nil {
		return nil
	}
	return events.Files(path, *s.annotator)
}

// annotationsOf reads the annotations of a record, if they are the source.
func (s eventSource) annotationsOf(ctx context.Context, record recording.Record) ([]events.Event, error) {
	if s.annotator == nil {
		return nil, nil
	}
	return events.Of(ctx, record, *s.annotator)
}

// eventsOf returns the events of a series, given the name and the annotations of its file.
func (s eventSource) eventsOf(series *recording.Series, file string, annotations []events.Event) []events.Event {
	if s.table != nil {
		for _, name := range namesOf(file, series.Group) {
			if found := s.table.For(name); len(found) > 0 {
				return found
			}
		}
	}
	if s.column == "" {
		return annotations
	}
	list := make([]events.Event, len(series.Runs))
	for i, run := range series.Runs {
		list[i] = events.Event{Start: events.Index(run.From), End: events.Index(run.To), Label: run.Value}
	}
	return list
}

// namesOf returns the names by which a table of events may call a record, the most exact first.
func namesOf(file, group string) []string {
	if group == "" {
		return []string{file}
	}
	return []string{recordName(file, group), group, file}
}
