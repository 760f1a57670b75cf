package run

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

const mostDecoded = 16 << 20 // bytes of samples

// An Inspection says how an input would be read.
type Inspection struct {
	Path, Format string
	Groups       []string // the names of the first few, if the input has groups
	GroupCount   int
	Labels       []string // likewise
	Channels     []Survey // those that would be analyzed
	Remarks      []plain.Event
	Failed       bool // the input, or one of its series
}

// A Survey sums up a channel over all groups.
type Survey struct {
	recording.Channel
	Shortest, Longest int64
	Rates             [2]float64 // the least and the greatest
}

// Inspect looks at each input of the plan in turn. Of a large recording it
// reads only the header, and of a table the first megabytes.
func (p *Plan) Inspect(ctx context.Context, opt Options) iter.Seq[*Inspection] {
	return func(yield func(*Inspection) bool) {
		for _, t := range p.tasks {
			if ctx.Err() != nil || !yield(t.inspect(ctx, p.run.Settings, opt.Budget())) {
				return
			}
		}
	}
}

func (t task) inspect(ctx context.Context, settings stats.Settings, budget int64) *Inspection {
	const mostRemarks = 20
	in, said := &Inspection{Path: t.input.Path}, map[string]bool{}
	remark := func(kind, subject string, err error) {
		if in.Failed = in.Failed || kind == plain.Failure; !said[err.Error()] && len(in.Remarks) < mostRemarks {
			said[err.Error()], in.Remarks = true, append(in.Remarks, plain.Event{Kind: kind, Subject: subject, Err: err})
		}
	}
	r := reading{
		options: recording.Options{
			Preview: true, MaxMemory: budget, SampleRate: settings.SampleRate,
			Note: func(n recording.Note) { remark(plain.Warning, recordName("", n.Group), n.Err) },
		},
		skip: func(s *recording.Series, cause error) {
			kind := plain.Failure
			if problem.ReasonOf(cause).IsRule() {
				kind = plain.Note
			}
			remark(kind, strings.TrimSpace(recordName("", s.Group)+" "+selection.Label(s.Index, s.Name)), cause)
		},
	}
	if err := contain(func() error { return in.survey(ctx, t, &r) }); err != nil {
		in.Channels, in.Remarks = nil, in.Remarks[:min(len(in.Remarks), mostRemarks-1)]
		remark(plain.Failure, "", err)
	}
	return in
}

func (in *Inspection) survey(ctx context.Context, t task, r *reading) error {
	channels, err := r.open(t)
	if r.record != nil {
		in.Format = r.record.Header().Format
	}
	if err != nil {
		return err
	}
	var memory int64
	for _, c := range channels {
		memory += c.Memory
	}
	if _, sized := r.record.(sampleio.BlockReader); len(channels) == 0 || sized && memory > mostDecoded {
		for _, c := range channels {
			in.add(&recording.Series{Channel: c}, r.options.SampleRate)
		}
		return r.finish()
	}
	var latest string
	for batch, err := range r.read(ctx, channels) {
		if err != nil {
			return err
		}
		for i := range batch {
			s := &batch[i]
			if in.add(s, r.options.SampleRate); s.Group != latest {
				latest, in.GroupCount = s.Group, in.GroupCount+1
				in.Groups, in.Labels = appendFew(in.Groups, s.Group), appendFew(in.Labels, s.Label)
			}
		}
	}
	return r.finish()
}

func (in *Inspection) add(s *recording.Series, assumedRate float64) {
	rate := cmp.Or(s.Rate, assumedRate)
	i, known := slices.BinarySearchFunc(in.Channels, s.Index, func(c Survey, index int) int { return c.Index - index })
	if !known {
		in.Channels = slices.Insert(in.Channels, i, Survey{s.Channel, s.Length, s.Length, [2]float64{rate, rate}})
	}
	c := &in.Channels[i]
	c.Shortest, c.Longest, c.Rates = min(c.Shortest, s.Length), max(c.Longest, s.Length), [2]float64{min(c.Rates[0], rate), max(c.Rates[1], rate)}
}

// appendFew adds a new word to a list, and ends one that grows long with an ellipsis.
func appendFew(list []string, word string) []string {
	const few = 4
	switch {
	case word == "" || len(list) > few || slices.Contains(list, word):
		return list
	case len(list) == few:
		return append(list, "…")
	}
	return append(list, word)
}
