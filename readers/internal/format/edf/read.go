package edf

import (
	"cmp"
	"context"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A track is the state of one signal while it is decoded into its sink.
type track struct {
	*signal
	sink *bulk.Sink
	at   int64 // the position in the channel of the next sample

	outside      int64 // the number of samples outside the declared digital range
	firstOutside int32 // the first such sample
	outsideVary  bool  // whether any such sample differs from the first
}

// decode fills the sinks from the open file; see [bulk.Decoder].
func (r *record) decode(ctx context.Context, file *bulk.File, sinks []*bulk.Sink) error {
	tracks := make([]track, len(sinks))
	for i, s := range sinks {
		tracks[i] = track{signal: &r.signals[s.Index], sink: s}
	}
	c := clock{record: r}
	first, end, err := c.seek(ctx, file, tracks)
	if err != nil {
		return err
	}
	if r.recordSize > bulk.BlockSize {
		err = c.readRuns(ctx, file, tracks, first, end)
	} else {
		err = c.readBlocks(ctx, file, tracks, first, end)
	}
	if err != nil || !sinks[0].Whole {
		return err
	}
	if c.overlaps > 0 {
		bulk.Warnf(r.opt, "%d data records start before the previous record ends; all samples are kept, in order", c.overlaps)
	}
	for _, t := range tracks {
		t.warn(r.opt)
	}
	return nil
}

// seek returns a range [first, end) of data records that holds all the wanted samples.
// It moves the clock and the tracks to the first data record of the range.
func (c *clock) seek(ctx context.Context, file *bulk.File, tracks []track) (first, end int64, err error) {
	t := &tracks[0] // If there are several tracks, they all want their whole channel.
	from, to := t.sink.From, t.sink.To
	if !c.discontinuous {
		first = from / t.perRecord
		t.at = first * t.perRecord
	}
	// With gaps, the times must be read until a data record reaches the sample from.
	for c.discontinuous && from > 0 && first < c.records {
		savedClock, savedAt := *c, t.at
		if err := cmp.Or(ctx.Err(), c.readTime(file, first, tracks)); err != nil {
			return 0, 0, err
		}
		t.at += t.perRecord
		if t.at > from {
			*c, t.at = savedClock, savedAt
			break
		}
		first++
	}
	// This count assumes no more gaps. A gap can only make fewer data records necessary.
	count := (to - t.at + t.perRecord - 1) / t.perRecord
	return first, min(first+count, c.records), nil
}

// readTime reads the time of the data record with the given index, and advances the clock.
func (c *clock) readTime(file *bulk.File, index int64, tracks []track) error {
	text, err := c.readOnset(file, index)
	if err != nil {
		return err
	}
	return c.advance(text, tracks)
}

// readBlocks fills the tracks from blocks of several data records.
func (c *clock) readBlocks(ctx context.Context, file *bulk.File, tracks []track, first, end int64) error {
	return file.Scan(ctx, c.offsetOf(first), (end-first)*c.recordSize, int(c.recordSize), func(block []byte) error {
		for ; len(block) > 0; block = block[c.recordSize:] {
			if c.discontinuous {
				if err := c.advance(block[c.annotationSignals[0].start:][:c.onsetSize()], tracks); err != nil {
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

// readRuns fills the tracks from data records that are larger than a block. Such a
// data record may be the whole file, so only the wanted part of each run is read.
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
			offset := c.offsetOf(index) + t.start + from*width
			err := file.Scan(ctx, offset, (to-from)*width, c.Width, func(run []byte) error {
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

// put decodes the first n samples of src into the track's sink.
func (r *record) put(t *track, src []byte, n int64) {
	t.sink.Put(t.at, int(n), func(dst *recording.Samples) {
		r.Int32s(dst.Int32, src, r.Width)
		half := int32(1) << (8*r.Width - 1)
		canBeOutside := t.lowest > -half || t.highest < half-1
		if t.sink.Whole && canBeOutside {
			t.checkRange(dst.Int32)
		}
	})
	t.at += n
}

// checkRange counts the samples outside the digital range, except the user's markers
// of missing samples.
func (t *track) checkRange(samples []int32) {
	lowest, width := t.lowest, uint32(t.highest-t.lowest)
	for _, d := range samples {
		// One unsigned comparison tests both ends of the range.
		if uint32(d-lowest) <= width || t.sink.IsMarker(d) {
			continue
		}
		t.outside++
		if t.outside == 1 {
			t.firstOutside = d
		}
		t.outsideVary = t.outsideVary || d != t.firstOutside
	}
}

// warn gives a warning if the track had samples outside its digital range. If they all
// have one value, that value probably marks missing samples.
func (t *track) warn(opt recording.Options) {
	if t.outside == 0 {
		return
	}
	const finding = "signal %q has %s outside its digital range"
	count := plain.Noun(t.outside, "sample", "samples")
	if t.outsideVary {
		problem.Warnf(opt, "", t.sink.Index, finding+"; they are kept", t.label, count)
		return
	}
	value := (float64(t.firstOutside) - t.baseline) / t.gain
	problem.Warnf(opt, "", t.sink.Index, finding+", all %.9[3]g; if that stands for no data, give {missing %.9[3]g}", t.label, count, value)
}
