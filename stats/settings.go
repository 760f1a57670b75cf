package stats

import (
	"cmp"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/span"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// Settings are the choices that shape the rows of every dataset in a run.
type Settings struct {
	Seed       uint64  `json:"seed"`
	Ties       string  `json:"ties"`                  // "noise" or "position"
	SampleRate float64 `json:"sample_rate,omitempty"` // for series that have none
	Quantiles  bool    `json:"quantiles,omitempty"`
	Cycles     bool    `json:"cycles,omitempty"`
	Features   bool    `json:"features,omitempty"`

	// From and To select a stretch of each series, in samples or as durations.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`

	// Epochs, Events and Around cut each recording into epochs, as the flags of those
	// names do. EventsDigest stands for the content of a table of events.
	Epochs       string `json:"epochs,omitempty"`
	Events       string `json:"events,omitempty"`
	Around       string `json:"around,omitempty"`
	EventsDigest string `json:"events_digest,omitempty"`

	Diagrams       bool    `json:"diagrams,omitempty"`
	MinPersistence float64 `json:"min_persistence,omitempty"`

	// Window and Step are a number of samples or a duration such as "10s", and
	// are empty in a run without windows.
	Window          string `json:"window,omitempty"`
	Step            string `json:"step,omitempty"`
	WindowStructure bool   `json:"window_structure,omitempty"`

	// Period is "MIN:MAX", the range of the lengths of the cycles. Mark is "peak", "trough"
	// or "event". Both are detected if they are empty.
	Period string `json:"period,omitempty"`
	Mark   string `json:"mark,omitempty"`

	// MinProminence is a number, or a share of the spread of each series such as "0.5sd" or "10%".
	Peaks         bool   `json:"peaks,omitempty"`
	MinProminence string `json:"min_prominence,omitempty"`

	// Surrogates lists the models of surrogates between commas, in the order of their
	// rows. It is empty in a run without surrogates.
	Surrogates     string `json:"surrogates,omitempty"`
	SurrogateCount int    `json:"surrogate_count,omitempty"`

	// These override detection in text tables.
	Separator string `json:"separator,omitempty"`
	Decimal   string `json:"decimal,omitempty"`
	Header    string `json:"header,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
}

// Check returns an error that names a setting which makes no sense.
func (s Settings) Check() error {
	switch {
	case s.Ties != "noise" && s.Ties != "position":
		return plain.Errorf("{ties %q}: want noise or position", s.Ties)
	case s.SampleRate < 0 || !numeric.IsFinite(s.SampleRate):
		return plain.Errorf("{sample-rate} must be a positive number")
	case s.MinPersistence < 0 || !numeric.IsFinite(s.MinPersistence):
		return plain.Errorf("{min-persistence} must be a number, 0 or more")
	case s.MinPersistence > 0 && !s.Diagrams:
		return plain.Errorf("{min-persistence} thins pairs.parquet, and needs {diagrams}")
	case s.Step != "" && s.Window == "":
		return plain.Errorf("{step} needs {window}")
	case s.WindowStructure && s.Window == "":
		return plain.Errorf("{window-structure} needs {window}")
	}
	return cmp.Or(
		span.Of("window", s.Window).CheckLength(),
		span.Of("step", s.Step).CheckLength(),
		span.Of("from", s.From).CheckPosition(),
		span.Of("to", s.To).CheckLength(),
		s.checkOrder(),
		s.checkCycles(),
		s.checkSurrogates(),
	)
}

// checkOrder refuses a stretch that is empty whatever the rate of a series is.
func (s Settings) checkOrder() error {
	if s.From == "" || s.To == "" || span.CanPrecede(span.Of("from", s.From), span.Of("to", s.To)) {
		return nil
	}
	return plain.Errorf("{from %s} must come before {to %s}", s.From, s.To)
}

// stretch returns the samples [from, to) that the settings select from a series.
func (s *Settings) stretch(length int, rate float64) (from, to int, err error) {
	from, fromErr := span.Of("from", s.From).SamplesOr(0, rate)
	to, toErr := span.Of("to", s.To).SamplesOr(length, rate)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return 0, length, err
	}
	to = min(to, length)
	if from >= to && length > 0 {
		err = problem.Errorf(recording.TooShort, "none of its %s lies between {from} and {to}", plain.Noun(length, "sample", "samples"))
	}
	return min(from, to), to, err
}

func (s Settings) ties() preprocess.Options {
	return preprocess.Options{ByPosition: s.Ties == "position", Seed: s.Seed}
}
