// Package epochs decides where a recording is cut into epochs. It works on positions
// alone, and never sees a sample.
//
// A [Rule] holds the settings. [Rule.Cut] applies them to the [Timeline] of a recording
// and its events, and gives a [List] of epochs. [List.In] then gives the samples of
// those epochs in each channel, so that channels of different rates are cut at the same
// times and agree on the numbers of the epochs.
package epochs

import (
	"cmp"
	"math"
	"strings"
	"time"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/span"
)

// A Rule says how recordings are cut. Its fields are spans, or are empty.
type Rule struct {
	Length   string // The length of the epochs that are cut back to back.
	Around   string // "A:B", the stretch that is taken around the start of each event.
	From, To string // The part of the recording that is used.

	// ByEvents says that the events give the stretches, and not the whole recording.
	ByEvents bool
}

// Check returns an error that names a setting which makes no sense.
func (r Rule) Check() error {
	if err := span.Of("epochs", r.Length).CheckLength(); err != nil || r.Around == "" {
		return err
	}
	if !r.ByEvents {
		return plain.Errorf("{around} needs {events}")
	}
	before, after, _ := strings.Cut(r.Around, ":")
	a, b := span.Of("around", before), span.Of("around", after)
	if !span.CanPrecede(a, b) {
		return plain.Errorf("{around %q}: want A:B with A before B, in samples or as durations, such as -0.2s:0.6s", r.Around)
	}
	return nil
}

// MaxLength returns the most samples that an epoch can have in a channel of the given
// length and rate.
func (r Rule) MaxLength(channel Timeline) int {
	p, err := r.parse(channel.Rate)
	switch {
	case err != nil:
		return 0 // There will be no epochs.
	case r.Length != "":
		return min(channel.sample(p.length), channel.Length)
	case r.Around != "":
		return min(channel.sample(p.after)-channel.sample(p.before), channel.Length)
	}
	return channel.Length
}

// A parsedRule has the spans of a rule as positions.
type parsedRule struct{ length, before, after, from, to position }

// parse returns an error if a span is a duration, and the rate is not known.
func (r Rule) parse(rate float64) (p parsedRule, err error) {
	parse := func(setting, text string) position {
		if text == "" {
			return position{}
		}
		s := span.Of(setting, text)
		_, spanErr := s.Samples(rate)
		err = cmp.Or(err, spanErr)
		samples, duration, _ := s.Parts()
		return position{samples: samples, duration: duration}
	}
	before, after, _ := strings.Cut(r.Around, ":")
	p.length = parse("epochs", r.Length)
	p.before, p.after = parse("around", before), parse("around", after)
	p.from, p.to = parse("from", r.From), parse("to", r.To)
	return p, err
}

// A position is the sum of a time, a duration and a number of samples. They are kept
// apart so that the sum is rounded only once, and epochs do not drift if their length
// is not a whole number of samples.
type position struct {
	seconds  float64
	duration time.Duration
	samples  int
}

func positionOf(p events.Position) position {
	seconds, index := p.Parts()
	return position{seconds: seconds, samples: index}
}

func (p position) plus(q position) position {
	return position{p.seconds + q.seconds, p.duration + q.duration, p.samples + q.samples}
}

// A Timeline is the samples of a channel, or of a whole recording.
type Timeline struct {
	Rate   float64 // Samples a second, or 0 if that is not known.
	Length int
}

// sample returns the index of the sample that is nearest to p.
func (t Timeline) sample(p position) int { return t.sampleScaled(p, 1) }

// sampleScaled is like sample, for a position whose samples are those of another
// channel. That channel has one sample for each scale samples of t.
func (t Timeline) sampleScaled(p position, scale float64) int {
	const limit = 1 << 53 // This is beyond every series, and is exact as a float.
	index := float64((p.seconds+p.duration.Seconds())*t.Rate) + float64(float64(p.samples)*scale)
	return int(max(-limit, min(math.Round(index), limit)))
}

// scaleFrom returns how many samples t has for each sample of other.
func (t Timeline) scaleFrom(other Timeline) float64 {
	if t.Rate == 0 || other.Rate == 0 {
		return 1
	}
	return t.Rate / other.Rate
}

// Cover returns the timeline, at the rate of t, that lasts as long as the longer of t and other.
func (t Timeline) Cover(other Timeline) Timeline {
	t.Length = max(t.Length, t.sampleScaled(position{samples: other.Length}, t.scaleFrom(other)))
	return t
}
