package stats

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/columnar"
	"github.com/banana-tda/banana/stats/internal/window"
)

// A Slider measures the windows of one series as its samples arrive, in memory
// that does not grow with their number.
type Slider struct {
	group  *sliderGroup
	key    Key
	stream *window.Stream
	offset int // The position of its first sample in the recording.

	clock  *clock
	byRate bool // The first samples came without times, so all times follow from the rate.
}

// A sliderGroup is what a slider shares with its siblings.
type sliderGroup struct {
	analyzer *Analyzer
	space    window.Workspace
	row      Window
	json     *columnar.JSONEncoder[Window]
	bytes    int64 // The memory of the sliders and their times. The workspace counts the rest.
}

// These are the sizes of a Slider and of one of its times, in bytes.
const sliderBytes, bytesPerTime = 160, 8

// NewSlider returns a slider for the windows that the settings ask for. The rate is in
// samples a second, or 0 if the series has no rate of its own.
func (a *Analyzer) NewSlider(key Key, rate float64) (*Slider, error) {
	group := &sliderGroup{analyzer: a, json: columnar.NewJSONEncoder[Window](windowsTable.under(a.Settings).schema)}
	return group.newEndlessSlider(key, rate)
}

// NewSibling is like [Analyzer.NewSlider], but the new slider shares its working memory with
// s and with the other siblings of s. A series with short windows then takes little more
// memory than the samples of one window. Only one goroutine at a time may use the siblings,
// and a window is valid until any of them yields another.
func (s *Slider) NewSibling(key Key, rate float64) (*Slider, error) {
	return s.group.newEndlessSlider(key, rate)
}

// newEndlessSlider returns a slider for a series whose length is not known.
func (g *sliderGroup) newEndlessSlider(key Key, rate float64) (*Slider, error) {
	rate = cmp.Or(rate, g.analyzer.Settings.SampleRate)
	spec, err := g.analyzer.windowSpec(rate)
	if err != nil {
		return nil, err
	}
	if spec.Length == 0 {
		return nil, plain.Errorf("{window} is not set")
	}
	s := g.newSlider(key, spec, 0, math.MaxInt)
	s.clock = &clock{rate: rate}
	return s, nil
}

// newSlider returns a slider for the samples [from, to) of a recording.
func (g *sliderGroup) newSlider(key Key, spec window.Spec, from, to int) *Slider {
	g.bytes += sliderBytes
	return &Slider{group: g, key: key, stream: g.space.NewStream(spec, to-from), offset: from}
}

// Length returns the number of samples in a window.
func (s *Slider) Length() int { return s.stream.Spec().Length }

// Bytes returns an upper estimate of the memory that s and all its siblings take together,
// without the texts of their keys.
func (s *Slider) Bytes() int64 { return s.group.bytes + s.group.space.Bytes() }

// AppendJSON adds a window to text, as a line with the columns of windows.parquet.
func (s *Slider) AppendJSON(text []byte, w *Window) []byte { return s.group.json.Append(text, w) }

// Push takes the next samples of the series, and yields the windows that they complete.
// A window is valid until the next is yielded. Its time follows from the rate.
func (s *Slider) Push(samples *preprocess.Samples) iter.Seq[*Window] {
	return s.PushTimed(samples, recording.Times{})
}

// PushTimed is like [Slider.Push] for samples that come with their times. times.Seconds has
// the time of each of these samples, counted from the first sample of the series, and
// times.Start is the date of that first sample.
//
// If the first samples of the series come without Seconds, all times follow from the rate.
// Otherwise a later sample that comes without a time has none.
func (s *Slider) PushTimed(samples *preprocess.Samples, times recording.Times) iter.Seq[*Window] {
	return func(yield func(*Window) bool) {
		s.keepTimes(times, samples.Len())
		s.windows(samples)(yield)
	}
}

// keepTimes adds the times of so many samples to the clock, and drops the times that no later
// window needs.
func (s *Slider) keepTimes(times recording.Times, count int) {
	c := s.clock
	if !times.Start.IsZero() {
		c.times.Start = times.Start
	}
	if count > 0 && times.Seconds == nil && c.times.Seconds == nil {
		s.byRate = true
	}
	if s.byRate {
		return
	}

	kept := c.times.Seconds
	passed := min(s.stream.Next()-c.first, len(kept))
	if window.IsWorthDropping(passed, len(kept)) {
		kept = slices.Delete(kept, 0, passed)
		c.first += passed
	}
	given := min(count, len(times.Seconds))
	kept = append(kept, times.Seconds[:given]...)
	for range count - given {
		kept = append(kept, math.NaN())
	}
	s.group.bytes += int64(cap(kept)-cap(c.times.Seconds)) * bytesPerTime
	c.times.Seconds = kept
}

// windows yields the windows that the next samples complete. The clock must know their times.
func (s *Slider) windows(samples *preprocess.Samples) iter.Seq[*Window] {
	return func(yield func(*Window) bool) {
		for w := range s.stream.Push(samples) {
			if !yield(s.rowOf(&w)) {
				return
			}
		}
	}
}

// rowOf returns the row for the measurements of a window.
func (s *Slider) rowOf(w *window.Row) *Window {
	row := &s.group.row
	row.Key = s.key
	row.Start, row.End = s.offset+w.Start, s.offset+w.End
	row.Items, row.CriticalItems = w.Items, w.CriticalItems
	row.OrdinaryPairs = w.OrdinaryPairs
	row.TotalPersistence, row.PersistenceEntropy = w.TotalPersistence, w.Entropy
	row.MinValue, row.MaxValue = w.Min, w.Max
	row.MaxPersistence = w.MaxPersistence
	s.clock.set(&row.Moment, row.Start)
	if s.stream.Spec().Structure {
		row.Up, row.Down = structureOf(w.Up, w.CriticalItems), structureOf(w.Down, w.CriticalItems)
	}
	return row
}
