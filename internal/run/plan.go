package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A Plan is the work of one run.
type Plan struct {
	run   stats.Run
	tasks []task // In the order of the tables.

	events eventSource
	inputs []string // The names of all inputs, before the limit and the shard are applied.
}

// A task is an input, with the rules of its dataset.
type task struct {
	input *dataset.Input
	rules *rules
}

// NewPlan plans a run over the sources, whose inputs it takes over. The shard may
// be nil. Only its Index and its Count are used.
func NewPlan(ctx context.Context, settings stats.Settings, shard *stats.Shard, sources []dataset.Source) (*Plan, error) {
	events, err := openEvents(&settings)
	if err != nil {
		return nil, err
	}
	p := &Plan{run: stats.Run{Version: Version(), Settings: settings}, events: events}
	slices.SortFunc(sources, func(a, b dataset.Source) int { return strings.Compare(a.Dataset.Name, b.Dataset.Name) })
	for _, source := range sources {
		if err := p.add(ctx, source); err != nil {
			return nil, err
		}
	}
	if shard != nil {
		p.cutTo(shard.Index, shard.Count)
	}
	return p, nil
}

func (p *Plan) add(ctx context.Context, source dataset.Source) error {
	channels, err := selection.Parse(source.Dataset.Channels)
	if err != nil {
		return fmt.Errorf("dataset %s: %w", source.Dataset.Name, err)
	}
	rules := newRules(source.Dataset, channels, source.Reading, source.Text, p.run.Settings)
	rules.events = p.events
	p.run.Datasets = append(p.run.Datasets, source.Dataset)

	inputs := slices.DeleteFunc(source.Inputs, p.events.isTable)
	for i := range inputs {
		inputs[i].Name = plain.ValidText(inputs[i].Name)
		p.inputs = append(p.inputs, inputs[i].Name)
	}
	slices.SortFunc(inputs, func(a, b dataset.Input) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Path, b.Path))
	})

	limit, counted := source.Dataset.Limit, 0
	for i := range inputs {
		if err := ctx.Err(); err != nil {
			return err
		}
		if i > 0 && inputs[i-1].Name == inputs[i].Name {
			inputs[i].Open = dataset.Failing(problem.Errorf(recording.Ambiguous, "%s has the same record name; rename one", inputs[i-1].Path))
		}
		t := task{&inputs[i], rules}
		p.tasks = append(p.tasks, t)
		if limit == 0 || !t.countsTowardsLimit() {
			continue
		}
		counted++
		if counted == limit {
			break
		}
	}
	return nil
}

// countsTowardsLimit reports whether a task has a series or a failure to show. It has
// neither if its header shows that the rules leave out all of its channels.
func (t task) countsTowardsLimit() (counts bool) {
	skip := func(_ *recording.Series, cause error) {
		counts = counts || isFailure(cause)
	}
	err := t.read(client{skip: skip}, func(r *reading) error {
		counts = counts || len(r.channels) > 0
		return nil
	})
	return counts || isFailure(err)
}

// weight returns the bytes that the task counts for in the progress and in a shard. Even
// an empty file takes some work.
func (t task) weight() int64 { return max(t.input.Bytes, 1) }

func (t task) key() checkpoint.Key {
	files := slices.Concat(t.input.Files, t.rules.events.files(t.input.Path))
	return checkpoint.KeyOf(t.rules.dataset.Name, t.input.Name, files)
}
