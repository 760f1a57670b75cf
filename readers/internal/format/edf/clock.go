package edf

import (
	"bytes"
	"math"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// maxSeconds bounds every time in a file, and its reciprocal bounds the duration of a
// data record from below. The bound keeps rates and positions far from overflow.
const maxSeconds = 1e30

// timeSlack is the share of a data record's duration by which its time may be off,
// because writers round the times.
const timeSlack = 1e-3

// findSpan sets r.origin and r.span. For a discontinuous file, it reads the times of
// the first and the last data record.
func (r *record) findSpan(file *bulk.File) error {
	if r.duration == 0 {
		r.discontinuous = false // Without a rate, a gap cannot be counted in samples.
	}
	r.span = float64(r.records)
	if !r.discontinuous {
		return nil
	}
	if len(r.annotationSignals) == 0 {
		return bulk.Corruptf("the file is discontinuous but has no annotation signal to give the times")
	}
	var onsets [2]float64
	for i, index := range []int64{0, r.records - 1} {
		text, err := r.readOnset(file, index)
		if err != nil {
			return err
		}
		if onsets[i], err = parseOnset(text, index); err != nil {
			return err
		}
	}
	r.origin = onsets[0]
	r.span = max(r.span, (onsets[1]-r.origin)/r.duration+1)
	return nil
}

// onsetSize returns how many bytes of a data record's annotations are searched for its time.
func (r *record) onsetSize() int64 {
	const maxOnsetSize = 64 // far more digits than a float64 keeps
	return min(r.annotationSignals[0].perRecord*int64(r.Width), maxOnsetSize)
}

// readOnset returns the start of the annotations of the data record with the given index.
func (r *record) readOnset(file *bulk.File, index int64) ([]byte, error) {
	text := make([]byte, r.onsetSize())
	return text, file.Fill(text, r.offsetOf(index)+r.annotationSignals[0].start, "its samples")
}

// parseOnset returns the time, in seconds, with which the annotations of a data record
// start. The time has a sign, and ends with the byte 20 or 21. The index of the data
// record is for the error message.
func parseOnset(text []byte, index int64) (float64, error) {
	if end := bytes.IndexAny(text, textEnd+durationMark); end > 0 {
		number := string(text[:end])
		if onset, valid := parseSeconds(number); valid && hasSign(number) {
			return onset, nil
		}
	}
	return 0, bulk.Corruptf("data record %d does not state its time", index+1)
}

// A clock follows the times of the data records while a file is read. Its fields
// change only if the file is discontinuous.
type clock struct {
	*record
	index    int64   // the index of the next data record
	latest   float64 // the start of the previous data record, in durations of a data record
	overlaps int     // the number of data records that started before the previous one ended
}

// advance takes the annotations of the next data record, and moves each track to the
// sample that is nearest to the start of that data record.
func (c *clock) advance(annotations []byte, tracks []track) error {
	onset, err := parseOnset(annotations, c.index)
	if err != nil {
		return err
	}
	start := (onset - c.origin) / c.duration
	switch {
	case c.index == 0:
	case start <= c.latest:
		return bulk.Corruptf("data record %d, at %g s, is not later than the one before", c.index+1, onset)
	case start < c.latest+1-timeSlack:
		c.overlaps++
	}
	for i := range tracks {
		t := &tracks[i]
		// Whatever the times say, the remaining data records must fit in the channel,
		// and the last data record must end where the channel ends.
		maxStart := c.length(t.signal) - (c.records-c.index)*t.perRecord
		if c.index >= c.records-1 {
			t.at = maxStart
			continue
		}
		stated := math.Round(start * float64(t.perRecord))
		t.at = max(t.at, int64(min(stated, float64(maxStart))))
	}
	c.index++
	c.latest = start
	return nil
}
