package bulktest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// With returns a Reader that opens files with the given reading options.
func (open Reader) With(reading recording.Reading) Reader {
	return func(path string, opt recording.Options) (recording.Record, error) {
		opt.Reading = reading
		return open(path, opt)
	}
}

// LoadGroups reads all channels of all groups of a good record.
func (open Reader) LoadGroups(t testing.TB, path string) (result Result) {
	t.Helper()
	warn := func(message string) { result.Warnings = append(result.Warnings, message) }
	record, err := open(path, recording.Options{Warn: warn})
	if err != nil {
		t.Fatal(err)
	}
	for batch, err := range sampleio.Groups(t.Context(), record, indices(record.Header().Channels)) {
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range batch {
			s.Samples = recording.Samples{Float64: values(&s.Samples)} // A batch is only valid until the next.
			result.Series = append(result.Series, s)
		}
	}
	return result
}

// Lists checks the series against one line each, such as
// "x group=a label=walk rate=50 [1 2 NaN]". A line leaves out the fields that are
// empty. It ends with "aside" for a channel that is not a signal, and with the
// error for a channel that cannot be read.
func (r Result) Lists(t testing.TB, want ...string) {
	t.Helper()
	var got []string
	for _, s := range r.Series {
		got = append(got, summary(&s))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the series are\n%q, want\n%q", got, want)
	}
}

// summary returns the line by which [Result.Lists] describes a series.
func summary(s *recording.Series) string {
	line := ""
	add := func(present bool, format string, value any) {
		if present {
			line += fmt.Sprintf(format, value) + " "
		}
	}
	add(s.Name != "", "%s", s.Name)
	add(s.Unit != "", "unit=%s", s.Unit)
	add(s.Group != "", "group=%s", s.Group)
	add(s.Label != "", "label=%s", s.Label)
	add(s.Rate != 0, "rate=%.6g", s.Rate)
	switch {
	case s.Aside != "":
		return line + "aside"
	case s.Err != nil:
		return line + s.Err.Error()
	}
	return line + fmt.Sprint(values(&s.Samples))
}
