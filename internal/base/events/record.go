package events

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Annotated is implemented by the records of the formats that can have annotations.
type Annotated interface {
	// Events reads the annotations, and returns them in the order of their starts. The
	// annotator is the extension of a WFDB annotation file, or "" for the format's usual
	// annotations. Warnings go to the options with which the record was opened.
	Events(ctx context.Context, annotator string) ([]Event, error)
}

// Labelled is implemented by the records that can have one label for all their samples.
type Labelled interface {
	// Label returns the label that Reading.Label asks for, or "".
	Label() string
}

// ErrNoAnnotations is in the chain of the error for a record that has no such
// annotations as were asked for, as opposed to a record whose annotations are damaged.
var ErrNoAnnotations = errors.New("no annotations")

// Absentf returns an error that wraps [ErrNoAnnotations] and gives the cause.
func Absentf(format string, args ...any) error {
	return problem.Errorf(recording.Unreadable, "%w: %w", ErrNoAnnotations, plain.Errorf(format, args...))
}

// Of returns the events of a record's own annotations; see [Annotated].
func Of(ctx context.Context, r recording.Record, annotator string) ([]Event, error) {
	annotated, ok := r.(Annotated)
	if !ok {
		return nil, Absentf("this format has none; give {events} a table of events")
	}
	return annotated.Events(ctx, annotator)
}

// LabelOf returns the label of a whole record, or "" if it has none. Read puts the same
// label in each series, so only a caller that reads in blocks needs LabelOf.
func LabelOf(r recording.Record) string {
	if labelled, ok := r.(Labelled); ok {
		return labelled.Label()
	}
	return ""
}

// DefaultAnnotator is the extension of the reference annotations of a WFDB record.
const DefaultAnnotator = "atr"

var annotatorName = regexp.MustCompile(`^\w[\w.-]{0,63}$`)

// CheckAnnotator returns an error unless annotator is empty or can be a file's extension.
func CheckAnnotator(annotator string) error {
	if annotator == "" || annotatorName.MatchString(annotator) {
		return nil
	}
	return plain.Errorf("{events}: the annotator %.40q is not the extension of a file, such as atr or qrs", annotator)
}

// CheckNoAnnotator returns an error unless annotator is empty. It serves the formats
// that have only one set of annotations.
func CheckNoAnnotator(annotator string) error {
	if annotator == "" {
		return nil
	}
	return Absentf("only WFDB records have annotators such as %q; try {events annotations}", annotator)
}

// FileName returns the name of the annotation file of the WFDB header at path.
func FileName(path, annotator string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return stem + "." + cmp.Or(annotator, DefaultAnnotator)
}

// Files returns the files that hold the annotations of the input at path, apart from
// the input's own files. That is the annotation file of a WFDB record, if it exists.
func Files(path, annotator string) []string {
	if !strings.EqualFold(filepath.Ext(path), ".hea") {
		return nil
	}
	for _, name := range filename.Spellings(FileName(path, annotator)) {
		file := filepath.Join(filepath.Dir(path), name)
		if _, err := os.Lstat(file); err == nil {
			return []string{file}
		}
	}
	return nil
}
