package pipeline

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// An Input is a record to analyze.
type Input struct {
	Name  string   // for the record column
	Path  string   // for messages
	Files []string // all that it is made of
	Bytes int64

	Open func(recording.Options) (recording.Record, error)
}

// A Source is a dataset with its records.
type Source struct {
	Dataset stats.Dataset
	Inputs  []Input
}

// A Plan is the work of one run.
type Plan struct {
	Run     stats.Run
	windows *Windows                // nil for none
	schemas map[string]table.Schema // of the long tables
	tasks   []task                  // in the tables' order
}

type task struct {
	*Input
	rules *rules
}

// rules select the series of a dataset.
type rules struct {
	stats.Dataset
	channels Channels
}

// NewPlan completes run, which has its version, settings and shard, with the
// datasets of the sources. It takes over their inputs.
func NewPlan(ctx context.Context, run stats.Run, sources []Source) (*Plan, error) {
	windows, err := ParseWindows(run.Settings.Window, run.Settings.Step)
	if err != nil {
		return nil, err
	}
	p := &Plan{Run: run, windows: windows, schemas: map[string]table.Schema{}}
	for _, name := range result.LongTables(run.Settings) {
		p.schemas[name] = result.Schema(name, run.Settings)
	}
	slices.SortFunc(sources, func(a, b Source) int { return strings.Compare(a.Dataset.Name, b.Dataset.Name) })
	for _, source := range sources {
		if err := p.add(ctx, source); err != nil {
			return nil, err
		}
	}
	if run.Shard != nil {
		p.Run.Shard = &stats.Shard{Index: run.Shard.Index, Count: run.Shard.Count, Inputs: digest(p.tasks)}
		p.tasks = shard(p.tasks, run.Shard.Index, run.Shard.Count)
	}
	return p, nil
}

func (p *Plan) add(ctx context.Context, source Source) error {
	channels, err := ParseChannels(source.Dataset.Channels)
	if err != nil {
		return fmt.Errorf("dataset %s: %w", source.Dataset.Name, err)
	}
	rules := &rules{source.Dataset, channels}
	p.Run.Datasets = append(p.Run.Datasets, source.Dataset)

	inputs := source.Inputs
	for i := range inputs {
		inputs[i].Name = table.ValidText(inputs[i].Name)
	}
	slices.SortFunc(inputs, func(a, b Input) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.Path, b.Path))
	})

	for i, selected := 0, 0; i < len(inputs) && (rules.Limit == 0 || selected < rules.Limit); i++ {
		t := task{&inputs[i], rules}
		if i > 0 && inputs[i-1].Name == t.Name {
			t.Open = Failing(recording.Errorf(recording.Ambiguous, "%s has the same record name; rename one", inputs[i-1].Path))
		}
		p.tasks = append(p.tasks, t)
		if rules.Limit > 0 && p.selects(t) {
			selected++
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// Failing returns the Open of an input that is known to be bad.
func Failing(err error) func(recording.Options) (recording.Record, error) {
	return func(recording.Options) (recording.Record, error) { return nil, err }
}

// selects reports whether a record counts towards the limit, as it does unless
// its header shows that the rules leave nothing of it.
func (p *Plan) selects(t task) bool {
	var header recording.Header
	err := contain(func() error {
		record, err := t.Open(p.readerOptions())
		if err == nil {
			header = record.Header()
		}
		return err
	})
	if err != nil {
		return true
	}
	candidates, _ := t.rules.channels.candidates(header)
	return slices.ContainsFunc(candidates, func(c recording.Channel) bool {
		return header.Provisional || c.Length == recording.Unknown || c.Length >= t.rules.MinSamples
	})
}

func (p *Plan) readerOptions() recording.Options {
	s := p.Run.Settings
	return recording.Options{
		Text: recording.TextOptions{Separator: s.Separator, Decimal: s.Decimal, Header: s.Header, Encoding: s.Encoding},
	}
}

// weight is the task's share of the work. Even an empty file takes some.
func (t task) weight() int64 { return max(t.Bytes, 1) }

func digest(tasks []task) string {
	hash := sha256.New()
	for _, t := range tasks {
		fmt.Fprintf(hash, "%q %q %d\n", t.rules.Name, t.Name, t.Bytes)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:16])
}

// shard returns the tasks of one part. They are dealt from the largest down,
// each to the part that has least so far.
func shard(tasks []task, index, count int) []task {
	bySize := make([]int, len(tasks))
	for i := range bySize {
		bySize[i] = i
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(tasks[b].weight(), tasks[a].weight()) })

	loads := make([]int64, min(count, len(tasks)))
	mine := make([]bool, len(tasks))
	for _, i := range bySize {
		lightest := slices.Index(loads, slices.Min(loads))
		loads[lightest] += tasks[i].weight()
		mine[i] = lightest == index
	}
	var part []task
	for i, t := range tasks {
		if i > 0 && tasks[i-1].rules == t.rules && tasks[i-1].Name == t.Name {
			mine[i] = mine[i-1] // a merge wants each name in one part only
		}
		if mine[i] {
			part = append(part, t)
		}
	}
	return part
}
