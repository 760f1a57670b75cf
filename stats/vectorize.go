package stats

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// VectorOptions say how [Results.Vectorize] turns diagrams into vectors. Only Kind is needed.
type VectorOptions struct {
	Query
	Kind       string  // "betti", "landscape" or "image"
	Resolution int     // the points of a curve, 100 by default, or along each side of an image, 20
	Layers     int     // of a landscape; 5 by default
	Bandwidth  float64 // of an image, in the series' unit; 1 by default

	// Range is "A:B", the ends of a curve's grid. An end that is left out follows from the
	// diagrams, and is not itself on the grid. For an image it is "A:B,C:D", the births and
	// the lifetimes, or "A:B" with lifetimes from 0 to B − A.
	Range string
}

// A vectorizer is what the metadata of a table of vectors keeps.
type vectorizer struct {
	Version   int       `json:"version"`
	Kind      string    `json:"kind"`
	Grid      []float64 `json:"grid,omitempty"`
	Layers    int       `json:"layers,omitempty"`
	Births    []float64 `json:"births,omitempty"`
	Lifetimes []float64 `json:"lifetimes,omitempty"`
	Bandwidth float64   `json:"bandwidth,omitempty"`
}

func (v *vectorizer) of(d *diagram.Diagram) []float64 {
	switch v.Kind {
	case "betti":
		return d.Betti(v.Grid)
	case "landscape":
		return d.Landscape(v.Grid, v.Layers)
	}
	return d.Image(v.Births, v.Lifetimes, v.Bandwidth)
}

// settle fills in the defaults, and returns the length of a vector and the ends of the
// ranges, with NaN for those that are left out.
func (o *VectorOptions) settle() (length int, ends []float64, err error) {
	const most = 50_000
	isImage := o.Kind == "image"
	switch {
	case !slices.Contains([]string{"betti", "landscape", "image"}, o.Kind):
		return 0, nil, plain.Errorf("{kind %q}: want betti, landscape or image", o.Kind)
	case o.Layers != 0 && o.Kind != "landscape", o.Bandwidth != 0 && !isImage:
		return 0, nil, plain.Errorf("{layers} is for a landscape, and {bandwidth} for an image")
	case o.Resolution < 0 || o.Layers < 0 || o.Bandwidth < 0 || !isFinite(o.Bandwidth):
		return 0, nil, plain.Errorf("{resolution}, {layers} and {bandwidth} must be positive numbers")
	}
	rows := 1
	if isImage {
		o.Resolution, o.Bandwidth = cmp.Or(o.Resolution, 20), cmp.Or(o.Bandwidth, 1)
		rows = o.Resolution
	} else if o.Resolution = cmp.Or(o.Resolution, 100); o.Kind == "landscape" {
		o.Layers = cmp.Or(o.Layers, 5)
		rows = o.Layers
	}
	if rows > most/o.Resolution {
		return 0, nil, plain.Errorf("a vector can have %s values at most; lower {resolution}", plain.Count(most))
	}
	for span := range strings.SplitSeq(cmp.Or(o.Range, ":"), ",") {
		from, to, found := strings.Cut(span, ":")
		a, aErr := strconv.ParseFloat(cmp.Or(from, "NaN"), 64)
		b, bErr := strconv.ParseFloat(cmp.Or(to, "NaN"), 64)
		if ends = append(ends, a, b); !found || cmp.Or(aErr, bErr) != nil || a >= b || math.IsInf(b-a, 0) || len(ends) > 2 && !isImage || len(ends) > 4 {
			return 0, nil, plain.Errorf("{range %q}: want A:B with A below B, or for an image also A:B,C:D", o.Range)
		}
	}
	if isImage && len(ends) == 2 {
		width := ends[1] - ends[0]
		ends = append(ends, width*0, width) // both NaN unless both ends are given
	}
	return rows * o.Resolution, ends, nil
}

// vectorizerFor takes the ends that were left out from the extent of the diagrams.
func (o *VectorOptions) vectorizerFor(ends []float64, e diagram.Extent) (*vectorizer, error) {
	automatic := []float64{e.Births[0], e.Deaths[1]}
	if o.Kind == "image" {
		automatic = []float64{e.Births[0], e.Births[1], e.Lifetimes[0], e.Lifetimes[1]}
	}
	var leftOut [4]int
	for i, end := range ends {
		if math.IsNaN(end) {
			ends[i], leftOut[i] = automatic[i], 1
		}
		if i%2 == 1 && ends[i] < ends[i-1] {
			return nil, plain.Errorf("{range %s}: all pairs lie outside it", o.Range)
		}
	}
	v := &vectorizer{Version: 1, Kind: o.Kind, Layers: o.Layers, Bandwidth: o.Bandwidth}
	if o.Kind == "image" {
		v.Births, v.Lifetimes = diagram.Grid(ends[0], ends[1], o.Resolution), diagram.Grid(ends[2], ends[3], o.Resolution)
	} else {
		v.Grid = diagram.Grid(ends[0], ends[1], o.Resolution+leftOut[0]+leftOut[1])[leftOut[0]:][:o.Resolution]
	}
	return v, nil
}

// Vectorize writes a table with the key of each series and its vector, in the columns v0,
// v1 and so on, and returns the table's path. The metadata has the grid under "banana.vectors".
func (r *Results) Vectorize(ctx context.Context, o VectorOptions) (path string, err error) {
	length, ends, err := o.settle()
	if err != nil {
		return "", err
	}
	in, err := r.inquire(ctx, o.Query, "vectors-"+o.Kind+".parquet")
	if err != nil {
		return "", err
	}
	if len(in.units) > 1 {
		return "", plain.Errorf("the series have different units (%s), so no one grid suits them; choose those of one with {channels}", in.unitList())
	}
	extent, kept, err := in.survey()
	if err != nil {
		return "", err
	}
	v, err := o.vectorizerFor(ends, extent)
	if err != nil {
		return "", err
	}
	if span := extent.Deaths[1] - extent.Births[0]; o.Kind == "image" && span > 0 && (v.Bandwidth > span || v.Bandwidth < span/float64(10*o.Resolution)) {
		in.notef("the pairs span %.3g, so {bandwidth %g} shows little of them; try about %.2g", span, v.Bandwidth, span/float64(o.Resolution))
	}
	schema := slices.Clone(keySchema)
	for i := range length {
		schema = append(schema, columnar.Column{Name: "v" + strconv.Itoa(i), Type: columnar.Float, Nullable: true})
	}
	return in.Out, in.write(schema, "banana.vectors", v, func(w *columnar.Writer) error { return in.writeVectors(w, schema, v, kept) })
}

// survey returns the extent of the diagrams and, if they fit in half the memory, all of them.
func (in *inquiry) survey() (extent diagram.Extent, kept []*diagram.Diagram, err error) {
	var bytes int64
	empty := 0
	for d, err := range in.diagrams("reading") {
		if err != nil {
			return extent, nil, err
		}
		if extent.Add(d); d.Distinct() == 0 {
			empty++
		}
		if kept, bytes = append(kept, d), bytes+int64(d.Distinct()+1)*bytesPerPoint; in.Memory > 0 && bytes > in.Memory/2 {
			kept = nil
		}
	}
	in.noteEmpty(empty)
	return extent, kept, nil
}

// writeVectors reads the diagrams again unless they were kept.
func (in *inquiry) writeVectors(w *columnar.Writer, schema columnar.Schema, v *vectorizer, kept []*diagram.Diagram) error {
	const stage, mostValues = "vectorizing", 1 << 19
	batch, keys, left := columnar.NewBatch(schema), columnar.NewGatherer[Key](keySchema), in.series
	var encoder columnar.Encoder
	add := func(diagrams []*diagram.Diagram) error {
		vectors := make([][]float64, len(diagrams))
		err := in.inParallel(len(diagrams), func(i int) error {
			if vectors[i] = v.of(diagrams[i]); kept != nil {
				in.advance(stage, len(kept))
			}
			return nil
		})
		for _, vector := range vectors {
			keys.Row, left = left[0].Key, left[1:]
			keys.Add(batch)
			for i, value := range vector {
				column := &batch.Vectors[len(keySchema)+i]
				column.Floats = append(column.Floats, value)
			}
		}
		return cmp.Or(err, w.Drain(batch, &encoder))
	}
	rows := max(mostValues/len(schema), 1)
	if kept != nil {
		for some := range slices.Chunk(kept, rows) {
			if err := add(some); err != nil {
				return err
			}
		}
		return nil
	}
	var (
		some  []*diagram.Diagram
		bytes int64
	)
	for d, err := range in.diagrams(stage) {
		if err != nil {
			return err
		}
		if some, bytes = append(some, d), bytes+int64(d.Distinct())*bytesPerPoint; len(some) == rows || bytes > in.Memory/2 {
			if err := add(some); err != nil {
				return err
			}
			some, bytes = nil, 0
		}
	}
	return add(some)
}
