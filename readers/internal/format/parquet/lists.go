package parquet

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// elements returns the number of values in all list columns, according to the footer.
func (t *table) elements() (count float64) {
	for _, group := range t.meta.RowGroups {
		for _, i := range t.lists {
			count += float64(group.Columns[i].GetMetaData().GetNumValues())
		}
	}
	return count
}

// listsAreSeries reports whether the series are in the list columns. Unless the user
// chooses, the ordinary columns are preferred if one of them is a signal and they are
// longer than the average list. In that case listsAreSeries gives a warning.
func (t *table) listsAreSeries() bool {
	if len(t.lists) == 0 {
		return false
	}
	if seriesIn := t.opt.Reading.SeriesIn; seriesIn != "" {
		return seriesIn == "rows"
	}
	rows := float64(t.meta.NumRows)
	meanLength := t.elements() / float64(len(t.lists)) / rows
	if slices.ContainsFunc(t.columns, isSignal) && meanLength < rows {
		bulk.Warnf(t.opt, "some columns hold lists of numbers; if those are the series, pass {series-in rows}")
		return false
	}
	return true
}

// isSignal reports whether a column holds numbers that are not ids, indices or labels.
func isSignal(c cells.Column) bool {
	describesRow := role.IsID(c.Name) || role.IsIndex(c.Name) || role.IsLabel(c.Name)
	return c.Kind == cells.Numbers && c.Aside == "" && !describesRow
}

// listNames returns the channel name of each list column. In a list of structs, the
// name includes the struct's field.
func (t *table) listNames() []string {
	const plainListDepth = 3 // The path of a list of numbers is NAME.list.element.
	var names []string
	for _, i := range t.lists {
		name := t.columns[i].Name
		if path := t.meta.Schema.Column(i).ColumnPath(); len(path) > plainListDepth {
			name += "." + strings.ToValidUTF8(path[len(path)-1], "\ufffd")
		}
		names = append(names, name)
	}
	return names
}

// openLists returns a record in which each row is a group, and each list column is a
// channel. The argument is the size of the file.
func (t *table) openLists(size int64) (recording.Record, error) {
	if err := bulk.CheckLength(0, t.elements(), size); err != nil {
		return nil, err
	}
	opt := t.opt
	isLabel := func(c cells.Column) bool { return role.IsLabel(c.Name) && c.Kind != cells.Other }
	if i := slices.IndexFunc(t.columns, isLabel); i >= 0 && opt.Reading.Label == "" {
		opt.Reading.Label = strconv.Itoa(i)
	}
	layout, err := detect.Rows(t.columns, opt.Reading)
	if err != nil {
		return nil, err
	}
	scanRows := func(ctx context.Context, take func(frame.Row) error) error {
		f, err := bulk.Open(t.path)
		if err != nil {
			return err
		}
		defer f.Close()
		var readers []*reader
		for _, i := range t.lists {
			readers = append(readers, t.newReader(f, new(t.columns[i].As(cells.Numbers))))
		}
		picks := frame.RowPicks(layout, t.columns) // the columns that name and label the rows
		samples := make([][]float64, len(readers))
		return t.scan(ctx, picks, func(block cells.Block) error {
			for at := range block.Places {
				row := frame.NamedRow(layout, picks, at)
				for i, r := range readers {
					if samples[i], err = r.nextList(ctx); err != nil {
						return err
					}
				}
				row.Samples = samples
				row.Rate = opt.SampleRate
				if len(samples) == 1 && len(samples[0]) == 0 {
					row.Err = problem.Errorf(recording.AllMissing, "its list is empty or null")
				}
				if err := take(row); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return frame.OfRows("Parquet, one series per list", t.listNames(), int64(t.elements()), opt, scanRows, layout.Choices...)
}
