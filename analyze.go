package banana

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// maxWorkers is far more than any machine has. The limit catches typing mistakes.
const maxWorkers = 4096

// defaultSeed seeds the tie-breaking noise if [Options.Seed] is nil.
const defaultSeed = 1

// Analyze reads the recordings, builds and measures their trees, and writes the
// result folder.
//
// An input that fails does not make Analyze return an error. The failure is reported
// as an event, listed in [stats.Results.Skipped], and counted in the summaries.
// If Analyze does return an error, for example because ctx was cancelled, an earlier
// result in the folder is unchanged, and the same call resumes from the work that
// was finished.
func Analyze(ctx context.Context, o Options) (*stats.Results, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	request := o.request()
	if o.OnEvent != nil {
		forward := func(e plain.Event) { o.OnEvent(Event(e)) }
		request.Listener = plain.Listener(forward).InTurn()
	}
	if !o.Verbose {
		request.Listener = request.Listener.Terse()
	}
	settings := o.settings()
	request.Annotator = run.Annotator(settings)
	out := o.outDir()

	// Without paths there may be a long download, so an unusable folder is reported first.
	if len(o.Paths) == 0 {
		if err := run.CheckOut(out, settings); err != nil {
			return nil, err
		}
	}

	sources, done, err := request.Sources(ctx)
	defer done()
	if err != nil {
		return nil, err
	}
	plan, err := run.NewPlan(ctx, settings, o.shard(), sources)
	if err != nil {
		return nil, err
	}
	return plan.Execute(ctx, run.Options{
		Out:            out,
		Workers:        o.Workers,
		Memory:         o.Memory,
		Strict:         o.Strict,
		Fresh:          o.Fresh,
		NoReport:       o.NoReport,
		WindowStrategy: o.WindowStrategy,
		Listener:       request.Listener,
	})
}

// Check returns an error if an option is invalid or conflicts with another option.
// The error names the option. Check does not read any file.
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
	return cmp.Or(o.request().Check(), channelsErr, o.settings().Check(), run.CheckEpochs(o.settings()))
}

// outDir returns the result folder. By default each shard has a folder of its own,
// so that the shards do not replace one another.
func (o *Options) outDir() string {
	if o.Out != "" {
		return o.Out
	}
	dir := o.request().DefaultOut()
	if o.Shards > 0 {
		return filepath.Join(dir, "shards", strconv.Itoa(o.Shard))
	}
	return dir
}

// shard returns the part of the run to do, or nil for the whole run.
func (o *Options) shard() *stats.Shard {
	if o.Shards == 0 {
		return nil
	}
	return &stats.Shard{Index: o.Shard, Count: o.Shards}
}

// request returns the options that select the recordings and say how to read them.
func (o *Options) request() *dataset.Request {
	return &dataset.Request{
		BuiltIn:    DatasetsYAML,
		Paths:      o.Paths,
		Datasets:   o.Datasets,
		Stdin:      o.Stdin,
		Config:     o.Config,
		DataDir:    o.DataDir,
		Offline:    o.Offline,
		Yes:        o.Yes,
		Ask:        o.Ask,
		Channels:   o.Channels,
		MinSamples: o.MinSamples,
		Limit:      o.Limit,
		Reading: readers.Reading{
			GroupBy:    o.GroupBy,
			SeriesIn:   o.SeriesIn,
			Label:      o.Label,
			Time:       o.Time,
			Missing:    o.Missing,
			Lines:      o.Lines,
			HeaderLine: o.HeaderLine,
			StrayCells: o.StrayCells,
			Salvage:    o.Salvage,
		},
		Text: readers.TextOptions{
			Separator: o.Separator,
			Decimal:   o.Decimal,
			Header:    o.Header,
			Encoding:  o.Encoding,
		},
	}
}

// settings returns the options that determine the rows of the result, with the
// defaults filled in.
func (o *Options) settings() stats.Settings {
	seed := uint64(defaultSeed)
	if o.Seed != nil {
		seed = *o.Seed
	}
	s := stats.Settings{
		Seed:            seed,
		Ties:            cmp.Or(o.Ties, "noise"),
		SampleRate:      o.SampleRate,
		Quantiles:       o.Quantiles,
		Period:          o.Period,
		Mark:            o.Mark,
		Peaks:           o.Peaks || o.MinProminence != "",
		MinProminence:   o.MinProminence,
		Features:        o.Features,
		From:            o.From,
		To:              o.To,
		Diagrams:        o.Diagrams,
		MinPersistence:  o.MinPersistence,
		Window:          o.Window,
		Step:            cmp.Or(o.Step, o.Window),
		WindowStructure: o.WindowStructure,
		Separator:       o.Separator,
		Decimal:         o.Decimal,
		Header:          o.Header,
		Encoding:        o.Encoding,
		Epochs:          o.Epochs,
		Events:          o.Events,
		Around:          o.Around,
		SurrogateCount:  o.SurrogateCount,
	}
	marksCycles := o.Mark != "" && !s.Peaks
	s.Cycles = o.Cycles || o.Period != "" || marksCycles
	if o.Surrogates != "" {
		s.Surrogates = listModels(o.Surrogates)
		s.SurrogateCount = cmp.Or(o.SurrogateCount, defaultSurrogateCount)
	}
	return s
}

// defaultSurrogateCount makes the smallest possible p-value 0.01.
const defaultSurrogateCount = 99

// listModels returns the models of surrogates that a text names, each once and in the
// order of their rows, so that equal choices give equal settings. It keeps an unknown
// name, for the check of the settings to refuse.
func listModels(text string) string {
	all := []string{"rounded", "steps", "spectrum"}
	var models []string
	for word := range strings.SplitSeq(text, ",") {
		word = strings.TrimSpace(word)
		if word == "all" {
			models = append(models, all...)
		} else {
			models = append(models, word)
		}
	}
	slices.SortFunc(models, func(a, b string) int { return slices.Index(all, a) - slices.Index(all, b) })
	return strings.Join(slices.Compact(models), ",")
}
