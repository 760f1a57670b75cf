package run

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A fake is a record of synthetic walks.
type fake struct {
	channels, length int
	reading          func(wanted []int) error // may be nil
	opaque           bool                     // the header does not tell the length
}

func (f fake) Header() (h recording.Header) {
	for i := range f.channels {
		c := recording.Channel{Index: i, Name: fmt.Sprint("c", i), Length: int64(f.length), Memory: int64(8 * f.length)}
		if f.opaque {
			c.Length, c.Memory = recording.Unknown, 8
		}
		h.Channels = append(h.Channels, c)
	}
	return h
}

func (f fake) Read(_ context.Context, wanted []int) (series []recording.Series, err error) {
	if f.reading != nil {
		err = f.reading(wanted)
	}
	for _, i := range wanted {
		walk := generate.Walk(rand.New(rand.NewPCG(uint64(i), 0)), f.length, 0, 1)
		series = append(series, recording.Series{Channel: f.Header().Channels[i], Samples: recording.Samples{Float64: walk}})
	}
	return series, err
}

func (f fake) input(name string, files ...string) dataset.Input {
	open := func(recording.Options) (recording.Record, error) { return f, nil }
	return dataset.Input{Name: name, Path: name, Files: files, Bytes: int64(f.channels * f.length), Open: open}
}

// inBlocks is a record that seems too large to read whole.
type inBlocks struct{ fake }

func (b inBlocks) Header() recording.Header {
	h := b.fake.Header()
	for i := range h.Channels {
		h.Channels[i].Memory = 1 << 40
	}
	return h
}

func (b inBlocks) Blocks(ctx context.Context, channel int, from, to int64) iter.Seq2[*recording.Samples, error] {
	return func(yield func(*recording.Samples, error) bool) {
		series, err := b.Read(ctx, []int{channel})
		yield(new(series[0].Samples.Slice(int(from), int(to))), err)
	}
}

// A witness keeps what it is told.
type witness struct {
	mu          sync.Mutex
	total, done int64
	messages    []string
	advanced    func() // may be nil
}

func (w *witness) hear(e plain.Event) {
	w.mu.Lock()
	advanced := e.Done > w.done
	if e.Kind == plain.Progress {
		w.done, w.total = e.Done, e.Total
	} else {
		w.messages = append(w.messages, e.Subject+": "+e.Err.Error())
	}
	w.mu.Unlock()
	if advanced && w.advanced != nil {
		w.advanced()
	}
}

// A trial is a run on fakes. Its zero fields have defaults.
type trial struct {
	dir        string
	settings   stats.Settings
	minSamples int64
	Options
}

func (r trial) execute(ctx context.Context, t *testing.T, inputs ...dataset.Input) (*stats.Results, error) {
	t.Helper()
	r.Out, r.NoReport = cmp.Or(r.dir, t.TempDir()), true
	r.Workers, r.Memory = max(r.Workers, 1), cmp.Or(r.Memory, 1<<30)
	source := dataset.Source{Dataset: stats.Dataset{Name: "test", Channels: "all", MinSamples: r.minSamples}, Inputs: inputs}
	plan, err := NewPlan(t.Context(), r.settings, nil, []dataset.Source{source})
	if err != nil {
		t.Fatal(err)
	}
	return plan.Execute(ctx, r.Options)
}

// rows are those of a finished run, as text.
type rows struct{ series, skipped []string }

func (r trial) run(t *testing.T, inputs ...dataset.Input) (o rows) {
	t.Helper()
	results, err := r.execute(t.Context(), t, inputs...)
	if err != nil {
		t.Fatal(err)
	}
	for row, err := range results.Series() {
		if err != nil {
			t.Fatal(err)
		}
		o.series = append(o.series, tabletest.Text(row))
	}
	for row, err := range results.Skipped() {
		if err != nil {
			t.Fatal(err)
		}
		o.skipped = append(o.skipped, fmt.Sprintf("%s %t %s: %s", row.Record, row.Failed, row.Reason, row.Detail))
	}
	return o
}

func (o rows) check(t *testing.T, series int, skipped ...string) {
	t.Helper()
	if len(o.series) != series || len(o.skipped) != len(skipped) {
		t.Fatalf("%d series, want %d; skipped %q, want %q", len(o.series), series, o.skipped, skipped)
	}
	for i, want := range skipped {
		if !strings.HasPrefix(o.skipped[i], want) {
			t.Errorf("skipped %q, want %q", o.skipped[i], want)
		}
	}
}
