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
	tasks []task // in the tables' order
}

// A task is an input, with the rules of its dataset.
type task struct {
	input *dataset.Input
	rules *rules
}

// rules say how to read the files of a dataset, and select its series.
type rules struct {
	dataset  stats.Dataset
	channels selection.Channels
	reading  recording.Reading
	text     recording.TextOptions
}

// NewPlan plans a run over the sources, whose inputs it takes over. Of a shard,
// which may be nil, it heeds the Index and the Count.
func NewPlan(ctx context.Context, settings stats.Settings, part *stats.Shard, sources []dataset.Source) (*Plan, error) {
	p := &Plan{run: stats.Run{Version: Version(), Settings: settings}}
	slices.SortFunc(sources, func(a, b dataset.Source) int { return strings.Compare(a.Dataset.Name, b.Dataset.Name) })
	for _, source := range sources {
		if err := p.add(ctx, source); err != nil {
			return nil, err
		}
	}
	if part != nil {
		p.cutTo(part.Index, part.Count)
	}
	return p, nil
}

func (p *Plan) add(ctx context.Context, source dataset.Source) error {
	channels, err := selection.Parse(source.Dataset.Channels)
	if err != nil {
		return fmt.Errorf("dataset %s: %w", source.Dataset.Name, err)
	}
	rules := &rules{source.Dataset, channels, source.Reading, source.Text}
	p.run.Datasets = append(p.run.Datasets, source.Dataset)

	inputs, limit := source.Inputs, source.Dataset.Limit
	for i := range inputs {
		inputs[i].Name = plain.ValidText(inputs[i].Name)
	}
	slices.SortFunc(inputs, func(a, b dataset.Input) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Path, b.Path))
	})

	for i, selected := 0, 0; i < len(inputs) && (limit == 0 || selected < limit); i++ {
		t := task{&inputs[i], rules}
		if i > 0 && inputs[i-1].Name == inputs[i].Name {
			inputs[i].Open = dataset.Failing(problem.Errorf(recording.Ambiguous, "%s has the same record name; rename one", inputs[i-1].Path))
		}
		p.tasks = append(p.tasks, t)
		if limit > 0 && t.counts() {
			selected++
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// counts reports whether a task counts towards the limit, as it does unless its
// header shows that the rules leave nothing of it.
func (t task) counts() (counts bool) {
	r := reading{skip: func(_ *recording.Series, cause error) { counts = counts || !problem.ReasonOf(cause).IsRule() }}
	err := contain(func() error {
		channels, err := r.open(t)
		counts = counts || len(channels) > 0
		return err
	})
	return counts || err != nil && !problem.ReasonOf(err).IsRule()
}

// weight is the task's share of the work. Even an empty file takes some.
func (t task) weight() int64 { return max(t.input.Bytes, 1) }

func (t task) key() checkpoint.Key {
	return checkpoint.KeyOf(t.rules.dataset.Name, t.input.Name, t.input.Files)
}
