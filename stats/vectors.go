package stats

import (
	"context"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/stats/internal/columnar"
	"github.com/banana-tda/banana/stats/internal/query"
)

// VectorOptions say how [Results.Vectorize] turns diagrams into vectors. Only Kind is needed.
type VectorOptions struct {
	Query
	Kind       string  // It is "betti", "landscape" or "image".
	Resolution int     // The points of a curve (100 by default), or along each side of an image (20).
	Layers     int     // The layers of a landscape (5 by default).
	Bandwidth  float64 // The bandwidth of an image, in the unit of the series (1 by default).

	// Range is "A:B", the ends of the grid of a curve. An end that is left out follows from
	// the diagrams, and is not itself on the grid. For an image, Range is "A:B,C:D", the
	// birth values and the lifetimes, or "A:B" with lifetimes from 0 to B − A.
	Range string
}

var vectorsTable = Table{
	Name:  "vectors-KIND.parquet",
	About: "From analyze vectorize: one row a series.",
	schema: slices.Concat(keySchema, columnar.Schema{{
		Name: "v0, v1, ...", Type: columnar.Float,
		Doc: "The vector: a curve, the layers of a landscape one after another, or the rows of an image from the least lifetime up",
	}}),
}

// maxValuesAtOnce limits a batch of vectors to 4 MiB.
const maxValuesAtOnce = 1 << 19

// Vectorize writes a table with the key of each series and its vector, in the columns v0,
// v1 and so on, and returns the path of the table. The metadata of the table has the grid
// under the key "banana.vectors".
func (r *Results) Vectorize(ctx context.Context, o VectorOptions) (path string, err error) {
	layout := query.Layout{Kind: o.Kind, Resolution: o.Resolution, Layers: o.Layers, Bandwidth: o.Bandwidth, Range: o.Range}
	if err := layout.Settle(); err != nil {
		return "", err
	}
	selected, path, err := r.start(o.Query, "vectors-"+o.Kind+".parquet")
	if err != nil {
		return "", err
	}
	vectors, err := selected.Vectorize(ctx, &layout)
	if err != nil {
		return "", err
	}
	schema := slices.Clone(keySchema)
	for i := range layout.Length() {
		schema = append(schema, columnar.Column{Name: "v" + strconv.Itoa(i), Type: columnar.Float, Nullable: true})
	}
	file := derivedFile{path: path, schema: schema, key: "banana.vectors", description: vectors.Vectorizer}
	return path, r.writeDerived(file, func(w *columnar.Writer) error {
		out := vectorWriter{writer: w, batch: columnar.NewBatch(schema), remaining: selected.Series}
		return vectors.Run(ctx, max(maxValuesAtOnce/len(schema), 1), out.write)
	})
}

// A vectorWriter writes the vectors of the series in turn.
type vectorWriter struct {
	writer    *columnar.Writer
	batch     *columnar.Batch
	encoder   columnar.Encoder
	remaining []query.Series // The series whose vectors are still to come.
}

func (w *vectorWriter) write(vectors [][]float64) error {
	keys := columnar.NewGatherer[Key](keySchema)
	columns := w.batch.Vectors[len(keySchema):]
	for row, vector := range vectors {
		keys.Row = Key(w.remaining[row].Key)
		keys.Add(w.batch)
		for i, value := range vector {
			columns[i].Floats = append(columns[i].Floats, value)
		}
	}
	w.remaining = w.remaining[len(vectors):]
	return w.writer.Drain(w.batch, &w.encoder)
}
