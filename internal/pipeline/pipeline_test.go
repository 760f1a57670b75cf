package pipeline

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/banana-tda/banana/internal/experiment/generate"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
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

func (f fake) input(name string, files ...string) Input {
	open := func(recording.Options) (recording.Record, error) { return f, nil }
	return Input{Name: name, Path: name, Files: files, Bytes: int64(f.channels * f.length), Open: open}
}

// A witness is an observer that keeps what it is told.
type witness struct {
	mu          sync.Mutex
	total, done int64
	messages    []string
	advanced    func() // may be nil
}

func (w *witness) Start(bytes int64) { w.total = bytes }

func (w *witness) Advance(bytes int64) {
	w.mu.Lock()
	w.done += bytes
	w.mu.Unlock()
	if w.advanced != nil {
		w.advanced()
	}
}

func (w *witness) Warn(path, message string) { w.Note(path + ": " + message) }
func (w *witness) Fail(message string)       { w.Note(message) }

func (w *witness) Note(message string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.messages = append(w.messages, message)
}

// A trial is a run on fakes. Its zero fields have defaults.
type trial struct {
	dir        string
	settings   stats.Settings
	minSamples int64
	Options
}

func (r trial) execute(ctx context.Context, t *testing.T, inputs ...Input) (*stats.Results, error) {
	t.Helper()
	if r.dir == "" {
		r.dir = t.TempDir()
	}
	if r.Observer == nil {
		r.Observer = new(witness)
	}
	if r.Memory == 0 {
		r.Memory = 1 << 30
	}
	r.Workers = max(r.Workers, 1)
	folder, err := result.Claim(r.dir, func(string) bool { return false })
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Release()
	source := Source{stats.Dataset{Name: "test", Channels: "all", MinSamples: r.minSamples}, inputs}
	plan, err := NewPlan(t.Context(), stats.Run{Settings: r.settings}, []Source{source})
	if err != nil {
		t.Fatal(err)
	}
	if err := plan.Execute(ctx, folder, r.Options); err != nil {
		return nil, err
	}
	if err := folder.Publish(); err != nil {
		t.Fatal(err)
	}
	return stats.Open(r.dir)
}

// outcome is a finished run's rows as text.
type outcome struct{ series, skipped []string }

func (r trial) run(t *testing.T, inputs ...Input) (o outcome) {
	t.Helper()
	results, err := r.execute(t.Context(), t, inputs...)
	if err != nil {
		t.Fatal(err)
	}
	for row, err := range results.Series() {
		if err != nil {
			t.Fatal(err)
		}
		o.series = append(o.series, fmt.Sprint(row))
	}
	for row, err := range results.Skipped() {
		if err != nil {
			t.Fatal(err)
		}
		o.skipped = append(o.skipped, fmt.Sprintf("%s %t %s: %s", row.Record, row.Failed, row.Reason, row.Detail))
	}
	return o
}

func (o outcome) check(t *testing.T, series int, skipped ...string) {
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
