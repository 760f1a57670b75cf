package banana

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// maxWorkers is far beyond any machine, and stops a slip of the finger.
const maxWorkers = 4096

// Analyze reads the recordings, builds and measures their trees, and writes the
// result folder.
//
// An input that fails is no error: it is an event, a row of [stats.Results.Skipped],
// and a count in the summaries. After an error, such as that of a cancelled ctx,
// the earlier result is as it was, and the same call carries on from the work
// that was finished.
func Analyze(ctx context.Context, o Options) (*stats.Results, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	request, settings := o.request(), o.settings()
	if o.OnEvent != nil {
		request.Listener = plain.Listener(func(e plain.Event) { o.OnEvent(Event(e)) }).InTurn()
	}
	var shard *stats.Shard
	if o.Shards > 0 {
		shard = &stats.Shard{Index: o.Shard, Count: o.Shards}
	}
	if o.Out == "" {
		if o.Out = request.DefaultOut(); shard != nil { // or the shards would replace one another
			o.Out = filepath.Join(o.Out, "shards", strconv.Itoa(shard.Index))
		}
	}
	if len(o.Paths) == 0 { // a bad folder should not wait for a download
		if err := run.CheckOut(o.Out, settings); err != nil {
			return nil, err
		}
	}

	sources, done, err := request.Sources(ctx)
	defer done()
	if err != nil {
		return nil, err
	}
	plan, err := run.NewPlan(ctx, settings, shard, sources)
	if err != nil {
		return nil, err
	}
	return plan.Execute(ctx, run.Options{
		Out: o.Out, Workers: o.Workers, Memory: o.Memory, Strict: o.Strict, Fresh: o.Fresh, NoReport: o.NoReport,
		WindowStrategy: o.WindowStrategy, Listener: request.Listener,
	})
}

// Check returns an error that names an option which makes no sense. It reads no file.
func (o Options) Check() error {
	_, channelsErr := selection.Parse(cmp.Or(o.Channels, "all"))
	switch {
	case o.Workers < 0 || o.Workers > maxWorkers:
		return plain.Errorf("{workers} must be from 1 to %d", maxWorkers)
	case o.Memory < 0:
		return plain.Errorf("{memory} cannot be negative")
	case o.Shard < 0 || o.Shards < 0 || o.Shard >= max(o.Shards, 1):
		return plain.Errorf("{shard %d}: there are %d shards, counted from 0", o.Shard, o.Shards)
	case !slices.Contains([]string{"", "auto", "maintain", "rebuild"}, o.WindowStrategy):
		return plain.Errorf("{window-strategy %q}: want auto, maintain or rebuild", o.WindowStrategy)
	}
	return cmp.Or(o.request().Check(), channelsErr, o.settings().Check())
}

func (o *Options) request() *dataset.Request {
	return &dataset.Request{
		BuiltIn: DatasetsYAML, Paths: o.Paths, Datasets: o.Datasets, Stdin: o.Stdin,
		Config: o.Config, DataDir: o.DataDir, Offline: o.Offline, Yes: o.Yes, Ask: o.Ask,
		Channels: o.Channels, MinSamples: o.MinSamples, Limit: o.Limit,
		Reading: readers.Reading{
			GroupBy: o.GroupBy, SeriesIn: o.SeriesIn, Label: o.Label, Time: o.Time,
			Missing: o.Missing, Lines: o.Lines, HeaderLine: o.HeaderLine, Salvage: o.Salvage,
		},
		Text: readers.TextOptions{Separator: o.Separator, Decimal: o.Decimal, Header: o.Header, Encoding: o.Encoding},
	}
}

func (o *Options) settings() stats.Settings {
	return stats.Settings{
		Seed: *cmp.Or(o.Seed, new(uint64(1))), Ties: cmp.Or(o.Ties, "noise"), SampleRate: o.SampleRate,
		Quantiles: o.Quantiles, Cycles: o.Cycles, Features: o.Features, From: o.From, To: o.To, Diagrams: o.Diagrams, MinPersistence: o.MinPersistence,
		Window: o.Window, Step: cmp.Or(o.Step, o.Window), WindowStructure: o.WindowStructure,
		Separator: o.Separator, Decimal: o.Decimal, Header: o.Header, Encoding: o.Encoding,
	}
}
