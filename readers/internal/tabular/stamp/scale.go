package stamp

import (
	"math"
	"slices"
	"time"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/recording"
)

// ticksPerSecond is the resolution of dates. A float64 of seconds since 1970 is exact to
// about a quarter of a microsecond, so rounding to microseconds restores what the file says.
const ticksPerSecond = 1e6

// A Scale says what the numbers in a column of times mean.
type Scale struct {
	Unit  float64 // in seconds; 0 if it is not known
	Dated bool    // the numbers count from 1970
}

// Between returns the seconds from one time to another.
func (s Scale) Between(from, to float64) float64 {
	elapsed := to - from
	if s.Unit < 1 { // Unlike its inverse, a unit such as 0.001 is not exact.
		elapsed /= math.Round(1 / s.Unit)
	} else {
		elapsed = float64(elapsed * s.Unit)
	}
	if !s.Dated {
		return elapsed
	}
	return math.RoundToEven(elapsed*ticksPerSecond) / ticksPerSecond
}

// Date returns the date of a time, or the zero time if the times are not dates.
func (s Scale) Date(t float64) time.Time {
	const maxSeconds = 1e12 // about 30,000 years
	if !s.Dated || s.Unit == 0 {
		return time.Time{}
	}
	seconds := s.Between(0, t)
	if !(math.Abs(seconds) < maxSeconds) {
		return time.Time{}
	}
	return time.UnixMicro(int64(math.Round(seconds * ticksPerSecond))).UTC()
}

// Times converts the times of a series, which it does not change. It fills in the Seconds only
// if each is set. A sample without a time gets a time from the samples around it.
func (s Scale) Times(values []float64, each bool) (t recording.Times) {
	if s.Unit == 0 || len(values) == 0 {
		return t
	}
	if each || isLacking(values[0]) {
		values = slices.Clone(values)
		interpolate(values)
	}
	first := values[0]
	t.Start = s.Date(first)
	if !each {
		return t
	}
	for i, v := range values {
		values[i] = s.Between(first, v)
	}
	if !slices.ContainsFunc(values, isLacking) {
		t.Seconds = values
	}
	return t
}

func isLacking(t float64) bool { return !numeric.IsFinite(t) }

// interpolate spaces the lacking times evenly between their neighbours. At both ends it
// continues with the mean step. It needs two times that are not lacking.
func interpolate(times []float64) {
	first, last := -1, -1
	for i, t := range times {
		if isLacking(t) {
			continue
		}
		if first < 0 {
			first = i
		} else if i > last+1 {
			fillFromLine(times, last+1, i, last, i)
		}
		last = i
	}
	if first < last {
		fillFromLine(times, 0, first, first, last)
		fillFromLine(times, last+1, len(times), first, last)
	}
}

// fillFromLine puts times[from:to] on the straight line through times[a] and times[b].
func fillFromLine(times []float64, from, to, a, b int) {
	step := (times[b] - times[a]) / float64(b-a)
	for i := from; i < to; i++ {
		times[i] = times[a] + float64(step*float64(i-a))
	}
}
