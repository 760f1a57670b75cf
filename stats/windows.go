package stats

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/columnar"
	"github.com/banana-tda/banana/stats/internal/window"
)

// A Window is a row of windows.parquet.
type Window struct {
	Key
	Start              int     `column:"start" doc:"First sample of the window, counted from 0 with the missing ones"`
	End                int     `column:"end" doc:"The sample after its last"`
	Items              int     `column:"items" doc:"As in series.parquet, for these samples taken as a series"`
	CriticalItems      int     `column:"critical_items" doc:"Likewise"`
	OrdinaryPairs      int     `column:"ordinary_pairs" doc:"Likewise"`
	TotalPersistence   float64 `column:"total_persistence" doc:"Likewise"`
	PersistenceEntropy float64 `column:"persistence_entropy" doc:"Likewise"`

	// These are null, and have no Bananas, unless the settings ask for the
	// structure and the window has two items or more.
	Up   Structure `column:"up_,nullable"`
	Down Structure `column:"down_,nullable"`
}

var strategies = map[string]window.Strategy{"maintain": window.Maintain, "rebuild": window.Rebuild}

// windowSpec returns the windows of a series of that rate, which have length 0 in
// a run without.
func (a *Analyzer) windowSpec(rate float64) (window.Spec, error) {
	s := &a.Settings
	spec := window.Spec{Structure: s.WindowStructure, Options: s.ties(), Strategy: strategies[a.WindowStrategy]}
	if s.Window == "" {
		return spec, nil
	}
	var lengthErr, stepErr error
	spec.Length, lengthErr = span{"window", s.Window}.samples(rate)
	spec.Step, stepErr = span{"step", cmp.Or(s.Step, s.Window)}.samples(rate)
	if err := cmp.Or(lengthErr, stepErr); err != nil {
		return spec, err
	}
	switch {
	case spec.Length < 1:
		return spec, problem.Errorf(recording.ShortWindow, "{window %s} is less than one sample at %g Hz", s.Window, rate)
	case spec.Step < 1:
		return spec, problem.Errorf(recording.ShortWindow, "{step %s} is less than one sample at %g Hz", s.Step, rate)
	}
	return spec, nil
}

// A Slider measures the windows of one series as its samples arrive, in memory
// that does not grow with their number.
type Slider struct {
	stream *window.Stream
	spec   window.Spec
	offset int // of its first sample in the recording
	row    Window
	json   *columnar.JSONEncoder[Window]
}

// NewSlider returns a slider for the windows of a's settings. The rate is the
// series' samples a second, or 0 if it has none of its own.
func (a *Analyzer) NewSlider(key Key, rate float64) (*Slider, error) {
	spec, err := a.windowSpec(cmp.Or(rate, a.Settings.SampleRate))
	if err == nil && spec.Length == 0 {
		err = plain.Errorf("{window} is not set")
	}
	if err != nil {
		return nil, err
	}
	s, tables := newSlider(key, spec, 0, math.MaxInt), a.seriesTables()
	s.json = columnar.NewJSONEncoder[Window](tables[slices.IndexFunc(tables, func(t Table) bool { return t.Name == windowsFile })].schema)
	return s, nil
}

func newSlider(key Key, spec window.Spec, from, to int) *Slider {
	return &Slider{stream: window.NewStream(spec, to-from), spec: spec, offset: from, row: Window{Key: key}}
}

// Length returns the samples in a window.
func (s *Slider) Length() int { return s.spec.Length }

// AppendJSON adds a window to text, as a line with the columns of windows.parquet.
func (s *Slider) AppendJSON(text []byte, w *Window) []byte { return s.json.Append(text, w) }

// Push takes the series' next samples, and yields the windows that they complete.
// A window is valid until the next.
func (s *Slider) Push(samples *preprocess.Samples) iter.Seq[*Window] {
	return func(yield func(*Window) bool) {
		row := &s.row
		for w := range s.stream.Push(samples) {
			row.Start, row.End = s.offset+w.Start, s.offset+w.End
			row.Items, row.CriticalItems, row.OrdinaryPairs = w.Items, w.CriticalItems, w.OrdinaryPairs
			row.TotalPersistence, row.PersistenceEntropy = w.TotalPersistence, w.Entropy
			if s.spec.Structure {
				row.Up, row.Down = structureOf(w.Up, w.CriticalItems), structureOf(w.Down, w.CriticalItems)
			}
			if !yield(row) {
				return
			}
		}
	}
}

func windowsOf(s *subject, skip int) iter.Seq2[*Window, error] {
	return func(yield func(*Window, error) bool) {
		count := s.windows.Count(s.to - s.from)
		if count == 0 && s.Warn != nil {
			s.Warn(plain.Errorf("no windows for a series shorter than {window %s}", s.analyzer.Settings.Window))
		}
		if skip >= count {
			return
		}
		from := s.from + skip*s.windows.Step
		slider := newSlider(s.Key, s.windows, from, s.to)
		done, percent := skip, max(count/100, 1)
		for block, err := range s.channel.Read(from-s.from, s.channel.Length) {
			if err != nil {
				yield(nil, err)
				return
			}
			for row := range slider.Push(block) {
				if done++; done%percent == 0 { // windows can take far longer than all else
					s.gauge.show(done, count)
				}
				if !yield(row, s.ctx.Err()) {
					return
				}
			}
		}
	}
}
