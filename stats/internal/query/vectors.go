package query

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/stats/diagram"
)

// Vectors turns the diagrams of a query into vectors on one grid.
type Vectors struct {
	Vectorizer *Vectorizer

	query *Query
	kept  []*diagram.Diagram // All diagrams, or nil if they must be read again.
}

// Vectorize reads the diagrams to find their grid. The layout must have been settled.
func (q *Query) Vectorize(ctx context.Context, layout *Layout) (*Vectors, error) {
	if len(q.units) > 1 {
		return nil, plain.Errorf("the series have different units (%s), so no one grid suits them; choose those of one with {channels}", q.listUnits())
	}
	v := &Vectors{query: q}
	extents, err := v.survey(ctx)
	if err != nil {
		return nil, err
	}
	v.Vectorizer, err = layout.Fit(extents, q.nameOf, q.opt.Warn)
	return v, err
}

// nameOf returns the name of a series, for a message.
func (q *Query) nameOf(series int) string {
	s := &q.Series[series]
	return s.Record + " " + selection.Label(s.ChannelIndex, s.Channel)
}

// fits reports whether diagrams of so many bytes leave half of the memory for the vectors.
func (q *Query) fits(bytes int64) bool { return q.opt.Memory == 0 || bytes <= q.opt.Memory/2 }

func bytesOf(d *diagram.Diagram) int64 { return int64(d.Distinct()+1) * bytesPerPoint }

// survey returns the extent of each diagram, and keeps the diagrams if they all fit.
func (v *Vectors) survey(ctx context.Context) (extents []diagram.Extent, err error) {
	var bytes int64
	empty := 0
	for d, err := range v.query.diagrams(ctx, "reading") {
		if err != nil {
			return nil, err
		}
		var extent diagram.Extent
		extent.Add(d)
		extents = append(extents, extent)
		if d.Distinct() == 0 {
			empty++
		}
		bytes += bytesOf(d)
		v.kept = append(v.kept, d)
		if !v.query.fits(bytes) {
			v.kept = nil
		}
	}
	v.query.warnOfEmpty(empty)
	return extents, nil
}

// diagrams yields the diagrams again, from memory if they were kept.
func (v *Vectors) diagrams(ctx context.Context) iter.Seq2[*diagram.Diagram, error] {
	const stage = "vectorizing"
	if v.kept == nil {
		return v.query.diagrams(ctx, stage)
	}
	return func(yield func(*diagram.Diagram, error) bool) {
		for _, d := range v.kept {
			v.query.advance(stage, len(v.kept))
			if !yield(d, nil) {
				return
			}
		}
	}
}

// Run hands the vectors of the series to emit, in their order, at most maxRows at a time.
func (v *Vectors) Run(ctx context.Context, maxRows int, emit func(vectors [][]float64) error) error {
	var batch []*diagram.Diagram
	var bytes int64
	for d, err := range v.diagrams(ctx) {
		if err != nil {
			return err
		}
		batch = append(batch, d)
		bytes += bytesOf(d)
		if len(batch) < maxRows && v.query.fits(bytes) {
			continue
		}
		if err := v.emitBatch(ctx, batch, emit); err != nil {
			return err
		}
		batch, bytes = nil, 0
	}
	return v.emitBatch(ctx, batch, emit)
}

func (v *Vectors) emitBatch(ctx context.Context, batch []*diagram.Diagram, emit func([][]float64) error) error {
	vectors := make([][]float64, len(batch))
	err := parallel.For(ctx, v.query.opt.Workers, len(batch), func(_, i int) error {
		vectors[i] = v.Vectorizer.Vector(batch[i])
		return nil
	})
	if err != nil {
		return err
	}
	return emit(vectors)
}
