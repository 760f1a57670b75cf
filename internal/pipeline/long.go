package pipeline

import (
	"context"
	"fmt"
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/internal/window"
	"github.com/banana-tda/banana/stats"
)

// logLongRows logs the pairs and the windows of the series that w has just
// measured, as far as the run has them, and returns their places.
func (j *job) logLongRows(ctx context.Context, w *worker, key stats.Key, series *recording.Series) ([]checkpoint.Ref, error) {
	s := &stream{job: j, worker: w, series: key}
	defer s.helpers.Wait() //nolint:errcheck // for the early returns, which have their error
	if j.Run.Settings.Diagrams {
		if err := s.addPairs(ctx, j.Run.Settings.MinPersistence); err != nil {
			return nil, err
		}
	}
	if j.windows != nil {
		spec, err := j.windowsOf(series.Channel)
		if err != nil {
			return nil, err
		}
		if series.Samples.Len() < spec.Length {
			j.warn(fmt.Sprintf("no windows for a series shorter than --window %s", j.Run.Settings.Window))
		}
		if err := s.addWindows(ctx, &series.Samples, spec); err != nil {
			return nil, err
		}
	}
	return s.places()
}

// windowsOf returns the windows of a channel, which have length 0 in a run without.
func (e *execution) windowsOf(c recording.Channel) (window.Spec, error) {
	if e.windows == nil {
		return window.Spec{}, nil
	}
	spec := window.Spec{Structure: e.Run.Settings.WindowStructure, Options: e.ties(), Strategy: e.Strategy}
	var err error
	spec.Length, spec.Step, err = e.windows.inSamples(e.rateOf(c))
	return spec, err
}

// addPairs streams the pairs of persistence above least. No pair outlasts its
// parent, so the parents of those are among them.
func (s *stream) addPairs(ctx context.Context, least float64) error {
	done := s.start(format.Pairs)
	values, index := s.worker.items.Values, s.worker.items.Index
	for pair := range s.worker.trees.Pairs() {
		birth, death := values[pair.Birth], values[pair.Death]
		persistence := math.Abs(death - birth)
		if persistence <= least {
			continue
		}
		if done--; done >= 0 {
			continue
		}
		v := s.columns()
		v[0].AddRun(table.Run{Text: pair.Kind.String(), Rows: 1})
		v[1].AddFloat(birth)
		v[2].AddFloat(death)
		v[3].AddFloat(persistence)
		v[4].AddInt(int(index[pair.Birth]))
		v[5].AddInt(int(index[pair.Death]))
		if pair.Kind == bananatree.Essential {
			v[6].AddNullInt()
		} else {
			v[6].AddInt(int(index[pair.Parent]))
		}
		v[7].AddInt(pair.Depth)
		if err := s.endRow(ctx); err != nil {
			return err
		}
	}
	return s.flush(ctx)
}

func (s *stream) addWindows(ctx context.Context, samples *recording.Samples, spec window.Spec) error {
	count, done := spec.Count(samples.Len()), s.start(format.Windows)
	offset := min(done*spec.Step, samples.Len())
	percent := max(count/100, 1)
	for row := range window.Rows(tail(samples, offset), spec) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if done++; done%percent == 0 { // windows can take far longer than all else
			s.advance(s.worker, float64(done)/float64(count))
		}
		v := s.columns()
		v[0].AddInt(offset + row.Start)
		v[1].AddInt(offset + row.End)
		v[2].AddInt(row.Items)
		v[3].AddInt(row.CriticalItems)
		v[4].AddInt(row.OrdinaryPairs)
		v[5].AddFloat(row.TotalPersistence)
		v[6].AddFloat(row.Entropy)
		if spec.Structure {
			rest := addStructure(v[7:], row.Up, row.CriticalItems)
			addStructure(rest, row.Down, row.CriticalItems)
		}
		if err := s.endRow(ctx); err != nil {
			return err
		}
	}
	return s.flush(ctx)
}

// tail returns the samples from an index on.
func tail(samples *recording.Samples, from int) *recording.Samples {
	rest := *samples
	rest.Int32 = rest.Int32[min(from, len(rest.Int32)):]
	rest.Float32 = rest.Float32[min(from, len(rest.Float32)):]
	rest.Float64 = rest.Float64[min(from, len(rest.Float64)):]
	return &rest
}

// addStructure fills the columns of a [stats.Structure], with nulls if there is
// no tree, and returns the columns after them.
func addStructure(v []table.Vector, shape bananatree.Shape, criticalItems int) []table.Vector {
	exists := shape.Bananas > 0
	count := func(n int) {
		if exists {
			v[0].AddInt(n)
		} else {
			v[0].AddNullInt()
		}
		v = v[1:]
	}
	measure := func(x float64) {
		if !exists {
			x = math.NaN()
		}
		v[0].AddFloat(x)
		v = v[1:]
	}
	count(shape.Bananas)
	count(shape.LeafBananas)
	count(shape.MaxDepth)
	measure(shape.MeanLeafDepth)
	measure(shape.MeanInTrail)
	measure(shape.MeanMidTrail)
	count(shape.LongestInTrail)
	count(shape.LongestMidTrail)
	measure(float64(shape.LongestInTrail) / float64(criticalItems))
	measure(float64(shape.LongestMidTrail) / float64(criticalItems))
	return v
}
