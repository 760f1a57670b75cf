package run

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// maxInspectedBytes is the most bytes of samples that an inspection decodes if the
	// header gives their number. So many take no time that a user would notice.
	maxInspectedBytes = 16 * memory.MiB

	// maxRemarks and maxExamples keep the inspection of one input within a screen.
	maxRemarks  = 20
	maxExamples = 4
)

// An Inspection says how an input would be read.
type Inspection struct {
	Path, Format string
	Groups       []string // The names of the first few groups, if the input has groups.
	GroupCount   int
	Labels       []string          // The first few labels.
	Channels     []Survey          // The channels that would be analyzed.
	IsPartial    bool              // Only a part was read, so the numbers of samples and groups are lower bounds.
	Layout       []sampleio.Choice // The decisions about a table.
	Events       []EventCount      // The annotations of the recording, by label.
	Remarks      []plain.Event     // Their kind is Skipped, or one of the kinds of events.
	Failed       bool              // The input would fail, or one of its series would.
}

// Skipped is the kind of a remark on a series that a rule leaves out.
const Skipped = "skipped"

// An EventCount says how many events of a recording have one label.
type EventCount struct {
	Label             string
	Stretches, Points int
}

// A Survey sums up a channel over all groups.
type Survey struct {
	recording.Channel
	Shortest, Longest int64
	Rates             [2]float64 // The lowest and the highest rate.
}

// Inspect looks at each input of the plan in turn. Of a large recording it
// reads only the header, and of a table the first megabytes.
func (p *Plan) Inspect(ctx context.Context, opt Options) iter.Seq[*Inspection] {
	return func(yield func(*Inspection) bool) {
		for _, t := range p.tasks {
			if ctx.Err() != nil || !yield(t.inspect(ctx, opt.Budget())) {
				return
			}
		}
	}
}

func (t task) inspect(ctx context.Context, budget int64) *Inspection {
	in := &Inspection{Path: t.input.Path}
	c := client{maxMemory: budget, preview: true, note: in.note, skip: in.skip}
	c.opened = func(record recording.Record) {
		in.Format = record.Header().Format
		in.countEvents(ctx, record)
	}
	err := t.read(c, func(r *reading) error {
		err := in.survey(ctx, r)
		in.Layout = sampleio.Choices(r.record)
		if err != nil {
			return err
		}
		return r.reportAside()
	})
	if err != nil {
		in.Channels = nil
		in.Remarks = in.Remarks[:min(len(in.Remarks), maxRemarks-1)] // The failure must be among them.
		in.remark(plain.Failure, "", err)
	}
	return in
}

func (in *Inspection) note(n recording.Note) {
	if errors.Is(n.Err, problem.ErrPartial) {
		in.IsPartial = true
	}
	in.remark(kindOf(n), recordName("", n.Group), n.Err)
}

func (in *Inspection) skip(s *recording.Series, cause error) {
	kind := plain.Failure
	if problem.ReasonOf(cause).IsRule() {
		kind = Skipped
	}
	subject := recordName("", s.Group) + " " + selection.Label(s.Index, s.Name)
	in.remark(kind, strings.TrimSpace(subject), cause)
}

// remark adds a remark, unless there are enough or the same has been said before.
func (in *Inspection) remark(kind, subject string, err error) {
	if kind == plain.Failure {
		in.Failed = true
	}
	if len(in.Remarks) >= maxRemarks {
		return
	}
	text := err.Error()
	if slices.ContainsFunc(in.Remarks, func(e plain.Event) bool { return e.Err.Error() == text }) {
		return
	}
	in.Remarks = append(in.Remarks, plain.Event{Kind: kind, Subject: subject, Err: err})
}

// survey describes the channels and the groups of a record.
func (in *Inspection) survey(ctx context.Context, r *reading) error {
	if r.blocks() != nil && r.sampleBytes() > maxInspectedBytes {
		for _, c := range r.channels {
			in.addChannel(c, r.options.SampleRate)
		}
		return nil
	}
	var group string
	for s, err := range r.series(ctx) {
		if err != nil {
			return err
		}
		in.addChannel(s.Channel, r.options.SampleRate)
		if s.Group != group {
			group = s.Group
			in.GroupCount++
			in.Groups = appendExample(in.Groups, s.Group)
			in.Labels = appendExample(in.Labels, s.Label)
		}
	}
	return nil
}

// countEvents lists the annotations of a record, from the most frequent label on. Damaged
// annotations are only a warning, because a run reads them only if it is asked to.
func (in *Inspection) countEvents(ctx context.Context, record recording.Record) {
	list, err := events.Of(ctx, record, "")
	if err != nil && !errors.Is(err, events.ErrNoAnnotations) {
		in.remark(plain.Warning, "annotations", err)
	}
	positions := map[string]int{}
	for _, e := range list {
		i, isKnown := positions[e.Label]
		if !isKnown {
			i = len(in.Events)
			positions[e.Label] = i
			in.Events = append(in.Events, EventCount{Label: e.Label})
		}
		if e.IsPoint() {
			in.Events[i].Points++
		} else {
			in.Events[i].Stretches++
		}
	}
	slices.SortStableFunc(in.Events, func(a, b EventCount) int { return b.Stretches + b.Points - a.Stretches - a.Points })
}

// addChannel takes one series of a channel into the survey of that channel.
func (in *Inspection) addChannel(c recording.Channel, assumedRate float64) {
	rate := cmp.Or(c.Rate, assumedRate)
	i, isKnown := slices.BinarySearchFunc(in.Channels, c.Index, func(s Survey, index int) int { return s.Index - index })
	if !isKnown {
		in.Channels = slices.Insert(in.Channels, i, Survey{c, c.Length, c.Length, [2]float64{rate, rate}})
		return
	}
	s := &in.Channels[i]
	s.Shortest = min(s.Shortest, c.Length)
	s.Longest = max(s.Longest, c.Length)
	s.Rates = [2]float64{min(s.Rates[0], rate), max(s.Rates[1], rate)}
}

// appendExample adds a new word to a list. A list that grows long ends with an ellipsis.
func appendExample(list []string, word string) []string {
	switch {
	case word == "" || len(list) > maxExamples || slices.Contains(list, word):
		return list
	case len(list) == maxExamples:
		return append(list, "…")
	}
	return append(list, word)
}
