package pipeline

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/internal/recording"
)

// Windows are the length and the step of sliding windows.
type Windows struct{ length, step span }

// A span is a number of samples or, if that is 0, a duration.
type span struct {
	flag     string
	samples  int
	duration time.Duration
}

// ParseWindows reads the values of --window and --step, which defaults to the
// length. It returns nil if there are to be no windows.
func ParseWindows(length, step string) (*Windows, error) {
	if length == "" {
		return nil, nil
	}
	var w Windows
	var err error
	if w.length, err = parseSpan("--window", length); err != nil {
		return nil, err
	}
	if w.step, err = parseSpan("--step", cmp.Or(step, length)); err != nil {
		return nil, err
	}
	return &w, nil
}

func parseSpan(flag, text string) (span, error) {
	if n, err := strconv.Atoi(text); err == nil && n > 0 {
		return span{flag: flag, samples: min(n, math.MaxInt32)}, nil
	}
	if d, err := time.ParseDuration(text); err == nil && d > 0 {
		return span{flag: flag, duration: d}, nil
	}
	return span{}, fmt.Errorf("%s %q: want a positive number of samples, or a duration such as 10s, 500ms or 2m", flag, text)
}

// inSamples returns the length and the step for a channel of that rate.
func (w *Windows) inSamples(rate float64) (length, step int, err error) {
	length, lengthErr := w.length.inSamples(rate)
	step, stepErr := w.step.inSamples(rate)
	return length, step, cmp.Or(lengthErr, stepErr)
}

func (s span) inSamples(rate float64) (int, error) {
	if s.samples > 0 {
		return s.samples, nil
	}
	if rate == 0 {
		return 0, recording.Errorf(reasonNoSampleRate,
			"%s %v needs a sample rate, and the file gives none; supply it with --sample-rate", s.flag, s.duration)
	}
	samples := math.Round(s.duration.Seconds() * rate)
	if samples < 1 {
		return 0, recording.Errorf(reasonShortWindow, "%s %v is less than one sample at %g Hz", s.flag, s.duration, rate)
	}
	return int(min(samples, math.MaxInt32)), nil
}
