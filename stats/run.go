package stats

import (
	"cmp"
	"math"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/preprocess"
)

// A Run says how a result was made. Every table carries it in its metadata, so
// a result folder can be reported on, or merged, with nothing else at hand.
type Run struct {
	Version  string    `json:"version"` // of the program
	Settings Settings  `json:"settings"`
	Datasets []Dataset `json:"datasets"` // in order of name
	Shard    *Shard    `json:"shard,omitempty"`
}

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

	Diagrams       bool    `json:"diagrams,omitempty"`
	MinPersistence float64 `json:"min_persistence,omitempty"`

	// Window and Step are a number of samples or a duration such as "10s", and
	// are empty in a run without windows.
	Window          string `json:"window,omitempty"`
	Step            string `json:"step,omitempty"`
	WindowStructure bool   `json:"window_structure,omitempty"`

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
	case s.SampleRate < 0 || !isFinite(s.SampleRate):
		return plain.Errorf("{sample-rate} must be a positive number")
	case s.MinPersistence < 0 || !isFinite(s.MinPersistence):
		return plain.Errorf("{min-persistence} must be a number, 0 or more")
	case s.MinPersistence > 0 && !s.Diagrams:
		return plain.Errorf("{min-persistence} thins pairs.parquet, and needs {diagrams}")
	case s.Step != "" && s.Window == "":
		return plain.Errorf("{step} needs {window}")
	case s.WindowStructure && s.Window == "":
		return plain.Errorf("{window-structure} needs {window}")
	}
	return cmp.Or(
		span{"window", s.Window}.check(false), span{"step", s.Step}.check(false),
		span{"from", s.From}.check(true), span{"to", s.To}.check(false), s.checkOrder())
}

// checkOrder refuses a stretch that is empty at any rate.
func (s Settings) checkOrder() error {
	_, _, slow := s.stretch(math.MaxInt32, 1e-6)
	_, _, usual := s.stretch(math.MaxInt32, 1e3)
	_, _, fast := s.stretch(math.MaxInt32, 1e9)
	if slow != nil && usual != nil && fast != nil {
		return plain.Errorf("{from %s} must come before {to %s}", s.From, s.To)
	}
	return nil
}

func (s Settings) ties() preprocess.Options {
	return preprocess.Options{ByPosition: s.Ties == "position", Seed: s.Seed}
}

// A Dataset is what a result keeps of a dataset's definition, and the rules by
// which its series were selected.
type Dataset struct {
	Name      string     `json:"name"`
	Title     string     `json:"title,omitempty"`
	Licence   string     `json:"licence,omitempty"`
	Citation  string     `json:"citation,omitempty"`
	Synthetic bool       `json:"synthetic,omitempty"`
	Published *Published `json:"published,omitempty"`

	Format     string `json:"format,omitempty"` // of its files, unless detected
	MinSamples int64  `json:"min_samples,omitempty"`
	Channels   string `json:"channels"`        // "all", "first" or a list
	Limit      int    `json:"limit,omitempty"` // of records; 0 for none

	// Reading lists the choices that overrode detection in its files.
	Reading string `json:"reading,omitempty"`
}

// Published holds the figures that a paper gives for a whole dataset, named as
// in [Summary], but for the longest trails, which are shares of the maxima. They
// were not measured here. One that is not given is 0.
type Published struct {
	Source             string  `json:"source,omitempty"`
	Series             int     `json:"series,omitempty"`
	CriticalFraction   float64 `json:"critical_fraction,omitempty"`
	MaxDepthRatioMean  float64 `json:"max_depth_ratio_mean,omitempty"`
	MaxDepthRatioMin   float64 `json:"max_depth_ratio_min,omitempty"`
	MaxDepthRatioMax   float64 `json:"max_depth_ratio_max,omitempty"`
	MaxDepthRatioP99   float64 `json:"max_depth_ratio_p99,omitempty"`
	MeanInTrail        float64 `json:"mean_in_trail,omitempty"`
	MeanMidTrail       float64 `json:"mean_mid_trail,omitempty"`
	LongestInFraction  float64 `json:"longest_in_fraction,omitempty"`
	LongestMidFraction float64 `json:"longest_mid_fraction,omitempty"`
}

// A Shard is one part of a run that was split between machines.
type Shard struct {
	Index int `json:"index"` // from 0
	Count int `json:"count"`

	// Inputs is a digest of the names and sizes of all the run's records. Shards
	// fit together only if they were cut from the same ones.
	Inputs string `json:"inputs"`

	// State is a digest of the times and sizes that this shard's own files had. While
	// it holds, the shard need not be done again.
	State string `json:"state,omitempty"`
}
