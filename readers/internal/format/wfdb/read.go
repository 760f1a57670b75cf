package wfdb

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// decode is the record's [bulk.Decoder]. What no file covers is left missing.
func (r *record) decode(ctx context.Context, sinks []*bulk.Sink) error {
	byChannel := make(map[int]*bulk.Sink, len(sinks))
	for _, s := range sinks {
		byChannel[s.Index] = s
	}
	var mismatched names
	for _, p := range r.placed {
		for _, f := range p.files {
			if err := p.read(ctx, f, byChannel, &mismatched); err != nil {
				return f.blame(err)
			}
		}
	}
	mismatched.warn(r.opt, "%s: the checksum does not match the header's, so the samples may be damaged")
	return nil
}

// read decodes what the sinks want of one of the segment's files.
func (p placement) read(ctx context.Context, f *signalFile, sinks map[int]*bulk.Sink, mismatched *names) error {
	var tracks []track
	from, to := p.length, int64(0) // the frames that they need
	for _, m := range f.members {
		sink, start := sinks[p.channels[m.index]], p.start*m.perFrame
		if sink == nil || sink.To <= start || sink.From >= start+p.length*m.perFrame {
			continue
		}
		sink.SkipTo(start) // so that it drops the samples that a skew puts before
		t := track{member: m, storage: &f.storage, sink: sink, origin: start - m.shift(), level: m.initial}
		if sink.From <= start {
			from = 0 // for the checksum
		}
		from, to = min(from, max(sink.From-t.origin, 0)/m.perFrame), max(to, (sink.To-t.origin+m.perFrame-1)/m.perFrame)
		tracks = append(tracks, t)
	}
	if to = min(to, p.length, f.frames); from >= to {
		return nil
	}
	if err := f.read(ctx, tracks, from, to); err != nil {
		return err
	}
	for _, t := range tracks {
		if t.hasChecksum && to-from == p.frames && uint16(t.sum) != t.checksum {
			mismatched.add(t.label())
		}
	}
	return nil
}

// A track takes the stored samples of one member to its channel's sink.
type track struct {
	member
	storage *storage
	sink    *bulk.Sink
	origin  int64   // the position in the channel of the first stored sample
	scratch []int32 // integers on their way to floats
	sum     int32

	level     int64 // the latest sample, where differences are stored
	overflows bool
}

// put takes n stored samples from position at, which unpack decodes and sums.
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

// accumulate turns the differences of format 8 into samples, and sums those.
func (t *track) accumulate(stored []int32) (sum int32) {
	for i, difference := range stored {
		t.level += int64(difference)
		t.overflows = t.overflows || t.level != int64(int32(t.level)) || t.level == missing
		stored[i] = int32(t.level)
		sum += stored[i]
	}
	return sum
}

// convert gives stored samples the channel's form, where that is not the segment's.
func (t *track) convert(dst *recording.Samples, stored []int32) {
	switch invalid := t.storage.invalid; {
	case dst.Float64 != nil:
		for i, d := range stored {
			if dst.Float64[i] = (float64(d) - t.baseline) / t.gain; d == invalid {
				dst.Float64[i] = math.NaN()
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
