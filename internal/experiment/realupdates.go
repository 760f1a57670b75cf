package experiment

import (
	"context"
	"errors"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/recording"
)

// A Recording is one record for the real-updates experiment.
type Recording struct {
	Dataset, Record string
	Synthetic       bool
	Bytes           int64

	// Series yields the channels to measure. It reports its own failures.
	Series func(context.Context) iter.Seq[*recording.Series]
}

// ErrNoSeries is the error of a run whose recordings gave nothing to measure.
var ErrNoSeries = errors.New("no series to measure: each is unreadable, left out by a rule, or has fewer than 4 items")

const (
	minItems   = 4   // the shortest series whose half is a window of two items
	slideSteps = 200 // the number of steps of a window that are timed together
	setSteps   = 5   // the size of a change in typical steps, as δ = ±5 is for a walk

	// A full run shares about totalRepeats among the records, so that a few records still
	// give a steady median.
	totalRepeats, minRecordRepeats = 200, 3
	quickRecordRepeats             = 2
)

func planRealUpdates(opt Options) []task {
	share := totalRepeats / max(len(opt.Recordings), 1)
	repeats := min(max(share, minRecordRepeats), fullRepeats)
	if opt.Quick {
		repeats = quickRecordRepeats
	}
	return mapSlice(opt.Recordings, func(rec Recording) task {
		run := func(ctx context.Context, l *lab) {
			for series := range rec.Series(ctx) {
				l.runRecorded(ctx, rec, series, repeats)
			}
		}
		return task{cost: rec.Bytes + 1, run: run} // The cost is never 0.
	})
}

// runRecorded runs the trials of one recorded series, and of a walk of the same length.
func (l *lab) runRecorded(ctx context.Context, rec Recording, series *recording.Series, repeats int) {
	values := itemsOf(&series.Samples)
	if len(values) < minItems {
		return
	}
	in := Input{
		Generator: recorded, Items: len(values), Mu: null, Sigma: rmsStep(values), Lambda: null,
		Dataset: rec.Dataset, Record: rec.Record, ChannelIndex: new(series.Index), Channel: series.Name,
	}
	for repeat := range repeats {
		if ctx.Err() != nil || l.err != nil {
			return
		}
		in.Repeat = repeat
		l.runTrial(in, values, l.random(in), updateAnywhere)
		l.runSynthetic(matchingWalk(in), updateAnywhere)
	}
}

// itemsOf returns the samples that are not missing, with each run of equal samples
// reduced to one.
func itemsOf(samples *recording.Samples) []float64 {
	values := make([]float64, samples.Len())
	for i := range values {
		values[i] = samples.At(i)
	}
	return slices.Compact(numeric.AppendFinite(values[:0], values))
}

// rmsStep returns the root mean square of the steps, which is σ for a walk. It scales
// the values first, so that the result is finite for any finite values.
func rmsStep(values []float64) float64 {
	scale := max(slices.Max(values), -slices.Min(values))
	var squares float64
	for i, v := range values[1:] {
		step := v/scale - values[i]/scale
		squares += float64(step * step)
	}
	return min(scale*math.Sqrt(squares/float64(len(values)-1)), math.MaxFloat64)
}

// matchingWalk returns the unbiased walk with which a recording is compared.
func matchingWalk(in Input) Input {
	in.Generator = walk
	in.Mu, in.Sigma = 0, 1
	return in
}

// updateAnywhere times each kind of update at a random position.
func updateAnywhere(t *trial) {
	delta := setSteps * t.input.Sigma
	t.setAnywhere(-delta, delta)
	t.cutAndConcat(1 + t.rng.IntN(len(t.values)-1))
	t.slide(slideSteps)
}

func presentRealUpdates(r rows) section {
	datasets := map[string]rows{}
	for _, row := range r {
		datasets[row.Dataset] = append(datasets[row.Dataset], row)
	}
	names := slices.Sorted(maps.Keys(datasets))
	operations := []struct{ name, title string }{{opSet, "Set"}, {opSlide, "Slide"}, {opCut, "Cut"}, {opConcat, "Concatenate"}}

	s := section{
		Intro: "The paper infers from the shape of their trees that real signals update as quickly as random walks, but does not time any. " +
			"Here each series, without its missing and repeated samples, is updated at random places, and so is an unbiased walk of its length. " +
			"A set adds ±5 times the root mean square of the steps. A slide moves a window of half the series by one item, " +
			"and its time is the mean of 200 in a row.",
	}
	for _, name := range names {
		series, matching := datasets[name].fromGenerator(recorded), datasets[name].fromGenerator(walk)
		once := series.withOperation(opCut).where(func(row *Row) bool { return row.Repeat == 0 })
		g := textTable{
			Title: plain.Line(name),
			Note: plain.Noun(len(once), "series", "series") + " of " + numberText(once.sample(length).median()) +
				" items in the median. Speed-ups are over our own rebuild. The speed-up of the totals divides all rebuild time by all update time.",
			Head: []string{"", "Median time", "Median time on walks", "Median speed-up", "Speed-up of the totals", "Median speed-up on walks"},
		}
		for _, op := range operations {
			ours, walks := series.withOperation(op.name), matching.withOperation(op.name)
			ofTotals := ours.sample(rebuildDuration).mean() / ours.sample(duration).mean()
			g.Rows = append(g.Rows, []string{
				op.title,
				timeText(ours.typical(duration)),
				timeText(walks.typical(duration)),
				numberText(ours.typical(speedUp)),
				numberText(ofTotals),
				numberText(walks.typical(speedUp)),
			})
		}
		s.Tables = append(s.Tables, g)
	}
	for _, op := range operations {
		c := chart{title: op.title, caption: "Each point is the median over the series of about that length.", x: roughLength}
		for _, name := range names {
			measured := datasets[name].fromGenerator(recorded).withOperation(op.name)
			c.curves = append(c.curves, curve{label: name, rows: measured, y: speedUp, band: true})
		}
		c.curves = append(c.curves, curve{label: "Unbiased walks", rows: r.fromGenerator(walk).withOperation(op.name), y: speedUp})
		s.charts = append(s.charts, c)
	}
	return s
}
