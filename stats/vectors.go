package stats

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/diagram"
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

func (o VectorOptions) layout() (*query.Layout, error) {
	layout := &query.Layout{Kind: o.Kind, Resolution: o.Resolution, Layers: o.Layers, Bandwidth: o.Bandwidth, Range: o.Range}
	return layout, layout.Settle()
}

// A Vectorizer has a fixed grid, on which its method Vector(*diagram.Diagram) []float64 turns
// a diagram into a vector. As JSON, it is the description in the metadata of a table of vectors.
type Vectorizer = query.Vectorizer

// Fit returns the vectorizer that [Results.Vectorize] would use for the given diagrams. Of the
// Query, it uses only Warn and Note.
func (o VectorOptions) Fit(diagrams []*diagram.Diagram) (*Vectorizer, error) {
	layout, err := o.layout()
	if err != nil {
		return nil, err
	}
	extents := make([]diagram.Extent, len(diagrams))
	for i, d := range diagrams {
		extents[i].Add(d)
	}
	return layout.Fit(extents, func(i int) string { return "series " + strconv.Itoa(i) }, o.warn)
}

// A vectorHead has the columns that come before the vector in a table of vectors.
type vectorHead struct {
	Key
	Group string `column:"group,nullable" doc:"As in series.parquet"`
	Label string `column:"label,nullable" doc:"As in series.parquet"`
}

var vectorsTable = Table{
	Name:  "vectors-KIND.parquet",
	About: "From analyze vectorize: one row a series. The columns group and label are there if any series has a group or a label.",
	schema: append(columnar.SchemaOf[vectorHead](), columnar.Column{
		Name: "v0, v1, ...", Type: columnar.Float,
		Doc: "The vector: a curve, the layers of a landscape one after another, or the rows of an image from the least lifetime up",
	}),
}

// headSchema returns the columns that come before the vectors of the given series.
func headSchema(series []query.Series) columnar.Schema {
	schema := columnar.SchemaOf[vectorHead]()
	if slices.ContainsFunc(series, func(s query.Series) bool { return s.Group != "" || s.Label != "" }) {
		return schema
	}
	return schema[:len(keySchema)]
}

// maxValuesAtOnce limits a batch of vectors to 4 MiB.
const maxValuesAtOnce = 1 << 19

// Vectorize writes a table with the key of each series and the vector of its ordinary pairs, in
// the columns v0, v1 and so on, and returns the path of the table. If any series has a group or
// a label, those follow the key. The metadata of the table has the grid under "banana.vectors".
func (r *Results) Vectorize(ctx context.Context, o VectorOptions) (path string, err error) {
	layout, err := o.layout()
	if err != nil {
		return "", err
	}
	selected, err := r.selectSeries(o.Query, false)
	if err != nil {
		return "", err
	}
	vectors, err := selected.Vectorize(ctx, layout)
	if err != nil {
		return "", err
	}
	head := headSchema(selected.Series)
	schema := slices.Clone(head)
	for i := range layout.Length() {
		schema = append(schema, columnar.Column{Name: "v" + strconv.Itoa(i), Type: columnar.Float, Nullable: true})
	}
	file := derivedFile{
		path:        cmp.Or(o.Out, filepath.Join(r.Dir, "vectors-"+o.Kind+".parquet")),
		schema:      schema,
		key:         vectorsKey,
		description: vectors.Vectorizer,
	}
	return file.path, r.writeDerived(ctx, file, func(w *columnar.Writer) error {
		out := vectorWriter{writer: w, head: head, batch: columnar.NewBatch(schema), remaining: selected.Series}
		err := vectors.Run(ctx, max(maxValuesAtOnce/len(schema), 1), out.write)
		o.warnOfOverflows(out.overflows)
		return err
	})
}

// A vectorWriter writes the vectors of the series in turn.
type vectorWriter struct {
	writer    *columnar.Writer
	head      columnar.Schema // The columns before the vector.
	batch     *columnar.Batch
	encoder   columnar.Encoder
	remaining []query.Series // The series whose vectors are still to come.
	overflows int            // The number of values so far that are infinite.
}

func (w *vectorWriter) write(vectors [][]float64) error {
	heads := columnar.NewGatherer[vectorHead](w.head)
	columns := w.batch.Vectors[len(w.head):]
	for row, vector := range vectors {
		series := &w.remaining[row]
		heads.Row = vectorHead{Key(series.Key), series.Group, series.Label}
		heads.Add(w.batch)
		for i, value := range vector {
			columns[i].Floats = append(columns[i].Floats, value)
			w.overflows += numeric.Bit(!numeric.IsFinite(value))
		}
	}
	w.remaining = w.remaining[len(vectors):]
	return w.writer.Drain(w.batch, &w.encoder)
}
