package wfdb

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// decode is the record's [bulk.Decoder]. Samples that no file holds become missing.
func (r *record) decode(ctx context.Context, sinks []*bulk.Sink) error {
	byChannel := make(map[int]*bulk.Sink, len(sinks))
	for _, s := range sinks {
		byChannel[s.Index] = s
	}
	var mismatched mismatches
	for _, p := range r.placed {
		for _, f := range p.files {
			if err := p.read(ctx, f, byChannel, &mismatched); err != nil {
				return f.wrapError(err)
			}
		}
	}
	mismatched.wrong.warn(r.opt, "%s: the checksum does not match the header's, so the samples may be damaged")
	mismatched.unset.report(bulk.Notef, r.opt, "%s: the header's checksum is 0, so the samples cannot be verified")
	return nil
}

// mismatches lists the signals whose checksum differs from the header's.
type mismatches struct {
	wrong names
	unset names // The header has 0, which many writers put in place of a checksum.
}

// read decodes the wanted samples of one of the segment's files into the sinks, which
// are indexed by channel. It adds the signals with a wrong checksum to mismatched.
func (p placedSegment) read(ctx context.Context, f *signalFile, sinks map[int]*bulk.Sink, mismatched *mismatches) error {
	var tracks []track
	from, to := p.length, int64(0) // the range of frames that the tracks need
	for _, m := range f.members {
		sink := sinks[p.channels[m.index]]
		start := p.start * m.perFrame // the segment's range in the channel
		end := start + p.length*m.perFrame
		if sink == nil || sink.To <= start || sink.From >= end {
			continue
		}
		sink.SkipTo(start) // The sink then drops the samples that a skew puts before start.
		t := track{member: m, storage: &f.storage, sink: sink, origin: start - m.shift(), level: m.initial}
		tracks = append(tracks, t)

		firstFrame := max(sink.From-t.origin, 0) / m.perFrame
		if sink.From <= start {
			firstFrame = 0 // The checksum includes the samples that a skew drops.
		}
		endFrame := (sink.To - t.origin + m.perFrame - 1) / m.perFrame
		from = min(from, firstFrame)
		to = max(to, endFrame)
	}
	to = min(to, p.length, f.frames)
	if from >= to {
		return nil
	}
	if err := f.read(ctx, tracks, from, to); err != nil {
		return err
	}
	if to-from != p.frames {
		return nil // A checksum covers all the declared frames.
	}
	for _, t := range tracks {
		switch {
		case !t.hasChecksum || uint16(t.sum) == t.checksum:
		case t.checksum == 0:
			mismatched.unset.add(t.label())
		default:
			mismatched.wrong.add(t.label())
		}
	}
	return nil
}

// A track is the state of one member while it is decoded into its channel's sink.
type track struct {
	member
	storage *storage
	sink    *bulk.Sink
	origin  int64   // the position in the channel of the first stored sample
	scratch []int32 // holds the stored integers if the channel has floats
	sum     int32   // the sum of the samples so far, for the checksum

	// These fields serve format 8, which stores differences.
	level     int64 // the latest sample
	overflows bool  // whether a sample did not fit in an int32
}

// put passes n samples to the sink, starting with the file's sample number at. The
// function unpack must store the samples in dst, and return their sum.
func (t *track) put(at int64, n int, unpack func(dst []int32) (sum int32)) {
	t.sink.Put(t.origin+at, n, func(dst *recording.Samples) {
		stored := dst.Int32
		if stored == nil {
			t.scratch = slices.Grow(t.scratch[:0], n)
			stored = t.scratch[:n]
		}
		sum := unpack(stored)
		if t.storage.differences {
			sum = t.accumulate(stored)
		}
		t.sum += sum
		t.convert(dst, stored)
	})
}

// accumulate turns the differences of format 8 into samples, and returns their sum.
func (t *track) accumulate(stored []int32) (sum int32) {
	for i, difference := range stored {
		t.level += int64(difference)
		t.overflows = t.overflows || t.level != int64(int32(t.level)) || t.level == universalInvalid
		stored[i] = int32(t.level)
		sum += stored[i]
	}
	return sum
}

// convert gives stored samples the form of the channel, which can differ from that of
// the segment. If dst holds integers, stored is its own slice.
func (t *track) convert(dst *recording.Samples, stored []int32) {
	invalid := t.storage.invalid
	switch {
	case dst.Float64 != nil:
		for i, d := range stored {
			if d == invalid {
				dst.Float64[i] = math.NaN()
			} else {
				dst.Float64[i] = (float64(d) - t.baseline) / t.gain
			}
		}
	case invalid != dst.Invalid:
		for i, d := range stored {
			if d == invalid {
				stored[i] = dst.Invalid
			}
		}
	}
}
