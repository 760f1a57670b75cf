package run

import (
	"context"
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
	"github.com/banana-tda/banana/stats"
)

// rules say how to read the files of a dataset, and which of their series to select.
type rules struct {
	dataset  stats.Dataset
	channels selection.Channels
	options  recording.Options // Only what is the same for every reading is set.
	events   eventSource
}

func newRules(d stats.Dataset, c selection.Channels, r recording.Reading, text recording.TextOptions, s stats.Settings) *rules {
	options := recording.Options{Reading: r, Text: text, SampleRate: s.SampleRate, Times: needsTimes(s)}
	return &rules{dataset: d, channels: c, options: options}
}

// needsTimes reports whether the rows of a run give the time of any sample but the first.
// The times of a table take as much memory as one of its channels.
func needsTimes(s stats.Settings) bool {
	startsLater := s.From != "" || s.Epochs != "" || s.Events != ""
	return startsLater || slices.ContainsFunc(s.Tables(), func(t stats.Table) bool {
		return slices.ContainsFunc(t.Columns(), func(c stats.Column) bool { return c.Name == "seconds" })
	})
}

// A client is whoever reads a record. It says how, and hears what happens.
type client struct {
	maxMemory int64 // The bytes that the decoded samples may take, or 0 for no limit.
	preview   bool  // The start of a large table is enough.

	// note, unless it is nil, hears the remarks on the record.
	note func(recording.Note)

	// skip hears why a series that was asked for can have no result.
	skip func(*recording.Series, error)

	// opened, unless it is nil, is shown the record before any channel is chosen.
	opened func(recording.Record)

	// accept, unless it is nil, may decline a series that the rules select.
	accept func(*reading, *recording.Series) bool
}

// A reading is an open record, with the rules of its dataset applied to it.
type reading struct {
	rules   *rules
	client  client
	options recording.Options

	record        recording.Record
	isProvisional bool                      // Only decoding tells what the channels are.
	channels      []recording.Channel       // The channels that are worth reading.
	aside         map[int]recording.Channel // The channels that are not signals, by index.
	firstSignal   int                       // The index of the first signal, or −1 until it is met.
}

// newReading returns a reading that has no record yet.
func (r *rules) newReading(c client) *reading {
	options := r.options
	options.Note = c.note
	options.MaxMemory = c.maxMemory
	options.Preview = c.preview
	options.RunsOf = r.events.column
	return &reading{rules: r, client: c, options: options, aside: map[int]recording.Channel{}, firstSignal: -1}
}

// read opens the record of a task, chooses its channels, and calls use. It turns a panic
// on the way into an error, so that one bad record cannot end the others.
func (t task) read(c client, use func(*reading) error) error {
	return contain(func() (err error) {
		r := t.rules.newReading(c)
		r.record, err = t.input.Open(r.options)
		if err != nil {
			return err
		}
		if c.opened != nil {
			c.opened(r.record)
		}
		if err := r.choose(r.record.Header()); err != nil {
			return err
		}
		return use(r)
	})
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

// choose finds the channels that are worth reading, as far as the header tells.
func (r *reading) choose(header recording.Header) error {
	if len(header.Channels) == 0 {
		return problem.Errorf(recording.NoSignals, "the record has no signals")
	}
	r.isProvisional = header.Provisional
	candidates, absent := r.rules.channels.Candidates(header)
	for _, word := range absent {
		err := absence(word, header)
		problem.Warnf(r.options, "", recording.AllChannels, "%w", err)
		r.client.skip(&recording.Series{Channel: recording.Channel{Index: -1, Name: word}}, err)
	}
	for _, c := range candidates {
		if header.Provisional || r.admit(&recording.Series{Channel: c}) {
			r.channels = append(r.channels, c)
		}
	}
	return nil
}

// absence returns the error for a word that names none of the channels in a header.
func absence(word string, header recording.Header) error {
	return problem.Errorf(recording.NoChannel, "%s", selection.Absence(word, header.Channels))
}

// sampleBytes returns the memory that the samples of all chosen channels take together.
func (r *reading) sampleBytes() (bytes int64) {
	for _, c := range r.channels {
		bytes += c.Memory
	}
	return bytes
}

// blocks returns the record if it can read a channel in blocks, and otherwise nil.
func (r *reading) blocks() sampleio.BlockReader {
	reader, _ := r.record.(sampleio.BlockReader)
	return reader
}

// batches decodes some channels, and yields their series that are to be analyzed.
func (r *reading) batches(ctx context.Context, channels []recording.Channel) iter.Seq2[[]recording.Series, error] {
	wanted := make([]int, len(channels))
	for i, c := range channels {
		wanted[i] = c.Index
	}
	return func(yield func([]recording.Series, error) bool) {
		for batch, err := range sampleio.Groups(ctx, r.record, wanted) {
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(r.admitted(batch), nil) {
				return
			}
		}
	}
}

// admitted removes from a batch the series that are not to be analyzed.
func (r *reading) admitted(batch []recording.Series) []recording.Series {
	kept := batch[:0]
	for i := range batch {
		s := &batch[i]
		s.Length, s.Memory = int64(s.Samples.Len()), s.Samples.Bytes()
		if r.admit(s) {
			kept = append(kept, *s)
		}
	}
	return kept
}

// series decodes all chosen channels in one pass, and yields their series one at a time.
func (r *reading) series(ctx context.Context) iter.Seq2[*recording.Series, error] {
	return func(yield func(*recording.Series, error) bool) {
		if len(r.channels) == 0 {
			return
		}
		for batch, err := range r.batches(ctx, r.channels) {
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range batch {
				if !yield(&batch[i], nil) {
					return
				}
			}
		}
	}
}

// isPastFirst reports whether only the first signal is wanted, and c comes after it.
func (r *reading) isPastFirst(c recording.Channel) bool {
	return r.rules.channels.First && 0 <= r.firstSignal && r.firstSignal < c.Index
}

// admit decides whether a series is to be analyzed, going by what is known of it. It asks
// first the rules of the dataset and then the client, and accounts for a series that the
// rules leave out.
func (r *reading) admit(s *recording.Series) bool {
	if r.isPastFirst(s.Channel) {
		return false
	}
	if s.Aside != "" && r.rules.channels.List == nil {
		r.aside[s.Index] = s.Channel
		return false
	}
	if r.firstSignal < 0 {
		r.firstSignal = s.Index
	}
	if cause := r.rules.checkChannel(s.Channel); cause != nil {
		r.client.skip(s, cause)
		return false
	}
	return r.client.accept == nil || r.client.accept(r, s)
}

// checkChannel returns the reason why a channel can have no result, if its description shows one.
func (r *rules) checkChannel(c recording.Channel) error {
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

// reportAside notes the channels that were left out because they are not signals. It
// returns an error instead if the record has no other channels.
func (r *reading) reportAside() error {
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
	if r.firstSignal < 0 {
		return problem.Errorf(recording.Unsupported, "no series: "+format, strings.Join(list, "; "))
	}
	problem.Notef(r.options, "", recording.AllChannels, format, strings.Join(list, "; "))
	return nil
}

// kindOf returns the kind of event for a remark of a reader.
func kindOf(n recording.Note) string {
	if n.Routine {
		return plain.Note
	}
	return plain.Warning
}
