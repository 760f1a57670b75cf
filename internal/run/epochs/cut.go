package epochs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// maxEpochs is the most epochs of one recording. Their list then takes about 200 MB.
const maxEpochs = 2_000_000

// A stretch is a labelled part of a recording, which includes from and excludes to.
type stretch struct {
	from, to position
	label    string
}

// A cutter holds the state of [Rule.Cut].
type cutter struct {
	Rule
	spans    parsedRule
	timeline Timeline

	// These count the events and stretches that could not be taken as they are.
	points, reversed, outside, shortened, atEdge, rests int
}

// Cut returns the epochs of a recording. If there are none, the error says why.
func (r Rule) Cut(timeline Timeline, list []events.Event) (*List, error) {
	spans, err := r.parse(timeline.Rate)
	if err != nil {
		return nil, err
	}
	end := position{samples: timeline.Length}
	if r.To == "" || timeline.sample(spans.to) > timeline.Length {
		spans.to = end
	}
	c := &cutter{Rule: r, spans: spans, timeline: timeline}

	stretches := []stretch{{from: spans.from, to: spans.to}}
	if r.ByEvents {
		stretches, err = c.stretchesOf(list)
	}
	if err == nil && r.Length != "" {
		stretches, err = c.divide(stretches)
	}
	if err != nil {
		return nil, err
	}
	if len(stretches) == 0 {
		return nil, c.whyNone(len(list))
	}
	slices.SortStableFunc(stretches, c.compare)
	return &List{timeline: timeline, stretches: stretches, Notes: c.notes(), Warnings: c.warnings()}, nil
}

// compare orders stretches by their starts, then by their ends, and then by their labels.
func (c *cutter) compare(a, b stretch) int {
	t := c.timeline
	if order := cmp.Compare(t.sample(a.from), t.sample(b.from)); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(t.sample(a.to), t.sample(b.to)), strings.Compare(a.label, b.label))
}

// stretchesOf returns the stretch of each event that has one.
func (c *cutter) stretchesOf(list []events.Event) (stretches []stretch, err error) {
	for _, e := range list {
		_, startErr := e.Start.Sample(c.timeline.Rate)
		_, endErr := e.End.Sample(c.timeline.Rate)
		if err := cmp.Or(startErr, endErr); err != nil {
			return nil, err
		}
		take := c.whole
		if c.Around != "" {
			take = c.around
		}
		if s, ok := take(e); ok {
			stretches = append(stretches, s)
		}
	}
	return stretches, nil
}

// whole returns the part of an event that lies in the used part of the recording.
func (c *cutter) whole(e events.Event) (s stretch, ok bool) {
	t := c.timeline
	s = stretch{positionOf(e.Start), positionOf(e.End), e.Label}
	from, to := t.sample(s.from), t.sample(s.to)
	switch {
	case from == to:
		c.points++
		return s, false
	case to < from:
		c.reversed++
		return s, false
	case from >= t.Length || to <= 0:
		c.outside++
		return s, false
	case from < 0 || to > t.Length+1: // One more sample comes of rounding.
		c.shortened++
	}
	if from < t.sample(c.spans.from) {
		s.from = c.spans.from
	}
	if to > t.sample(c.spans.to) {
		s.to = c.spans.to
	}
	return s, t.sample(s.from) < t.sample(s.to)
}

// around returns the stretch around the start of an event, if all of it lies in the used
// part of the recording. Such stretches are compared with each other, so none is shortened.
func (c *cutter) around(e events.Event) (s stretch, ok bool) {
	t, start := c.timeline, positionOf(e.Start)
	if at := t.sample(start); at < 0 || at > t.Length {
		c.outside++
		return s, false
	}
	s = stretch{start.plus(c.spans.before), start.plus(c.spans.after), e.Label}
	from, to := t.sample(s.from), t.sample(s.to)
	if from < 0 || to > t.Length {
		c.atEdge++
		return s, false
	}
	return s, t.sample(c.spans.from) <= from && from < to && to <= t.sample(c.spans.to)
}

// divide cuts each stretch into epochs of the rule's length, back to back.
func (c *cutter) divide(stretches []stretch) (epochs []stretch, err error) {
	t, length := c.timeline, c.spans.length
	if samples := float64(length.samples) + length.duration.Seconds()*t.Rate; samples < 1 {
		return nil, problem.Errorf(recording.ShortWindow, "{epochs %s} is less than one sample at %g Hz", c.Length, t.Rate)
	}
	for _, s := range stretches {
		from, end := s.from, t.sample(s.to)
		for ; t.sample(from.plus(length)) <= end; from = from.plus(length) {
			if len(epochs) == maxEpochs {
				return nil, problem.Errorf(recording.TooLarge, "it has more than %s epochs; raise {epochs}, or take a part with {from} and {to}", plain.Count(maxEpochs))
			}
			epochs = append(epochs, stretch{from, from.plus(length), s.label})
		}
		if t.sample(from) < end {
			c.rests++
		}
	}
	return epochs, nil
}

// whyNone returns the reason why a recording with so many events has no epochs.
func (c *cutter) whyNone(events int) error {
	switch {
	case c.rests > 0 && c.ByEvents:
		return problem.Errorf(recording.TooShort, "all of its events are shorter than {epochs %s}", c.Length)
	case !c.ByEvents:
		return problem.Errorf(recording.TooShort, "it is shorter than {epochs %s}", c.Length)
	case events == 0:
		return problem.Errorf(recording.NoEvents, "it has no events")
	case c.points == events:
		return problem.Errorf(recording.NoEvents, "it has no stretches, only points such as beats; {around} takes a stretch around each")
	case c.points+c.reversed == events:
		return problem.Errorf(recording.NoEvents, "its events end before they start")
	}
	return problem.Errorf(recording.NoEvents, "its events lie outside the samples that are analyzed")
}

// notes returns the remarks on what has been left out as a matter of course.
func (c *cutter) notes() []error {
	var notes []error
	notes = appendCount(notes, c.points, "left out %s with no length; {around} takes a stretch around each")
	notes = appendCount(notes, c.atEdge, "left out %s too near an end of the recording for {around}")
	if c.rests > 0 && c.ByEvents {
		notes = append(notes, plain.Errorf("dropped the rest of each event that is shorter than {epochs %s}", c.Length))
	} else if c.rests > 0 {
		notes = append(notes, plain.Errorf("dropped a rest that is shorter than {epochs %s}", c.Length))
	}
	return notes
}

// warnings returns the signs that the events do not belong to the recording.
func (c *cutter) warnings() []error {
	var warnings []error
	warnings = appendCount(warnings, c.reversed, "left out %s whose end is before the start")
	warnings = appendCount(warnings, c.outside, "left out %s outside the recording")
	return appendCount(warnings, c.shortened, "shortened %s that went past an end of the recording")
}

// appendCount appends a remark on a number of events, unless that number is 0.
func appendCount(remarks []error, events int, format string) []error {
	if events == 0 {
		return remarks
	}
	return append(remarks, plain.Errorf(format, plain.Noun(events, "event", "events")))
}
