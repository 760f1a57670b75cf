// Package span interprets the settings that are either a number of samples or a
// duration, such as the length of a window.
package span

import (
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// MaxSamples is the most samples that a series can have. A longer span is cut to it.
const MaxSamples = math.MaxInt32

// A Span is the value of a setting, as the user wrote it.
type Span struct {
	Setting string // The name of the setting, for messages.
	Text    string // For example "500" or "10s". It is empty if the setting is not given.
}

// Of returns the span that a setting has.
func Of(setting, text string) Span { return Span{setting, text} }

// CheckLength returns an error unless the span is empty or positive.
func (s Span) CheckLength() error {
	return s.checkAtLeast(1, "a positive number of samples")
}

// CheckPosition returns an error unless the span is empty, zero or positive.
func (s Span) CheckPosition() error {
	return s.checkAtLeast(0, "a sample's index")
}

func (s Span) checkAtLeast(minimum int, want string) error {
	// At one sample a nanosecond, no duration is rounded to zero.
	samples, err := s.SamplesOr(minimum, float64(time.Second))
	if err == nil && samples >= minimum {
		return nil
	}
	return plain.Errorf(s.named()+": want %s, or a duration such as 10s, 500ms or 2m", strconv.Quote(s.Text), want)
}

// named returns a format of [plain.Errorf] that names the setting, with %s for its value.
func (s Span) named() string { return "{" + s.Setting + " %s}" }

// Samples returns the span in samples, for a series with the given number of samples
// a second. The rate is 0 if it is not known, and a duration is then an error.
func (s Span) Samples(rate float64) (int, error) {
	if n, err := strconv.Atoi(s.Text); err == nil {
		return min(n, MaxSamples), nil
	}
	duration, err := time.ParseDuration(s.Text)
	if err != nil {
		return 0, err
	}
	if rate == 0 {
		return 0, problem.Errorf(recording.NoSampleRate,
			s.named()+" needs a sample rate, and the file gives none; supply it with {sample-rate}", duration)
	}
	return int(min(math.Round(duration.Seconds()*rate), MaxSamples)), nil
}

// SamplesOr is like [Span.Samples], but returns fallback for an empty span.
func (s Span) SamplesOr(fallback int, rate float64) (int, error) {
	if s.Text == "" {
		return fallback, nil
	}
	return s.Samples(rate)
}
