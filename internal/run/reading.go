package run

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers/recording"
)

// A reading is an open record, with its dataset's rules applied to it.
type reading struct {
	rules   *rules
	options recording.Options

	// vet, unless nil, may object to a series that the rules take. skip is told of
	// each that has no result.
	vet  func(*recording.Series) error
	skip func(*recording.Series, error)

	record recording.Record
	aside  map[int]recording.Channel // by index, the channels that are no signals
	first  int                       // the index of the first that is one; −1 until then
}

// errDone is vet's objection to a series that already has its result.
var errDone = errors.New("done")

// open reads the header, and returns the channels that are worth reading.
func (r *reading) open(t task) (channels []recording.Channel, err error) {
	r.rules, r.aside, r.first = t.rules, map[int]recording.Channel{}, -1
	r.options.Reading, r.options.Text = t.rules.reading, t.rules.text
	if r.record, err = t.input.Open(r.options); err != nil {
		return nil, err
	}
	header := r.record.Header()
	if len(header.Channels) == 0 {
		return nil, problem.Errorf(recording.NoSignals, "the record has no signals")
	}
	candidates, absent := r.rules.channels.Candidates(header)
	for _, word := range absent {
		err := problem.Errorf(recording.NoChannel, "%s", selection.Absence(word, header.Channels))
		r.notef("%w", err)
		r.skip(&recording.Series{Channel: recording.Channel{Index: -1, Name: word}}, err)
	}
	for _, c := range candidates {
		if header.Provisional || r.admits(&recording.Series{Channel: c}) {
			channels = append(channels, c)
		}
	}
	return channels, nil
}

// read yields, a batch at a time, the series of some channels that are to be analyzed.
func (r *reading) read(ctx context.Context, channels []recording.Channel) iter.Seq2[[]recording.Series, error] {
	wanted := make([]int, len(channels))
	for i, c := range channels {
		wanted[i] = c.Index
	}
	return func(yield func([]recording.Series, error) bool) {
		for batch, err := range sampleio.Groups(ctx, r.record, wanted) {
			admitted := batch[:0]
			for i := range batch {
				s := &batch[i]
				if s.Length, s.Memory = int64(s.Samples.Len()), s.Samples.Bytes(); err == nil && r.admits(s) {
					admitted = append(admitted, *s)
				}
			}
			if !yield(admitted, err) {
				return
			}
		}
	}
}

// beyondFirst reports whether only the first signal is wanted, and c comes after it.
func (r *reading) beyondFirst(c recording.Channel) bool {
	return r.rules.channels.First && 0 <= r.first && r.first < c.Index
}

// admits reports whether a series is to be analyzed, by what is known of it. If
// not, it accounts for the series.
func (r *reading) admits(s *recording.Series) bool {
	switch {
	case r.beyondFirst(s.Channel):
		return false
	case r.rules.channels.List == nil && s.Aside != "":
		r.aside[s.Index] = s.Channel
		return false
	case r.first < 0:
		r.first = s.Index
	}
	cause := r.rules.obstacle(s.Channel)
	if cause == nil && r.vet != nil {
		cause = r.vet(s)
	}
	if cause != nil && !errors.Is(cause, errDone) {
		r.skip(s, cause)
	}
	return cause == nil
}

// obstacle returns why a channel can have no result, if its description tells.
func (r *rules) obstacle(c recording.Channel) error {
	switch {
	case c.Err != nil:
		return c.Err
	case c.Length == 0:
		return problem.Errorf(recording.Empty, "no samples")
	case c.Length != recording.Unknown && c.Length < r.dataset.MinSamples:
		return problem.Errorf(recording.TooShort, "%s, fewer than %s",
			plain.Noun(c.Length, "sample", "samples"), plain.Count(r.dataset.MinSamples))
	}
	return nil
}

// finish notes the channels that were left out, and fails if there were no others.
func (r *reading) finish() error {
	if len(r.aside) == 0 {
		return nil
	}
	var list []string
	format := "left out %s"
	for _, index := range slices.Sorted(maps.Keys(r.aside)) {
		c := r.aside[index]
		list = append(list, fmt.Sprintf("%s: %s", selection.Label(c.Index, c.Name), c.Aside))
		if c.Err == nil {
			format = "left out %s ({channels} brings a numeric one back)"
		}
	}
	if r.first < 0 {
		return problem.Errorf(recording.Unsupported, "no series: "+format, strings.Join(list, "; "))
	}
	r.notef(format, strings.Join(list, "; "))
	return nil
}

func (r *reading) notef(format string, args ...any) {
	problem.Notef(r.options, "", recording.AllChannels, format, args...)
}

// contain runs work, and turns a panic in it into an error.
func contain(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = problem.Errorf(recording.Fault, "a fault in analyze, which deserves a bug report: %v", cause)
		}
	}()
	return work()
}
