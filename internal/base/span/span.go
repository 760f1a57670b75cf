// Package span interprets the settings that are either a number of samples or a
// duration, such as the length of a window.
package span

import (
	"math"
	"regexp"
	"strconv"
	"strings"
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

// Parts returns the span as a number of samples and a duration, of which at least one is 0.
func (s Span) Parts() (samples int, duration time.Duration, err error) {
	if n, err := strconv.Atoi(s.Text); err == nil {
		return max(-MaxSamples, min(n, MaxSamples)), 0, nil
	}
	duration, err = ParseDuration(s.Text)
	return 0, duration, err
}

// days matches a duration that begins with a number of days.
var days = regexp.MustCompile(`^([-+]?)([\d.]+)d([^-+]*)$`)

// ParseDuration is like [time.ParseDuration], and also takes the unit d for days of 24
// hours, as in "7d" or "1d12h".
func ParseDuration(text string) (time.Duration, error) {
	const hoursPerDay = 24
	match := days.FindStringSubmatch(text)
	if match == nil {
		return time.ParseDuration(text)
	}
	sign, count := match[1], match[2]
	rest := match[3]

	// Package time adds up the hours exactly, and notices an overflow.
	return time.ParseDuration(sign + strings.Repeat(count+"h", hoursPerDay) + rest)
}

// Samples returns the span in samples, for a series with the given number of samples
// a second. The rate is 0 if it is not known, and a duration is then an error.
func (s Span) Samples(rate float64) (int, error) {
	samples, err := s.Fractional(rate)
	return int(max(-MaxSamples, min(math.Round(samples), MaxSamples))), err
}

// Fractional is like [Span.Samples], but does not round a duration to whole samples.
func (s Span) Fractional(rate float64) (float64, error) {
	samples, duration, err := s.Parts()
	if err != nil || duration == 0 {
		return float64(samples), err
	}
	if rate == 0 {
		return 0, problem.Errorf(recording.NoSampleRate,
			s.named()+" needs a sample rate, and the file gives none; supply it with {sample-rate}", s.Text)
	}
	return duration.Seconds() * rate, nil
}

// CanPrecede reports whether a and b are valid spans, and a is less than b at some rate.
// One may be in samples and the other a duration, so it tries a very slow and a very fast rate.
func CanPrecede(a, b Span) bool {
	for _, rate := range []float64{1e-12, 1e18} {
		first, firstErr := a.Fractional(rate)
		second, secondErr := b.Fractional(rate)
		if firstErr == nil && secondErr == nil && first < second {
			return true
		}
	}
	return false
}

// SamplesOr is like [Span.Samples], but returns fallback for an empty span.
func (s Span) SamplesOr(fallback int, rate float64) (int, error) {
	if s.Text == "" {
		return fallback, nil
	}
	return s.Samples(rate)
}
