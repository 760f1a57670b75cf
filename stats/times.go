package stats

import (
	"math"
	"time"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/recording"
)

// A Timestamp is a date, in microseconds since the start of 1970. It is a timestamp
// without a zone in the tables. A date that has a zone in its input is given in UTC.
type Timestamp int64

// Time returns the date as a time in UTC.
func (t Timestamp) Time() time.Time { return time.UnixMicro(int64(t)).UTC() }

// A Moment has the columns that say when a sample was taken.
type Moment struct {
	Seconds   float64    `column:"seconds" doc:"Time of %s from the start of the recording, by a table's time column or else by the rate; null with neither"`
	Timestamp *Timestamp `column:"timestamp" doc:"Date of %s, in UTC if it has a zone; null unless the input is a table with dates"`
}

// A clock tells the moment of each sample of a recording.
type clock struct {
	rate  float64 // It is 0 if it is not known.
	times recording.Times
	first int // The index of the sample whose time is first in times.Seconds.
}

// set fills in the moment of the sample with the given index. If m already points to a
// timestamp, that timestamp is overwritten, so that a row can be used again at no cost.
func (c *clock) set(m *Moment, index int) {
	m.Seconds = c.seconds(index)
	date, isKnown := c.date(index, m.Seconds)
	if !isKnown {
		m.Timestamp = nil
		return
	}
	if m.Timestamp == nil {
		m.Timestamp = new(Timestamp)
	}
	*m.Timestamp = date
}

func (c *clock) seconds(index int) float64 {
	if c.times.Seconds != nil {
		return c.times.Seconds[index-c.first]
	}
	return numeric.Ratio(float64(index), c.rate)
}

func (c *clock) date(index int, seconds float64) (date Timestamp, isKnown bool) {
	const microsecondsPerSecond = 1e6
	if c.times.Start.IsZero() {
		return 0, false
	}
	start := Timestamp(c.times.Start.UnixMicro())
	if index == 0 {
		return start, true
	}
	return start + Timestamp(math.Round(seconds*microsecondsPerSecond)), numeric.IsFinite(seconds)
}
