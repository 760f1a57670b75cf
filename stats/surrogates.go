package stats

import (
	"context"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/internal/surrogate"
)

// A SurrogateTest is a row of surrogates.parquet. It compares the up-tree of a series
// with the up-trees of the random series that one model makes from it.
type SurrogateTest struct {
	Key
	Model      string `column:"model" doc:"rounded, steps or spectrum"`
	Surrogates int    `column:"surrogates" doc:"Number of surrogates that were drawn; 0 for a series of fewer than 16 items, whose other numbers are null"`

	PValue        float64 `column:"p_value" doc:"Share of the series and its surrogates whose largest absolute z is at least as large as the series' own, with the four statistics standardized over all of them; a small value speaks against the model"`
	MaxDepthRatio float64 `column:"max_depth_ratio" doc:"up_max_depth ÷ its mean over the surrogates"`

	CriticalFractionZ float64 `column:"critical_fraction_z" doc:"z-score of critical_fraction, from the mean and the standard deviation of the surrogates; null if they are all equal"`
	MaxDepthZ         float64 `column:"max_depth_z" doc:"The same z-score for up_max_depth"`
	MeanLeafDepthZ    float64 `column:"mean_leaf_depth_z" doc:"The same z-score for up_mean_leaf_depth"`
	LongestTrailZ     float64 `column:"longest_trail_z" doc:"The same z-score for the larger of up_longest_in_trail and up_longest_mid_trail"`
}

var surrogatesTable = perSeries(surrogateRows, Table{
	Name:   "surrogates.parquet",
	About:  "With --surrogates: one row for each series and model, from the up-trees.",
	wanted: func(s Settings) bool { return s.Surrogates != "" },
	cost:   memory.Cost{Setting: "surrogates", BytesPerSample: surrogate.BytesPerSample},
})

// Surrogates yields the rows of surrogates.parquet, which a run with Surrogates writes. An
// error ends the sequence.
func (r *Results) Surrogates() iter.Seq2[SurrogateTest, error] {
	return rowsOf[SurrogateTest](r, surrogatesTable)
}

// surrogateModels lists the models of surrogates, in the order of their rows.
var surrogateModels = []string{"rounded", "steps", "spectrum"}

// These limit the number of surrogates of a series. The spread of fewer than two is not
// defined, and more than a million would take years on real data.
const minSurrogates, maxSurrogates = 2, 1_000_000

func (s Settings) checkSurrogates() error {
	if s.Surrogates == "" {
		if s.SurrogateCount != 0 {
			return plain.Errorf("{surrogate-count} needs {surrogates}")
		}
		return nil
	}
	for model := range strings.SplitSeq(s.Surrogates, ",") {
		if !slices.Contains(surrogateModels, model) {
			return plain.Errorf("{surrogates %q}: want all, or some of rounded, steps and spectrum between commas", model)
		}
	}
	if s.SurrogateCount < minSurrogates || s.SurrogateCount > maxSurrogates {
		return plain.Errorf("{surrogate-count} must be from %d to %s", minSurrogates, plain.Count(maxSurrogates))
	}
	return nil
}

func surrogateRows(ctx context.Context, j *seriesJob, skip int, add func(*SurrogateTest) error) error {
	models := strings.Split(j.analyzer.Settings.Surrogates, ",")
	if skip >= len(models) {
		return nil
	}
	models = models[skip:]
	series, err := j.surrogateSeries(ctx)
	if err != nil {
		return err
	}
	settings := &j.analyzer.Settings
	opt := surrogate.Options{Count: settings.SurrogateCount, Ties: settings.ties(), Borrow: j.analyzer.Borrow, Spare: j.analyzer.Spare}
	for i, model := range models {
		opt.Progress = func(done int) { j.series.Gauge.Show(i*opt.Count+done, len(models)*opt.Count) }
		row, err := testModel(ctx, series, model, opt)
		if err != nil {
			return err
		}
		if err := add(&row); err != nil {
			return err
		}
	}
	return nil
}

// surrogateSeries returns the series without its missing samples, and with the statistics
// of its row in series.parquet.
func (j *seriesJob) surrogateSeries(ctx context.Context) (*surrogate.Series, error) {
	values, err := j.series.FiniteValues(ctx)
	if err != nil {
		return nil, err
	}
	n := &j.numbers
	return &surrogate.Series{
		Values:      values,
		Items:       n.Items,
		SmallestGap: n.SmallestGap,
		Statistics:  surrogate.StatisticsOf(n.Items, n.CriticalItems, n.Up),
	}, nil
}

// testModel returns the row of a series for one model, without its key.
func testModel(ctx context.Context, series *surrogate.Series, model string, opt surrogate.Options) (SurrogateTest, error) {
	if series.Items < surrogate.MinItems {
		null := math.NaN()
		return SurrogateTest{
			Model: model, PValue: null, MaxDepthRatio: null,
			CriticalFractionZ: null, MaxDepthZ: null, MeanLeafDepthZ: null, LongestTrailZ: null,
		}, nil
	}
	result, err := surrogate.Test(ctx, series, model, opt)
	return SurrogateTest{
		Model:             model,
		Surrogates:        opt.Count,
		PValue:            result.PValue,
		MaxDepthRatio:     result.MaxDepthRatio,
		CriticalFractionZ: result.Z[surrogate.CriticalFraction],
		MaxDepthZ:         result.Z[surrogate.MaxDepth],
		MeanLeafDepthZ:    result.Z[surrogate.MeanLeafDepth],
		LongestTrailZ:     result.Z[surrogate.LongestTrail],
	}, err
}
