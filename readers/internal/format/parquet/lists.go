package parquet

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// elements returns how many values the footer claims for the lists.
func (t *table) elements() (count float64) {
	for _, group := range t.meta.RowGroups {
		for _, i := range t.lists {
			count += float64(group.Columns[i].GetMetaData().GetNumValues())
		}
	}
	return count
}

// listsAreSeries reports whether to read the lists. Beside signals of its own, a
// table is rather taken to have short lists as remarks.
func (t *table) listsAreSeries() bool {
	if len(t.lists) == 0 || t.opt.Reading.SeriesIn != "" {
		return len(t.lists) > 0 && t.opt.Reading.SeriesIn == "rows"
	}
	rows := float64(t.meta.NumRows)
	hasSignal := slices.ContainsFunc(t.columns, func(c frame.Column) bool {
		return c.Kind == frame.Numbers && c.Aside == "" && !role.IsID(c.Name) && !role.IsIndex(c.Name) && !role.IsLabel(c.Name)
	})
	if hasSignal && t.elements()/float64(len(t.lists))/rows < rows {
		bulk.Warnf(t.opt, "some columns hold lists of numbers; if those are the series, pass {series-in rows}")
		return false
	}
	return true
}

// inLists returns the record in which each row is a group, and each list a channel.
func (t *table) inLists(size int64) (recording.Record, error) {
	if err := bulk.CheckLength(0, t.elements(), size); err != nil {
		return nil, err
	}
	opt := t.opt
	isLabel := func(c frame.Column) bool { return role.IsLabel(c.Name) && c.Kind != frame.Other }
	if i := slices.IndexFunc(t.columns, isLabel); i >= 0 && opt.Reading.Label == "" {
		opt.Reading.Label = strconv.Itoa(i)
	}
	layout, err := frame.LayRows(t.columns, recording.Options{Reading: opt.Reading})
	if err != nil {
		return nil, err
	}
	var names []string
	for _, i := range t.lists {
		leaf := t.meta.Schema.Column(i).ColumnPath()
		if names = append(names, t.columns[i].Name); len(leaf) > 3 { // a list of structs
			names[len(names)-1] += "." + strings.ToValidUTF8(leaf[len(leaf)-1], "\ufffd")
		}
	}
	return frame.OfRows("Parquet, a list a series", names, int64(t.elements()), opt, func(ctx context.Context, take func(frame.Row) error) error {
		f, err := bulk.Open(t.path)
		if err != nil {
			return err
		}
		defer f.Close()
		var readers []*reader
		for _, i := range t.lists {
			readers = append(readers, t.newReader(f, new(t.columns[i].As(frame.Numbers))))
		}
		picks, samples := layout.Picks(t.columns), make([][]float64, len(readers))
		return t.scan(ctx, picks, func(places []int) error {
			for at := range places {
				row := layout.Named(picks, at)
				for i, r := range readers {
					if samples[i], err = r.nextList(ctx, t.opt); err != nil {
						return err
					}
				}
				if row.Samples, row.Rate = samples, opt.SampleRate; len(samples[0]) == 0 && len(samples) == 1 {
					row.Err = problem.Errorf(recording.AllMissing, "its list is empty or null")
				}
				if err := take(row); err != nil {
					return err
				}
			}
			return nil
		})
	})
}
