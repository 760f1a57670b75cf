// Package edf reads the European Data Format: EDF, EDF+ and their 24-bit
// variants BDF and BDF+.
//
// A text header (header.go) is followed by data records of equal duration, each
// with a run of samples for every signal. In a discontinuous file the records
// state their times (clock.go), and what lies between them is missing.
package edf

import (
	"context"
	"math"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// missing marks the samples of a gap. The format itself has no such marker.
const missing = math.MinInt32

// Match reports whether head is the start of an EDF or BDF file. A text table
// could start like EDF, so the rest of the first part must be right too.
func Match(head []byte) bool {
	if len(head) >= len(bdfVersion) && string(head[:len(bdfVersion)]) == bdfVersion {
		return true
	}
	if len(head) < partSize || string(head[:len(edfVersion)]) != edfVersion {
		return false
	}
	_, count, err := parseFilePart(head[:partSize])
	return err == nil && count > 0
}

type record struct {
	*header
	path     string
	opt      recording.Options
	origin   float64 // the time of the first data record, if discontinuous
	channels []recording.Channel
}

// Open reads the header of the EDF or BDF file at path. Annotation signals are
// not channels, so a file of events alone has none.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	r := &record{header: h, path: path, opt: opt}
	if len(h.signals) == 0 {
		return r, nil
	}
	if err := r.countRecords(file.Size); err != nil {
		return nil, err
	}
	span, err := r.measureSpan(file)
	if err != nil {
		return nil, err
	}
	var longest, total float64
	for i, s := range h.signals {
		length := math.Round(span * float64(s.perRecord))
		longest, total = max(longest, length), total+length
		c := recording.Channel{Index: i, Name: s.label, Unit: s.unit, Length: int64(length), Err: s.err}
		if h.duration > 0 {
			c.Rate = float64(s.perRecord) / h.duration
		}
		if s.err == nil {
			c.Memory = 4 * c.Length
		}
		r.channels = append(r.channels, c)
	}
	if err := bulk.CheckLength(longest, total, file.Size); err != nil {
		return nil, err
	}
	return r, nil
}

// countRecords settles the number of data records against the file's size.
func (r *record) countRecords(fileSize int64) error {
	data := fileSize - r.size
	if r.recordSize == 0 || data == 0 && r.records <= 0 {
		return recording.Errorf(recording.Empty, "the file holds no samples")
	}
	held := data / r.recordSize
	switch {
	case r.records > held:
		return recording.Errorf(recording.Truncated, "the header declares %d data records, and the file holds %d", r.records, held)
	case held == 0:
		return recording.Errorf(recording.Truncated, "the file ends inside its first data record")
	case r.records == 0:
		bulk.Warnf(r.opt, "the header declares no data records; reading the %d that the file holds", held)
	}
	if r.records <= 0 {
		r.records = held
	}
	if rest := data - r.records*r.recordSize; rest > 0 {
		bulk.Warnf(r.opt, "%d bytes after data record %d are left out", rest, r.records)
	}
	return nil
}

func (r *record) Header() recording.Header { return recording.Header{Channels: r.channels} }

// A track is a wanted signal as it is filled, from left to right.
type track struct {
	*signal
	samples []int32
	filled  int64
}

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(r.channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	var tracks []track
	for i, channel := range wanted {
		if s := &r.signals[channel]; s.err == nil {
			samples := recording.Array[int32](r.opt, series[i].Length)
			series[i].Samples = recording.Samples{
				Int32: samples, Gain: s.gain, Baseline: s.baseline, Invalid: missing, HasInvalid: r.discontinuous,
			}
			tracks = append(tracks, track{signal: s, samples: samples})
		}
	}
	if len(tracks) == 0 {
		return series, nil
	}
	file, err := bulk.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	read := r.readBlocks
	if r.recordSize > bulk.BlockSize {
		read = r.readRuns
	}
	c := clock{record: r}
	if err := read(ctx, file, tracks, &c); err != nil {
		return nil, err
	}
	if c.overlaps > 0 {
		bulk.Warnf(r.opt, "%d data records start before the one before them ends; all samples are kept, in order", c.overlaps)
	}
	return series, nil
}

// readBlocks fills the tracks from blocks of several data records.
func (r *record) readBlocks(ctx context.Context, file *bulk.File, tracks []track, c *clock) error {
	return file.Scan(ctx, r.size, r.records*r.recordSize, int(r.recordSize), func(block []byte) error {
		for ; len(block) > 0; block = block[r.recordSize:] {
			if r.discontinuous {
				if err := c.advance(block[r.annotations.start:][:r.onsetSize()], tracks); err != nil {
					return err
				}
			}
			for i := range tracks {
				r.decode(&tracks[i], block[tracks[i].start:], tracks[i].perRecord)
			}
		}
		return nil
	})
}

// readRuns fills the tracks from data records that are larger than a block, and
// may be the whole file, by reading each wanted run alone.
func (r *record) readRuns(ctx context.Context, file *bulk.File, tracks []track, c *clock) error {
	width := int64(r.Width)
	for index := range r.records {
		if r.discontinuous {
			text, err := r.readOnset(file, index)
			if err == nil {
				err = c.advance(text, tracks)
			}
			if err != nil {
				return err
			}
		}
		for i := range tracks {
			t := &tracks[i]
			err := file.Scan(ctx, r.size+index*r.recordSize+t.start, t.perRecord*width, r.Width, func(run []byte) error {
				r.decode(t, run, int64(len(run))/width)
				return nil
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// decode appends the first n samples of src to t.
func (r *record) decode(t *track, src []byte, n int64) {
	r.Int32s(t.samples[t.filled:][:n], src, r.Width)
	t.filled += n
}
