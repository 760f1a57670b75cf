package epochs

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
)

func inSamples(start, end int64, label string) events.Event {
	return events.Event{Start: events.Index(start), End: events.Index(end), Label: label}
}

func inSeconds(start, end float64, label string) events.Event {
	return events.Event{Start: events.Seconds(start), End: events.Seconds(end), Label: label}
}

// describe returns the epochs of a channel as text.
func describe(l *List, channel Timeline) string {
	var words []string
	for e := range l.In(channel) {
		words = append(words, fmt.Sprintf("%s%s:%d-%d", e.Label, e.Suffix, e.From, e.To))
	}
	return strings.Join(words, " ")
}

func text(remarks []error) string {
	if remarks == nil {
		return ""
	}
	return plain.WithFlags(errors.Join(remarks...))
}

func TestCut(t *testing.T) {
	timeline := Timeline{Rate: 10, Length: 100}
	for name, c := range map[string]struct {
		rule                    Rule
		events                  []events.Event
		epochs, notes, warnings string
	}{
		"back to back":       {rule: Rule{Length: "50"}, epochs: "@0:0-50 @1:50-100"},
		"a rest":             {rule: Rule{Length: "4s"}, epochs: "@0:0-40 @1:40-80", notes: "dropped a rest"},
		"within a stretch":   {rule: Rule{Length: "20", From: "1.5s", To: "55"}, epochs: "@0:15-35 @1:35-55"},
		"to past the end":    {rule: Rule{Length: "50", To: "1d"}, epochs: "@0:0-50 @1:50-100"},
		"fractional lengths": {rule: Rule{Length: "3.25s"}, epochs: "@0:0-33 @1:33-65 @2:65-98", notes: "dropped a rest"},
		"events in time order, overlapping": {
			rule: Rule{ByEvents: true}, events: []events.Event{inSeconds(5, 7, "b"), inSamples(10, 60, "a")},
			epochs: "a@0:10-60 b@1:50-70",
		},
		"events cut up": {
			rule: Rule{ByEvents: true, Length: "20"}, events: []events.Event{inSamples(5, 50, "a"), inSamples(20, 40, "b"), inSamples(70, 80, "c")},
			epochs: "a@0:5-25 b@1:20-40 a@2:25-45", notes: "dropped the rest of each event",
		},
		"events within a stretch": {
			rule: Rule{ByEvents: true, From: "20", To: "60"}, events: []events.Event{inSamples(0, 10, "a"), inSamples(10, 30, "b"), inSamples(50, 90, "c")},
			epochs: "b@0:20-30 c@1:50-60",
		},
		"points are left out": {
			rule: Rule{ByEvents: true}, events: []events.Event{inSamples(5, 5, "N"), inSamples(0, 100, "a")},
			epochs: "a@0:0-100", notes: "left out 1 event with no length",
		},
		"around": {
			rule: Rule{ByEvents: true, Around: "-0.5s:10"}, events: []events.Event{inSamples(3, 3, "N"), inSeconds(2, 2, "V"), inSamples(50, 99, "a"), inSamples(95, 95, "N")},
			epochs: "V@0:15-30 a@1:45-60", notes: "left out 2 events too near an end",
		},
		"past the end": {
			rule: Rule{ByEvents: true}, events: []events.Event{inSeconds(8, 12, "a"), inSeconds(10, 11, "b")},
			epochs: "a@0:80-100", warnings: "left out 1 event outside the recording\nshortened 1 event",
		},
		"an end before its start": {
			rule: Rule{ByEvents: true}, events: []events.Event{{Start: events.Seconds(5), End: events.Index(20)}, inSamples(1, 3, "a")},
			epochs: "a@0:1-3", warnings: "left out 1 event whose end is before",
		},
	} {
		list, err := c.rule.Cut(timeline, c.events)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got := describe(list, timeline); got != c.epochs {
			t.Errorf("%s: got %s, want %s", name, got, c.epochs)
		}
		for _, pair := range [][2]string{{text(list.Notes), c.notes}, {text(list.Warnings), c.warnings}} {
			if got, want := pair[0], pair[1]; !strings.HasPrefix(got, want) || (got == "") != (want == "") {
				t.Errorf("%s: remarked %q, want %q", name, got, want)
			}
		}
	}
}

func TestWhyThereAreNoEpochs(t *testing.T) {
	rated, unrated := Timeline{Rate: 10, Length: 100}, Timeline{Length: 100}
	for want, c := range map[string]struct {
		rule     Rule
		timeline Timeline
		events   []events.Event
	}{
		"too_short: it is shorter than --epochs 11s": {Rule{Length: "11s"}, rated, nil},
		"too_short: all of its events are shorter":   {Rule{Length: "20", ByEvents: true}, rated, []events.Event{inSamples(0, 19, "")}},
		"no_sample_rate: --epochs 1s needs":          {Rule{Length: "1s"}, unrated, nil},
		"no_sample_rate: an event at 1s needs":       {Rule{ByEvents: true}, unrated, []events.Event{inSeconds(1, 2, "")}},
		"window_too_short: --epochs 50ms is less":    {Rule{Length: "50ms"}, rated, nil},
		"too_large: it has more than 2,000,000":      {Rule{Length: "1"}, Timeline{Length: maxEpochs + 1}, nil},
		"no_events: it has no events":                {Rule{ByEvents: true}, rated, nil},
		"no_events: it has no stretches, only":       {Rule{ByEvents: true}, rated, []events.Event{inSamples(4, 4, "")}},
		"no_events: its events lie outside":          {Rule{ByEvents: true}, rated, []events.Event{inSamples(100, 200, "")}},
	} {
		if testing.Short() && c.timeline.Length > maxEpochs {
			continue
		}
		_, err := c.rule.Cut(c.timeline, c.events)
		if err == nil || !strings.HasPrefix(fmt.Sprintf("%s: %s", problem.ReasonOf(err), plain.WithFlags(err)), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNumbersArePaddedAlike(t *testing.T) {
	for length, want := range map[int]string{10: "@0 @9", 11: "@00 @10", 101: "@000 @100"} {
		timeline := Timeline{Length: length}
		list, _ := Rule{Length: "1"}.Cut(timeline, nil)
		all := slices.Collect(list.In(timeline))
		if got := all[0].Suffix + " " + all[length-1].Suffix; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestChannelsAreCutAtTheSameTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		seconds := 5 + random.IntN(20)
		first := Timeline{Rate: float64(10 + random.IntN(500))}
		other := Timeline{Rate: float64(10 + random.IntN(500))}
		first.Length, other.Length = seconds*int(first.Rate), seconds*int(other.Rate)
		rule := Rule{Length: fmt.Sprint(300+random.IntN(2000), "ms")}
		if random.IntN(2) == 0 {
			rule.Length = fmt.Sprint(int(first.Rate) + random.IntN(20))
		}
		list, err := rule.Cut(first.Cover(other), nil)
		if err != nil {
			t.Fatal(err)
		}
		a, b := slices.Collect(list.In(first)), slices.Collect(list.In(other))
		if len(a) != len(b) {
			t.Fatalf("%+v gives %d epochs in %+v, and %d in %+v", rule, len(a), first, len(b), other)
		}
		for i := range a {
			apart := math.Abs(float64(a[i].From)/first.Rate - float64(b[i].From)/other.Rate)
			isBackToBack := i == 0 || b[i].From == b[i-1].To
			if apart > 0.5/first.Rate+0.5/other.Rate+1e-9 || !isBackToBack || a[i].Suffix != b[i].Suffix {
				t.Fatalf("%+v gives %+v in %+v, and %+v in %+v", rule, a[i], first, b[i], other)
			}
		}
	}
}

func TestAShorterChannelLacksTheLastEpochs(t *testing.T) {
	short, long := Timeline{Length: 25}, Timeline{Length: 40}
	list, _ := Rule{Length: "10"}.Cut(short.Cover(long), nil)
	if got := describe(list, short) + " / " + describe(list, long); got != "@0:0-10 @1:10-20 / @0:0-10 @1:10-20 @2:20-30 @3:30-40" {
		t.Error(got)
	}
}

func TestCheck(t *testing.T) {
	for rule, isValid := range map[Rule]bool{
		{Length: "2d"}: true, {Length: "0"}: false, {Length: "ten"}: false,
		{ByEvents: true, Around: "-0.2s:0.6s"}: true, {ByEvents: true, Around: "-5:1s"}: true, {ByEvents: true, Around: "0:1"}: true,
		{ByEvents: true, Around: "1s:1s"}: false, {ByEvents: true, Around: "5:-1s"}: false, {ByEvents: true, Around: "5"}: false,
		{ByEvents: true, Around: ":5"}: false, {Around: "0:5"}: false,
	} {
		if err := rule.Check(); (err == nil) != isValid {
			t.Errorf("%+v: %v", rule, err)
		}
	}
}
