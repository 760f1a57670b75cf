package bulk

import (
	"context"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/recording"
)

// Annotations are what a file says about its recording, apart from the samples.
type Annotations struct {
	Events func(ctx context.Context, annotator string) ([]events.Event, error) // see [events.Annotated]
	Label  string                                                              // of the whole recording, or ""
}

// An annotatedRecord is a record that also implements [events.Annotated] and [events.Labelled].
type annotatedRecord struct {
	record
	annotations Annotations
}

// NewAnnotatedRecord is like [NewRecord], for a format that has annotations.
func NewAnnotatedRecord(format string, channels []Channel, decode Decoder, a Annotations, opt recording.Options) (recording.Record, error) {
	header, forms, err := Describe(format, channels, opt)
	if err != nil {
		return nil, err
	}
	return &annotatedRecord{record{header, forms, decode, opt}, a}, nil
}

// Events implements [events.Annotated].
func (r *annotatedRecord) Events(ctx context.Context, annotator string) ([]events.Event, error) {
	return r.annotations.Events(ctx, annotator)
}

// Label implements [events.Labelled].
func (r *annotatedRecord) Label() string { return r.annotations.Label }

// Read implements [recording.Record], and gives each series the record's label.
func (r *annotatedRecord) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := r.record.Read(ctx, wanted)
	for i := range series {
		series[i].Label = r.annotations.Label
	}
	return series, err
}
