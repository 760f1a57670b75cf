package bulk

import (
	"context"
	"iter"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// A Channel is a channel of known length, with the form of its samples.
type Channel struct {
	recording.Channel
	Form
}

// A Decoder puts into each sink the samples that the sink asks for, in one pass.
// There is at least one sink, and the sinks are in the order of their channels. If
// there are several sinks, each asks for its whole channel. A Decoder may be called
// from several goroutines at once.
type Decoder func(ctx context.Context, sinks []*Sink) error

// FromFile returns a Decoder that opens the file at path, calls decode, and closes the file.
func FromFile(path string, decode func(context.Context, *File, []*Sink) error) Decoder {
	return func(ctx context.Context, sinks []*Sink) error {
		file, err := Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		return decode(ctx, file, sinks)
	}
}

// A record implements [recording.Record] and [sampleio.BlockReader] with a Decoder.
type record struct {
	header recording.Header
	forms  []Form
	decode Decoder
	opt    recording.Options
}

// NewRecord returns a record that is also a [sampleio.BlockReader]. It sets each
// channel's Index and Memory, and applies the markers of Reading.Missing.
func NewRecord(format string, channels []Channel, decode Decoder, opt recording.Options) (recording.Record, error) {
	header, forms, err := Describe(format, channels, opt)
	if err != nil {
		return nil, err
	}
	return &record{header, forms, decode, opt}, nil
}

// Describe returns the header of a record and the form of each channel. The forms
// include the markers of Reading.Missing.
func Describe(format string, channels []Channel, opt recording.Options) (recording.Header, []Form, error) {
	header := recording.Header{Format: format, Channels: make([]recording.Channel, len(channels))}
	markers, err := missing.Parse(opt.Reading.Missing)
	if err != nil {
		return header, nil, err
	}
	forms := make([]Form, len(channels))
	for i, c := range channels {
		c.Index = i
		if c.Err == nil {
			c.Memory = max(c.Length, 0) * c.Type.size()
		}
		header.Channels[i] = c.Channel
		forms[i] = c.withMarkers(markers.For(i, c.Name).Numbers)
	}
	return header, forms, nil
}

// Header implements [recording.Record].
func (r *record) Header() recording.Header {
	header := r.header
	header.Channels = slices.Clone(header.Channels)
	return header
}

// Read implements [recording.Record].
func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := Select(r.header.Channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	var sinks []*Sink
	for i := range series {
		s := &series[i]
		if s.Err != nil {
			continue
		}
		form := &r.forms[s.Index]
		s.Samples = form.Allocate(sampleio.SparesOf(ctx), s.Length)
		sinks = append(sinks, &Sink{Form: form, Index: s.Index, To: s.Length, Whole: true, held: s.Samples})
	}
	if len(sinks) == 0 {
		return series, nil
	}
	if err := r.fill(ctx, sinks); err != nil {
		return nil, err
	}
	return series, nil
}

// Blocks implements [sampleio.BlockReader].
func (r *record) Blocks(ctx context.Context, channel int, from, to int64) iter.Seq2[*recording.Samples, error] {
	return func(yield func(*recording.Samples, error) bool) {
		if err := r.checkRange(channel, from, to); err != nil {
			yield(nil, err)
			return
		}
		if from == to {
			return
		}
		// If the caller leaves its loop, cancelling the context stops the decoder.
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		wantsMore := true
		emit := func(block *recording.Samples) bool {
			if ctx.Err() == nil && !yield(block, nil) {
				wantsMore = false
				stop()
			}
			return ctx.Err() == nil
		}
		form := &r.forms[channel]
		sink := &Sink{
			Form:  form,
			Index: channel,
			From:  from,
			To:    to,
			Whole: to-from == r.header.Channels[channel].Length,
			next:  from,
			held:  form.Allocate(nil, min(to-from, blockSamples)),
			emit:  emit,
		}
		if err := r.fill(ctx, []*Sink{sink}); err != nil && wantsMore {
			yield(nil, err)
		}
	}
}

// checkRange returns an error unless the samples [from, to) of the channel can be read.
func (r *record) checkRange(channel int, from, to int64) error {
	channels := r.header.Channels
	exists := channel >= 0 && channel < len(channels)
	if !exists || from < 0 || from > to || to > channels[channel].Length {
		return problem.Errorf(recording.Unreadable, "there is no channel %d with samples %d to %d", channel, from, to)
	}
	return channels[channel].Err
}

// fill runs the decoder. Samples that it leaves out at the end of a sink become missing.
func (r *record) fill(ctx context.Context, sinks []*Sink) error {
	if err := r.decode(ctx, sinks); err != nil {
		return err
	}
	if slices.ContainsFunc(sinks, func(s *Sink) bool { return s.Whole && s.rounded }) {
		Warnf(r.opt, "integers of more than 53 bits are rounded to the nearest float64")
	}
	for _, s := range sinks {
		s.SkipTo(s.To)
		s.flush()
	}
	return ctx.Err()
}
