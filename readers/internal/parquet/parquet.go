// Package parquet reads the numeric columns of a Parquet file.
//
// Arrow decodes the footer, once its counts are checked. The pages are decoded
// here: Arrow 17's column reader allocates whatever a page claims, loops for ever
// on some damaged ones, and lacks an encoding and a codec that pyarrow writes.
package parquet

import (
	"bytes"
	"context"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/role"
)

// Match reports whether head is the start of a Parquet file. A table's first
// name may start with the same letters, but no control byte follows them there.
func Match(head []byte) bool {
	signed := bytes.HasPrefix(head, []byte(magic)) || bytes.HasPrefix(head, []byte(encryptedMagic))
	return signed && bytes.ContainsFunc(head[:min(len(head), 64)], func(c rune) bool { return c < ' ' && !strings.ContainsRune("\t\r\n", c) })
}

type record struct {
	path     string
	opt      recording.Options
	meta     *metadata.FileMetaData
	channels []recording.Channel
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

	r := &record{path: path, opt: opt, meta: meta}
	roles, numeric := pandasRoles(meta), 0
	for i := range meta.Schema.NumColumns() {
		column := meta.Schema.Column(i)
		name := column.Path()
		if column.MaxRepetitionLevel() > 0 {
			name = column.ColumnPath()[0]
		}
		c := recording.Channel{Index: i, Name: strings.ToValidUTF8(name, "\ufffd"), Length: meta.NumRows, Aside: roles[name]}
		if why := notNumeric(column); why != "" {
			c.Aside, c.Err = why, recording.Errorf(recording.Unsupported, "column %q is not read: %s", c.Name, why)
		} else {
			c.Memory = 8 * meta.NumRows
			numeric++
		}
		r.channels = append(r.channels, c)
	}
	switch {
	case numeric == 0:
		return nil, recording.Errorf(recording.Unsupported, "no column holds numbers")
	case rows == 0:
		return nil, recording.Errorf(recording.Empty, "the table has no rows")
	}
	if err := bulk.CheckLength(rows, rows*float64(numeric), f.Size); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *record) Header() recording.Header {
	return recording.Header{Channels: r.withRoles(nil), Provisional: true}
}

// withRoles returns the channels as far as the given trends show their roles.
func (r *record) withRoles(trends map[int]role.Trend) []recording.Channel {
	channels := append([]recording.Channel(nil), r.channels...)
	var numeric []role.Column
	for i := range channels {
		if channels[i].Aside == "" {
			numeric = append(numeric, role.Column{Channel: &channels[i], Trend: trends[i]})
		}
	}
	role.Assign(numeric, len(channels))
	return channels
}

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(r.channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	f, err := bulk.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	trends, faults := map[int]role.Trend{}, map[int]error{}
	for i := range series {
		s := &series[i]
		if s.Err != nil {
			continue
		}
		c := column{Column: r.meta.Schema.Column(s.Index), rows: int(s.Length), values: recording.Array[float64](r.opt, 0)}
		if faults[s.Index] = c.read(ctx, f, r.meta, s.Index); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if faults[s.Index] != nil {
			continue
		}
		if c.rounded && s.Aside == "" {
			bulk.Warnf(r.opt, "column %q: integers beyond 2^53 are rounded to the nearest float64", s.Name)
		}
		var trend role.Trend
		for _, v := range c.values {
			trend.See(v)
		}
		s.Samples, trends[s.Index] = recording.Samples{Float64: c.values, Gain: 1}, trend
	}
	channels := r.withRoles(trends)
	for i := range series {
		s := &series[i]
		if s.Channel = channels[s.Index]; s.Err == nil {
			s.Err = faults[s.Index]
		}
	}
	return series, nil
}

func damaged(format string, args ...any) error {
	return recording.Errorf(recording.Corrupt, "the Parquet file is damaged: "+format, args...)
}

// recoverDamage turns a panic, which is how the decoders meet damage, into *err.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("its data contradicts its own description")
	}
}
