// Package parquet reads a Parquet file as a table, or its lists of numbers as series.
//
// Arrow decodes the footer, after this package has checked the counts in it. This
// package decodes the pages itself, because the column reader of Arrow 17 allocates
// whatever a page claims, loops forever on some damaged pages, and lacks an encoding
// and a codec that pyarrow writes.
package parquet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// Match reports whether head is the start of a Parquet file. The first column name
// of a text table may start with the same letters, so Match also requires a control
// byte soon after them.
func Match(head []byte) bool {
	if !bytes.HasPrefix(head, []byte(magic)) && !bytes.HasPrefix(head, []byte(encryptedMagic)) {
		return false
	}
	const searched = 64 // bytes
	isControl := func(c rune) bool { return c < ' ' && !strings.ContainsRune("\t\r\n", c) }
	return bytes.ContainsFunc(head[:min(len(head), searched)], isControl)
}

// A table is a Parquet file whose footer has been read.
type table struct {
	path    string
	opt     recording.Options
	meta    *metadata.FileMetaData
	columns []cells.Column // all the columns, with the values of the first rows
	lists   []int          // the indices of the columns that hold lists of numbers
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
	if err := checkRows(meta, f.Size); err != nil {
		return nil, err
	}
	t := &table{path: path, opt: opt, meta: meta}
	if err := t.describe(f); err != nil {
		return nil, err
	}
	described := cells.Table{Format: "Parquet", Columns: t.columns, Rows: meta.NumRows, Place: "row", Scan: t.scan}
	switch {
	case t.listsAreSeries():
		return t.openLists(f.Size)
	case !slices.ContainsFunc(t.columns, func(c cells.Column) bool { return c.Kind == cells.Numbers }):
		return nil, problem.Errorf(recording.Unsupported, "no column holds numbers")
	}
	return frame.Open(described, opt)
}

// checkRows returns an error if the footer's numbers of rows are inconsistent, zero,
// or too large for the size of the file.
func checkRows(meta *metadata.FileMetaData, fileSize int64) error {
	rows := 0.0 // A float cannot overflow.
	for _, group := range meta.RowGroups {
		if group.NumRows < 0 || len(group.Columns) != meta.Schema.NumColumns() {
			return damaged("a row group does not agree with the schema")
		}
		for i, chunk := range group.Columns {
			// No checksum covers the footer, but it states each column's type twice.
			if stated := chunk.GetMetaData(); stated != nil && int(stated.Type) != int(meta.Schema.Column(i).PhysicalType()) {
				return damaged("column %d has different types in a row group and in the schema", i)
			}
		}
		rows += float64(group.NumRows)
	}
	if rows != float64(meta.NumRows) {
		return damaged("the footer claims %d rows, and its row groups have %.0f", meta.NumRows, rows)
	}
	if rows == 0 {
		return problem.Errorf(recording.Empty, "the table has no rows")
	}
	return bulk.CheckLength(rows, rows*float64(meta.Schema.NumColumns()), fileSize)
}

// blockFactor is how many times larger a block of a Parquet table may be than
// [cells.BlockRows] suggests. The columns are decoded one at a time, so a whole block
// need not fit in the processor's cache.
const blockFactor = 8

// describe sets t.columns and t.lists.
func (t *table) describe(f *bulk.File) error {
	roles, units := statedRoles(t.meta)
	count := t.meta.Schema.NumColumns()
	firstRows := min(cells.BlockRows(count/blockFactor), int(t.meta.NumRows))
	for i := range count {
		leaf := t.meta.Schema.Column(i)
		name := leaf.Path()
		kind, why := kindOf(leaf)
		if depth := leaf.MaxRepetitionLevel(); depth > 0 {
			if kind == cells.Numbers && depth == 1 {
				t.lists = append(t.lists, i)
			}
			name = leaf.ColumnPath()[0]
			kind, why = cells.Other, "it holds lists"
		}
		c := cells.Column{Kind: kind, Channel: recording.Channel{
			Index:  i,
			Name:   strings.ToValidUTF8(name, "\ufffd"),
			Unit:   units[name],
			Length: t.meta.NumRows,
			Aside:  cmp.Or(why, roles[name]),
		}}
		if why != "" {
			c.Err = problem.Errorf(recording.Unsupported, "column %q is not read: %s", c.Name, why)
		}
		c, err := t.withFirstValues(f, c, firstRows)
		if err == nil && c.Kind == cells.Text && holdsDates(c) {
			c.Kind, c.Aside = cells.Times, cells.HoldsDates
			c, err = t.withFirstValues(f, c, firstRows)
		}
		if err != nil {
			return err
		}
		t.columns = append(t.columns, c)
	}
	return nil
}

// withFirstValues returns the column with the values of its first rows. Damage is no
// error. A column of numbers gets NaN, and fails when it is read in full. Any other
// column is marked as unreadable, with a warning, because the layout may depend on it.
func (t *table) withFirstValues(f *bulk.File, c cells.Column, rows int) (cells.Column, error) {
	if c.Kind == cells.Other {
		return c, nil
	}
	c = c.As(c.Kind)
	values, err := t.newReader(f, &c).next(context.Background(), rows)
	switch {
	case err == nil:
		c.Values = slices.Clone(values)
	case errors.Is(err, errPageTooLarge): // The layout must not depend on the memory.
		return c, err
	case c.Kind == cells.Numbers:
		c.Values = slices.Repeat([]float64{math.NaN()}, rows)
	default:
		c.Kind = cells.Other
		bulk.Warnf(t.opt, "%s is not used as a time or an id: %w", cells.Label(c.Channel), err)
	}
	return c, nil
}

// holdsDates reports whether most values of a text column are dates or times.
func holdsDates(c cells.Column) bool {
	dates := 0
	for row := range c.Values {
		if stamp.Is([]byte(c.Word(row))) {
			dates++
		}
	}
	return 2*dates > len(c.Values)
}

// previewRows is the number of rows that are read for Options.Preview.
const previewRows = 500_000

// scan implements [cells.Scan]. Damage to a column of numbers affects only that column.
func (t *table) scan(ctx context.Context, picks []cells.Column, take func(cells.Block) error) error {
	f, err := bulk.Open(t.path)
	if err != nil {
		return err
	}
	defer f.Close()
	readers := make([]*reader, len(picks))
	for i := range picks {
		readers[i] = t.newReader(f, &picks[i])
	}
	rows := int(t.meta.NumRows)
	places := make([]int, blockFactor*cells.BlockRows(len(picks))) // the row numbers of a block, from 1
	if t.opt.Preview && rows > previewRows {
		bulk.NotePartial(t.opt, previewRows, "row")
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
		if err := take(cells.Block{Places: places}); err != nil {
			return err
		}
	}
	for _, r := range readers {
		if c := r.pick; r.rounded && c.Kind == cells.Numbers && c.Aside == "" && !role.IsTime(c.Name) {
			problem.Warnf(t.opt, "", c.Index, "column %q: integers beyond 2^53 are rounded to the nearest float64", c.Name)
		}
	}
	return nil
}

// damaged returns the error for a file that breaks the rules of Parquet.
func damaged(format string, args ...any) error {
	return problem.Errorf(recording.Corrupt, "the Parquet file is damaged: "+format, args...)
}

// recoverDamage, when it is deferred, stores an error in *err if the function panics.
// Both Arrow and the decoders of this package panic on damaged data.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("its data contradicts its own description")
	}
}
