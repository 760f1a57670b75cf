package edf

import (
	"bytes"
	"math"
	"strconv"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// measureSpan returns the time from the start of the first data record to the
// end of the last, in records.
func (r *record) measureSpan(file *bulk.File) (float64, error) {
	// Samples without a duration have no rate at which to count a gap.
	if r.discontinuous = r.discontinuous && r.duration > 0; !r.discontinuous {
		return float64(r.records), nil
	}
	if r.annotations == nil {
		return 0, bulk.Corruptf("the file is discontinuous but has no annotation signal to give the times")
	}
	var onsets [2]float64
	for i, index := range []int64{0, r.records - 1} {
		text, err := r.readOnset(file, index)
		if err != nil {
			return 0, err
		}
		if onsets[i], err = parseOnset(text, index); err != nil {
			return 0, err
		}
	}
	r.origin = onsets[0]
	return max((onsets[1]-r.origin)/r.duration+1, float64(r.records)), nil
}

// onsetSize returns how many bytes of a record's annotations may be its time.
func (r *record) onsetSize() int64 {
	return min(r.annotations.perRecord*int64(r.Width), 64)
}

func (r *record) readOnset(file *bulk.File, index int64) ([]byte, error) {
	text := make([]byte, r.onsetSize())
	return text, file.Fill(text, r.size+index*r.recordSize+r.annotations.start, "its samples")
}

// parseOnset returns the seconds with which a record's annotations start.
func parseOnset(text []byte, index int64) (float64, error) {
	if end := bytes.IndexAny(text, "\x14\x15"); end > 0 && (text[0] == '+' || text[0] == '-') {
		if onset, err := strconv.ParseFloat(string(text[:end]), 64); err == nil && math.Abs(onset) < 1e30 {
			return onset, nil
		}
	}
	return 0, bulk.Corruptf("data record %d does not state its time", index+1)
}

// A clock follows the times of the data records of a discontinuous file.
type clock struct {
	*record
	index    int64   // of the next data record
	latest   float64 // the start of the one before, in records
	overlaps int
}

// advance takes the next record's annotations, and moves the tracks on to its
// start, to the nearest sample.
func (c *clock) advance(annotations []byte, tracks []track) error {
	onset, err := parseOnset(annotations, c.index)
	if err != nil {
		return err
	}
	start := (onset - c.origin) / c.duration
	const slack = 1e-3 // for times that were rounded when written
	switch {
	case c.index == 0:
	case start <= c.latest:
		return bulk.Corruptf("data record %d, at %g s, is not later than the one before", c.index+1, onset)
	case start < c.latest+1-slack:
		c.overlaps++
	}
	for i := range tracks {
		t := &tracks[i]
		// Whatever the times say, the records to come must fit, and the last ends the track.
		at := c.length(t.signal) - (c.records-c.index)*t.perRecord
		if c.index < c.records-1 {
			at = max(t.at, int64(min(math.Round(start*float64(t.perRecord)), float64(at))))
		}
		t.at = at
	}
	c.index, c.latest = c.index+1, start
	return nil
}
