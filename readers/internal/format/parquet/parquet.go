// Package parquet reads a Parquet file as a table, or its lists of numbers as series.
//
// Arrow decodes the footer, once its counts are checked. The pages are decoded
// here: Arrow 17's column reader allocates whatever a page claims, loops for ever
// on some damaged ones, and lacks an encoding and a codec that pyarrow writes.
package parquet

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// Match reports whether head is the start of a Parquet file. A table's first
// name may start with the same letters, but no control byte follows them there.
func Match(head []byte) bool {
	signed := bytes.HasPrefix(head, []byte(magic)) || bytes.HasPrefix(head, []byte(encryptedMagic))
	return signed && bytes.ContainsFunc(head[:min(len(head), 64)], func(c rune) bool { return c < ' ' && !strings.ContainsRune("\t\r\n", c) })
}

// A table is a Parquet file whose footer has been read.
type table struct {
	path    string
	opt     recording.Options
	meta    *metadata.FileMetaData
	columns []frame.Column // with the values of the first rows
	lists   []int          // the columns that hold lists of numbers
}

// Open reads the footer of the Parquet file at path.
func Open(path string, opt recording.Options) (_ recording.Record, err error) {
	defer recoverDamage(&err)
	f, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	meta, err := readFooter(f)
	if err != nil {
		return nil, err
	}
	rows := 0.0
	for _, group := range meta.RowGroups {
		if group.NumRows < 0 || len(group.Columns) != meta.Schema.NumColumns() {
			return nil, damaged("a row group does not agree with the schema")
		}
		rows += float64(group.NumRows)
	}
	if rows != float64(meta.NumRows) {
		return nil, damaged("the footer claims %d rows, and its row groups have %.0f", meta.NumRows, rows)
	}

	if rows == 0 {
		return nil, problem.Errorf(recording.Empty, "the table has no rows")
	}
	if err := bulk.CheckLength(rows, rows*float64(meta.Schema.NumColumns()), f.Size); err != nil {
		return nil, err
	}
	t := &table{path: path, opt: opt, meta: meta}
	t.describe(f)
	described := frame.Table{Format: "Parquet", Columns: t.columns, Rows: meta.NumRows, Place: "row", Scan: t.scan}
	switch {
	case t.listsAreSeries():
		return t.inLists(f.Size)
	case !slices.ContainsFunc(t.columns, func(c frame.Column) bool { return c.Kind == frame.Numbers }):
		return nil, problem.Errorf(recording.Unsupported, "no column holds numbers")
	case opt.Reading.SeriesIn == "rows":
		return frame.Transposed(described, opt)
	}
	return frame.Open(described, opt)
}

// describe lists the columns, with their first values.
func (t *table) describe(f *bulk.File) {
	roles, first := statedRoles(t.meta), min(frame.BlockRows(t.meta.Schema.NumColumns()/8), int(t.meta.NumRows))
	for i := range t.meta.Schema.NumColumns() {
		leaf := t.meta.Schema.Column(i)
		name := leaf.Path()
		kind, why := kindOf(leaf)
		if leaf.MaxRepetitionLevel() > 0 {
			if name = leaf.ColumnPath()[0]; kind == frame.Numbers && leaf.MaxRepetitionLevel() == 1 {
				t.lists = append(t.lists, i)
			}
			kind, why = frame.Other, "it holds lists"
		}
		c := frame.Column{Channel: recording.Channel{Index: i, Name: strings.ToValidUTF8(name, "\ufffd"), Length: t.meta.NumRows}, Kind: kind}
		if c.Aside = cmp.Or(why, roles[name]); why != "" {
			c.Err = problem.Errorf(recording.Unsupported, "column %q is not read: %s", c.Name, why)
		}
		if kind == frame.Text && t.firstValues(f, c, first).holdsDates() {
			c.Kind, c.Aside = frame.Times, frame.Dates
		}
		t.columns = append(t.columns, t.firstValues(f, c, first).Column)
	}
}

type sampled struct{ frame.Column }

// firstValues gives a column its first values. If they cannot be read, neither can a
// whole column, which is where that is told.
func (t *table) firstValues(f *bulk.File, c frame.Column, rows int) sampled {
	if c.Kind == frame.Other {
		return sampled{c}
	}
	c = c.As(c.Kind)
	values, err := t.newReader(f, &c).next(context.Background(), rows)
	if c.Values = slices.Clone(values); err != nil && c.Kind == frame.Numbers {
		c.Values = slices.Repeat([]float64{math.NaN()}, rows)
	} else if err != nil {
		c.Kind, c.Values = frame.Other, nil
	}
	return sampled{c}
}

func (s sampled) holdsDates() bool {
	dates := 0
	for row := range s.Values {
		if stamp.Is([]byte(s.Word(row))) {
			dates++
		}
	}
	return 2*dates > len(s.Values)
}

// scan is a [frame.Scan]. Damage to a column of numbers spoils only that one.
func (t *table) scan(ctx context.Context, picks []frame.Column, take func(places []int) error) error {
	const previewRows = 500_000
	f, err := bulk.Open(t.path)
	if err != nil {
		return err
	}
	defer f.Close()
	readers := make([]*reader, len(picks))
	for i := range picks {
		readers[i] = t.newReader(f, &picks[i])
	}
	rows, places := int(t.meta.NumRows), make([]int, 8*frame.BlockRows(len(picks)))
	if t.opt.Preview && rows > previewRows {
		bulk.Warnf(t.opt, "only the first %s of its %s rows were looked at", plain.Count(previewRows), plain.Count(rows))
		rows = previewRows
	}
	for row := 0; row < rows; row += len(places) {
		places = places[:min(len(places), rows-row)]
		for i := range places {
			places[i] = row + i + 1
		}
		for i := range picks {
			if err := readers[i].fill(ctx, len(places)); err != nil {
				return err
			}
		}
		if err := take(places); err != nil {
			return err
		}
	}
	for _, r := range readers {
		if c := r.pick; r.rounded && c.Kind == frame.Numbers && c.Aside == "" && !role.IsTime(c.Name) {
			problem.Notef(t.opt, "", c.Index, "column %q: integers beyond 2^53 are rounded to the nearest float64", c.Name)
		}
	}
	return nil
}

func damaged(format string, args ...any) error {
	return problem.Errorf(recording.Corrupt, "the Parquet file is damaged: "+format, args...)
}

// recoverDamage turns a panic, which is how the decoders meet damage, into *err.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("its data contradicts its own description")
	}
}
