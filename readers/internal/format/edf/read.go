package edf

import (
	"cmp"
	"context"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A track takes a signal's runs to its sink.
type track struct {
	*signal
	sink *bulk.Sink
	at   int64 // the position of its next sample

	outside     int64 // samples beyond the digital range
	first       int32 // of those
	outsideVary bool
}

// decode is the record's [bulk.Decoder].
func (r *record) decode(ctx context.Context, file *bulk.File, sinks []*bulk.Sink) error {
	tracks := make([]track, len(sinks))
	for i, s := range sinks {
		tracks[i] = track{signal: &r.signals[s.Index], sink: s}
	}
	c := clock{record: r}
	first, end, err := c.seek(ctx, file, tracks)
	switch {
	case err != nil:
	case r.recordSize > bulk.BlockSize:
		err = c.readRuns(ctx, file, tracks, first, end)
	default:
		err = c.readBlocks(ctx, file, tracks, first, end)
	}
	if err != nil || !sinks[0].Whole {
		return err
	}
	if c.overlaps > 0 {
		bulk.Warnf(r.opt, "%d data records start before the one before them ends; all samples are kept, in order", c.overlaps)
	}
	for _, t := range tracks {
		t.warn(r.opt)
	}
	return nil
}

// seek returns data records [first, end) that hold all that the tracks want, and
// moves the clock and the tracks to the first.
func (c *clock) seek(ctx context.Context, file *bulk.File, tracks []track) (first, end int64, err error) {
	t := &tracks[0] // of several, each wants all
	from, to := t.sink.From, t.sink.To
	if !c.discontinuous {
		first = from / t.perRecord
		t.at = first * t.perRecord
	}
	for c.discontinuous && from > 0 && first < c.records {
		before, at := *c, t.at
		if err := cmp.Or(ctx.Err(), c.readTime(file, first, tracks)); err != nil {
			return 0, 0, err
		}
		if t.at += t.perRecord; t.at > from {
			*c, t.at = before, at
			break
		}
		first++
	}
	// Gaps only move later records further on.
	return first, min(first+(to-t.at+t.perRecord-1)/t.perRecord, c.records), nil
}

// readTime advances the clock by the data record with the given index.
func (c *clock) readTime(file *bulk.File, index int64, tracks []track) error {
	text, err := c.readOnset(file, index)
	if err != nil {
		return err
	}
	return c.advance(text, tracks)
}

// readBlocks fills the tracks from blocks of several data records.
func (c *clock) readBlocks(ctx context.Context, file *bulk.File, tracks []track, first, end int64) error {
	return file.Scan(ctx, c.size+first*c.recordSize, (end-first)*c.recordSize, int(c.recordSize), func(block []byte) error {
		for ; len(block) > 0; block = block[c.recordSize:] {
			if c.discontinuous {
				if err := c.advance(block[c.annotations.start:][:c.onsetSize()], tracks); err != nil {
					return err
				}
			}
			for i := range tracks {
				c.put(&tracks[i], block[tracks[i].start:], tracks[i].perRecord)
			}
		}
		return nil
	})
}

// readRuns fills the tracks from data records that are larger than a block, and
// may be the whole file, by reading only what is wanted of each run.
func (c *clock) readRuns(ctx context.Context, file *bulk.File, tracks []track, first, end int64) error {
	width := int64(c.Width)
	for index := first; index < end; index++ {
		if c.discontinuous {
			if err := c.readTime(file, index, tracks); err != nil {
				return err
			}
		}
		for i := range tracks {
			t := &tracks[i]
			start := t.at
			from, to := max(t.sink.From-start, 0), min(t.sink.To-start, t.perRecord)
			t.at += from
			err := file.Scan(ctx, c.size+index*c.recordSize+t.start+from*width, (to-from)*width, c.Width, func(run []byte) error {
				c.put(t, run, int64(len(run))/width)
				return nil
			})
			if err != nil {
				return err
			}
			t.at = start + t.perRecord
		}
	}
	return nil
}

// put gives t the first n samples of src.
func (r *record) put(t *track, src []byte, n int64) {
	t.sink.Put(t.at, int(n), func(dst *recording.Samples) {
		r.Int32s(dst.Int32, src, r.Width)
		if half := int32(1) << (8*r.Width - 1); t.sink.Whole && (t.lowest > -half || t.highest < half-1) {
			t.checkRange(dst.Int32)
		}
	})
	t.at += n
}

// checkRange counts the samples beyond the digital range, unless they are markers.
func (t *track) checkRange(samples []int32) {
	lowest, width := t.lowest, uint32(t.highest-t.lowest)
	for _, d := range samples {
		if uint32(d-lowest) <= width || t.sink.IsMarker(d) {
			continue
		}
		if t.outside++; t.outside == 1 {
			t.first = d
		}
		t.outsideVary = t.outsideVary || d != t.first
	}
}

func (t *track) warn(opt recording.Options) {
	const finding = "signal %q has %s outside its digital range"
	switch value := (float64(t.first) - t.baseline) / t.gain; {
	case t.outsideVary:
		problem.Notef(opt, "", t.sink.Index, finding+"; they are kept", t.label, plain.Noun(t.outside, "sample", "samples"))
	case t.outside > 0:
		problem.Notef(opt, "", t.sink.Index, finding+", all %.9[3]g; if that stands for no data, give {missing %.9[3]g}", t.label, plain.Noun(t.outside, "sample", "samples"), value)
	}
}
