package stats

import (
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// A span is a setting that is a number of samples, or a duration.
type span struct{ setting, text string }

// named returns a format of [plain.Errorf] that names the setting, with %s for its value.
func (s span) named() string { return "{" + s.setting + " %s}" }

// check returns an error unless the span is empty, positive or, if allowed, 0.
func (s span) check(allowZero bool) error {
	n, err := s.samples(float64(time.Second))
	switch {
	case s.text == "", err == nil && (n > 0 || n == 0 && allowZero):
		return nil
	case allowZero:
		return plain.Errorf(s.named()+": want a sample's index, or a duration such as 10s, 500ms or 2m", strconv.Quote(s.text))
	}
	return plain.Errorf(s.named()+": want a positive number of samples, or a duration such as 10s, 500ms or 2m", strconv.Quote(s.text))
}

// samples returns the span in samples, for a series with so many a second.
func (s span) samples(rate float64) (int, error) {
	if n, err := strconv.Atoi(s.text); err == nil {
		return min(n, math.MaxInt32), nil
	}
	duration, err := time.ParseDuration(s.text)
	if err != nil {
		return 0, err
	}
	if rate == 0 {
		return 0, problem.Errorf(recording.NoSampleRate,
			s.named()+" needs a sample rate, and the file gives none; supply it with {sample-rate}", duration)
	}
	return int(min(math.Round(duration.Seconds()*rate), math.MaxInt32)), nil
}

// stretch returns the samples [from, to) that the settings select from a series.
func (s *Settings) stretch(length int, rate float64) (from, to int, err error) {
	to = length
	if s.From != "" {
		from, err = span{"from", s.From}.samples(rate)
	}
	if s.To != "" && err == nil {
		to, err = span{"to", s.To}.samples(rate)
	}
	if to = min(to, length); err == nil && from >= to && length > 0 {
		err = problem.Errorf(recording.TooShort, "none of its %s lies between {from} and {to}", plain.Noun(length, "sample", "samples"))
	}
	return min(from, to), to, err
}
