package worker

import (
	"context"
	"encoding/json"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/diagram"
)

// diagramFuncs has the function that makes a diagram, for each choice of pairs.
var diagramFuncs = map[string]func([]float64) (*diagram.Diagram, error){
	"ordinary": diagram.Of,
	"all":      diagram.OfAll,
}

// diagramsOf returns the diagram of each series.
func (w *worker) diagramsOf(ctx context.Context, series [][]float64, pairs string, j jobs) ([]*diagram.Diagram, error) {
	diagramOf := diagramFuncs[pairs]
	if diagramOf == nil {
		return nil, plain.Errorf("{pairs %q}: want ordinary or all", pairs)
	}
	diagrams := make([]*diagram.Diagram, len(series))
	err := w.forEach(ctx, j.processors(), len(series), func(_, i int) (err error) {
		diagrams[i], err = diagramOf(series[i])
		return err
	})
	return diagrams, err
}

type distanceOptions struct {
	Metric diagram.Metric
	Pairs  string
	Jobs   jobs

	// So many of the first series are the rows of the matrix, and the others are its columns.
	// If Symmetric is set, the rows are the columns too.
	Rows      int
	Symmetric bool
}

// distances returns a matrix of distances, row after row.
func (w *worker) distances(ctx context.Context, r request, o distanceOptions) (reply, error) {
	if !o.Metric.Valid() {
		return reply{}, plain.Errorf("{metric %q}: want bottleneck, wasserstein or sliced", o.Metric)
	}
	diagrams, err := w.diagramsOf(ctx, r.series, o.Pairs, o.Jobs)
	if err != nil {
		return reply{}, err
	}
	rows, columns := diagrams[:o.Rows], diagrams[o.Rows:]
	if o.Symmetric {
		columns = rows
	}
	matrix := make([]float64, len(rows)*len(columns))
	err = w.forEach(ctx, o.Jobs.processors(), len(matrix), func(_, cell int) error {
		row, column := cell/len(columns), cell%len(columns)
		if o.Symmetric && !isComputed(row, column) {
			return nil
		}
		matrix[cell] = o.Metric.Distance(rows[row], columns[column])
		if o.Symmetric {
			matrix[column*len(columns)+row] = matrix[cell]
		}
		return nil
	})
	return replyWith(matrix), err
}

// isComputed chooses one of each two cells that mirror each other in a symmetric matrix. The
// chosen cells form a chessboard, so all rows take the same time and the progress is even.
func isComputed(row, column int) bool {
	isEven := (row+column)%2 == 0
	return row != column && isEven == (row < column)
}

type gridOptions struct {
	Vectors stats.VectorOptions
	Jobs    jobs
}

// fitGrid returns a [stats.Vectorizer] for the series, as JSON. The result is the length of
// its vectors.
func (w *worker) fitGrid(ctx context.Context, r request, o gridOptions) (reply, error) {
	diagrams, err := w.diagramsOf(ctx, r.series, "ordinary", o.Jobs)
	if err != nil {
		return reply{}, err
	}
	o.Vectors.Warn = w.warn
	vectorizer, err := o.Vectors.Fit(diagrams)
	if err != nil {
		return reply{}, err
	}
	text, err := json.Marshal(vectorizer)
	length := len(vectorizer.Vector(new(diagram.Diagram)))
	return reply{length, parts(text)}, err
}

type vectorOptions struct {
	Grid stats.Vectorizer
	Jobs jobs
}

// vectorize returns the vector of each series.
func (w *worker) vectorize(ctx context.Context, r request, o vectorOptions) (reply, error) {
	vectors := make([][]float64, len(r.series))
	err := w.forEach(ctx, o.Jobs.processors(), len(vectors), func(_, i int) error {
		d, err := diagram.Of(r.series[i])
		if err != nil {
			return err
		}
		vectors[i] = o.Grid.Vector(d)
		return nil
	})
	return replyWith(vectors...), err
}
