// Package events describes what happened during a recording: labelled stretches, such
// as a heart rhythm or an activity, and labelled points, such as a beat or a stimulus.
//
// Events come from the recording's own annotations ([Of]), or from a table that the
// user supplies ([ReadTable]). They may overlap, and they may lie partly or wholly
// outside the recording, so whoever cuts the samples must check their range.
package events

import (
	"math"
	"strconv"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// An Event is a labelled stretch of a recording. It includes its Start and excludes
// its End. The End of a point equals its Start.
type Event struct {
	Start, End Position
	Label      string
}

// IsPoint reports whether the event has no length.
func (e Event) IsPoint() bool { return e.Start == e.End }

// A Position is a place in a recording. It is either a time or the index of a sample.
// The zero value is the first sample.
type Position struct {
	value  float64
	isTime bool
}

// Seconds returns the position that lies so many seconds after the first sample. Gaps
// in the recording count, because the readers fill them with missing samples.
func Seconds(seconds float64) Position {
	return Position{value: seconds, isTime: seconds != 0} // The start needs no rate.
}

// Index returns the position of the sample with the given index, from 0. It is the
// same index in every channel, whatever the channel's rate is.
func Index(index int64) Position { return Position{value: float64(index)} }

// IsTime reports whether the position is a time, and so needs a rate to find its sample.
func (p Position) IsTime() bool { return p.isTime }

// maxIndex bounds the indices that Sample returns. It is far beyond the end of every
// series, and sums of such indices cannot overflow.
const maxIndex = 1 << 53

// Sample returns the index of the sample nearest to p, in a channel with the given
// number of samples a second. The rate is 0 if it is not known, and a time is then an
// error. The index may be negative, or beyond the end of the channel.
func (p Position) Sample(rate float64) (int64, error) {
	index := p.value
	if p.isTime {
		if rate == 0 {
			return 0, problem.Errorf(recording.NoSampleRate,
				"an event at %s needs a sample rate, and the file gives none; supply it with {sample-rate}", p)
		}
		index = math.Round(p.value * rate)
	}
	return int64(max(-maxIndex, min(index, maxIndex))), nil
}

// String returns the position as a span, such as "1.5s" for a time or "540" for an index.
func (p Position) String() string {
	if !p.isTime {
		return strconv.FormatFloat(p.value, 'f', -1, 64)
	}
	const perSecond = 1e9 // A span has no unit below the nanosecond.
	return strconv.FormatFloat(math.Round(p.value*perSecond)/perSecond, 'f', -1, 64) + "s"
}

// IsBefore reports whether p is known to be earlier than q. Without a rate, a time and
// an index can be compared only if one of them is 0.
func (p Position) IsBefore(q Position) bool {
	canCompare := p.isTime == q.isTime || p.value == 0 || q.value == 0
	return canCompare && p.value < q.value
}
