package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A view is a filtered signal, which has one clear peak a cycle if it suits the series.
type view struct {
	period float64 // that it is made for

	// A view of waves is the smoothed signal less its trend, times a sign of 1 or −1.
	// A view of events has sign 0, and is the envelope of the detail that lasts about
	// so many samples.
	sign, detail float64
}

func (v view) isEvents() bool { return v.detail > 0 }

// viewsAt returns the views that are worth trying for a period.
func viewsAt(period float64) []view {
	views := []view{{period, 1, 0}, {period, -1, 0}}
	for _, parts := range []float64{12, 24, 48} {
		if period >= parts {
			views = append(views, view{period, 0, period / parts})
		}
	}
	return views
}

// A peak is a maximum of a view.
type peak struct {
	at          int // sample
	persistence float64
}

// A finder holds a signal, and the memory that one view leaves to the next.
type finder struct {
	*signal
	places  []int
	heights []float64
	totals  []float64 // for blur
	trees   bananatree.Series
}

// peaks returns those of a stretch, in order. Waves are filtered by the period that
// holds at each place, while events are as short whatever their pace.
func (f *finder) peaks(v view, e stretch, period track) (peaks []peak) {
	f.places, f.heights = f.places[:0], f.heights[:0]
	if v.isEvents() {
		f.envelope(v, e)
	} else {
		f.waves(v.sign, e, period)
	}
	if len(f.heights) < 3 {
		return nil
	}
	// With walls at both ends, a peak has to fall on either side to count.
	wall := slices.Max(f.heights) + 1
	f.heights = slices.Insert(append(f.heights, wall), 0, wall)
	if err := f.trees.Reset(f.heights); err != nil {
		panic(err) // the heights are finite
	}
	for birth, death := range f.trees.Intervals(bananatree.Relative) {
		if persistence := f.heights[birth] - f.heights[death]; birth > 0 && birth <= len(f.places) && persistence > rounding {
			peaks = append(peaks, peak{f.places[birth-1], persistence})
		}
	}
	return peaks
}

// background returns about the median height of the latest view.
func (f *finder) background() float64 {
	var some []float64
	for i := 1; i < len(f.heights); i += 1 + len(f.heights)/64 {
		some = append(some, f.heights[i])
	}
	return quantile(some, 0.5)
}

// rounding is the most that rounding to levels can add to a height.
const rounding = 4

func (f *finder) waves(sign float64, e stretch, period track) {
	const pointsPerCycle = 24
	for i := e.from; i < e.to; {
		p := period.at(i)
		// Two means together have none of the ripple that one leaves.
		smooth := f.mean(i, int(p/12)) + f.mean(i, int(p/6))
		f.places, f.heights = append(f.places, i), append(f.heights, sign*(float64(smooth/2)-f.trend(i, int(max(p/2, 1)))))
		i += max(1, int(p/pointsPerCycle))
	}
}

func (f *finder) envelope(v view, e stretch) {
	step, fine, coarse := max(1, int(v.detail/2)), int(v.detail/2), int(3*v.detail/2)
	for i := e.from; i < e.to; i += step {
		f.places, f.heights = append(f.places, i), append(f.heights, math.Abs(f.mean(i, fine)-f.mean(i, coarse)))
	}
	radius := max(1, int(v.period/float64(16*step)))
	f.blur(f.heights, radius)
	f.blur(f.heights, radius)
}

// blur replaces each value with the mean of those within a radius.
func (f *finder) blur(values []float64, radius int) {
	f.totals = slices.Grow(f.totals[:0], len(values)+1)
	sums, sum := f.totals[:len(values)+1], 0.0
	for i, v := range values {
		sum += v
		sums[i+1] = sum
	}
	for i := range values {
		from, to := max(i-radius, 0), min(i+radius+1, len(values))
		values[i] = (sums[to] - sums[from]) / float64(to-from)
	}
}

// A track is a quantity that changes along the signal in steps. It is read from left to right.
type track struct {
	starts []int // of each value but the first
	values []float64
}

func constant(v float64) track { return track{values: []float64{v}} }

func (t *track) at(i int) float64 {
	for len(t.starts) > 0 && t.starts[0] <= i {
		t.starts, t.values = t.starts[1:], t.values[1:]
	}
	return t.values[0]
}
