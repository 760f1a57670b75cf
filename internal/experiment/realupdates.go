package experiment

import (
	"context"
	"errors"
	"iter"
	"maps"
	"math"
	"slices"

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
	fewestItems = 4   // that leave a window of two
	slideSteps  = 200 // in one timed run
	setSteps    = 5   // the size of a change, in steps of the series, as δ = ±5 is for a walk
)

func planRealUpdates(opt Options) []task {
	// Few records get more repeats each.
	repeats := min(max(200/max(len(opt.Recordings), 1), 3), fullRepeats)
	if opt.Quick {
		repeats = 2
	}
	return each(opt.Recordings, func(rec Recording) task {
		return task{rec.Bytes + 1, func(ctx context.Context, l *lab) {
			for series := range rec.Series(ctx) {
				values := itemsOf(&series.Samples)
				if len(values) < fewestItems {
					continue
				}
				in := Input{
					Generator: recorded, Items: len(values), Mu: null, Sigma: stepOf(values), Lambda: null,
					Dataset: rec.Dataset, Record: rec.Record, ChannelIndex: new(series.Index), Channel: series.Name,
				}
				for in.Repeat = 0; in.Repeat < repeats && ctx.Err() == nil && l.err == nil; in.Repeat++ {
					l.try(in, values, l.random(in), updateAnywhere)
					l.synthetic(twinOf(in), updateAnywhere)
				}
			}
		}}
	})
}

// itemsOf drops the missing samples, and keeps one of each run of equal ones.
func itemsOf(samples *recording.Samples) []float64 {
	values := make([]float64, 0, samples.Len())
	for i := range samples.Len() {
		if v := samples.At(i); !math.IsNaN(v) && !math.IsInf(v, 0) {
			values = append(values, v)
		}
	}
	return slices.Compact(values)
}

// stepOf returns the root mean square of the steps, which is σ for a walk. It
// is finite whatever the values.
func stepOf(values []float64) float64 {
	scale := max(slices.Max(values), -slices.Min(values))
	var squares float64
	for i, v := range values[1:] {
		step := v/scale - values[i]/scale
		squares += float64(step * step)
	}
	return min(scale*math.Sqrt(squares/float64(len(values)-1)), math.MaxFloat64)
}

// twinOf returns the unbiased walk with which a recording is compared.
func twinOf(in Input) Input {
	in.Generator, in.Mu, in.Sigma = walk, 0, 1
	return in
}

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
		Intro: "The paper infers from the shape of their trees that real signals update as quickly as random walks, and times none. " +
			"Here each series, less its missing and repeated samples, takes updates at random places, and so does an unbiased walk of its length. " +
			"A set adds ±5 times the root mean square of the steps. A slide moves a window of half the series by one item, " +
			"and its time is the mean of 200 in a row.",
	}
	for _, name := range names {
		series, twins := datasets[name].from(recorded), datasets[name].from(walk)
		once := series.doing(opCut).where(func(row *Row) bool { return row.Repeat == 0 })
		g := grid{
			Title: plain.Line(name),
			Note: plain.Noun(len(once), "series", "series") + " of " + number(once.sample(length).quantile(0.5)) +
				" items in the median. Speed-ups are over our own rebuild; that of the totals divides all rebuild time by all update time.",
			Head: []string{"", "Median time", "Median time on walks", "Median speed-up", "Speed-up of the totals", "Median speed-up on walks"},
		}
		for _, op := range operations {
			ours, walks := series.doing(op.name), twins.doing(op.name)
			g.Rows = append(g.Rows, []string{
				op.title, timeText(ours.typical(duration)), timeText(walks.typical(duration)), number(ours.typical(speedUp)),
				number(ours.sample(rebuildDuration).mean() / ours.sample(duration).mean()), number(walks.typical(speedUp)),
			})
		}
		s.Grids = append(s.Grids, g)
	}
	for _, op := range operations {
		c := chart{title: op.title, caption: "Medians among the series of about one length.", x: roughLength}
		for _, name := range names {
			c.curves = append(c.curves, curve{name, datasets[name].from(recorded).doing(op.name), speedUp, true})
		}
		c.curves = append(c.curves, curve{label: "Unbiased walks", rows: r.from(walk).doing(op.name), y: speedUp})
		s.charts = append(s.charts, c)
	}
	return s
}
