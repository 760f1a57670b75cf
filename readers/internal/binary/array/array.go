// Package array turns the numeric arrays of a NumPy or MATLAB file into a record.
//
// A one-dimensional array is one channel. In a two-dimensional array, time runs
// along the longer axis, unless the user chooses the axis. A single number is not
// a series, but it may state the sample rate of the arrays near it (rate.go).
package array

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// A Matrix describes one array of a file.
type Matrix struct {
	Name string // empty if the file holds a single, unnamed array
	bulk.Element
	Shape       []int64
	ColumnMajor bool

	// The elements start at byte Offset of Part. Matrices that share a part must be
	// listed in the order of their offsets.
	Part   *Part
	Offset int64

	// Unread is empty if the array can be read. Otherwise it says why not, as a
	// phrase that follows the array's name in a message.
	Unread string

	// A format may set these fields if it knows more than the names of the arrays tell.
	Rate  float64 // samples per second, or 0
	Aside string  // why the array is no signal, as in [recording.Channel]
}

// A Part is a section of a file. Open returns its content, decompressed if necessary.
type Part struct {
	Open func(file *bulk.File) *bulk.File
}

// Whole is the part that covers the whole file.
var Whole = &Part{func(file *bulk.File) *bulk.File { return file }}

// Count returns the number of elements. It is a float so that it cannot overflow.
func (m *Matrix) Count() float64 {
	count := 1.0
	for _, n := range m.Shape {
		count *= float64(n)
	}
	return count
}

// A seriesSet is a matrix whose time axis has been chosen.
type seriesSet struct {
	*Matrix
	count       int64 // the number of series
	length      int64 // the number of samples in each series
	inRows      bool  // whether each row is a series, rather than each column
	interleaved bool  // whether neighbouring elements belong to different series
	first       int   // the index of the first series among the record's channels
}

// asSeries chooses the time axis of the matrix. The argument is Reading.SeriesIn.
func (m *Matrix) asSeries(seriesIn string) seriesSet {
	axes := append(m.axes(), 1, 1)
	rows, columns := axes[0], axes[1]
	inRows := seriesIn == "rows"
	if seriesIn == "" {
		inRows = columns > rows
	}
	if inRows && columns > 1 {
		return seriesSet{Matrix: m, count: rows, length: columns, inRows: true, interleaved: m.ColumnMajor}
	}
	return seriesSet{Matrix: m, count: columns, length: rows, interleaved: !m.ColumnMajor}
}

// isScalar reports whether the matrix is a single number rather than a series. The
// only array of a file counts as a series of one sample, if it has an axis.
func (m *Matrix) isScalar() bool {
	return m.Count() == 1 && (m.Name != "" || len(m.Shape) == 0)
}

// axes returns the shape without the axes of length 1.
func (m *Matrix) axes() []int64 {
	return slices.DeleteFunc(slices.Clone(m.Shape), func(n int64) bool { return n == 1 })
}

// array returns where the samples lie in the matrix's part of the file.
func (s seriesSet) array() bulk.Array {
	a := bulk.Consecutive(s.Element, s.Offset, s.length)
	if s.interleaved {
		a = bulk.Interleaved(s.Element, s.Offset, int(s.count))
	}
	a.First = s.first
	return a
}

// Open returns a record of the given matrices. The file is the open file at path,
// and format is the name of its format for the record's header.
func Open(format, path string, file *bulk.File, matrices []Matrix, opt recording.Options) (recording.Record, error) {
	sets, err := findSeries(matrices, opt)
	if err != nil {
		return nil, err
	}
	if err := checkSize(sets, file.Size); err != nil {
		return nil, err
	}
	if err := findRates(file, matrices, sets, opt); err != nil {
		return nil, err
	}
	if opt.Reading.SeriesIn == "rows" {
		return openRows(format, path, sets, opt)
	}
	channels, err := describe(sets)
	if err != nil {
		return nil, err
	}
	decoder := bulk.FromFile(path, func(ctx context.Context, file *bulk.File, sinks []*bulk.Sink) error {
		return decode(ctx, file, sets, sinks)
	})
	return bulk.NewRecord(format, channels, decoder, opt)
}

// maxListLength limits the list of unreadable arrays in a message.
const maxListLength = 400

// findSeries returns the matrices that hold series, and warns of the matrices that
// cannot be read. It returns an error if no matrix holds a series.
func findSeries(matrices []Matrix, opt recording.Options) ([]seriesSet, error) {
	var sets []seriesSet
	var unread []string
	for i := range matrices {
		m := &matrices[i]
		if m.Count() == 0 || m.isScalar() {
			continue
		}
		if n := len(m.axes()); n > 2 {
			m.Unread = cmp.Or(m.Unread, fmt.Sprintf("has %d dimensions; save it with one or two", n))
		}
		if m.Unread != "" {
			if m.Aside == "" {
				unread = append(unread, m.label()+" "+m.Unread)
			}
			continue
		}
		sets = append(sets, m.asSeries(opt.Reading.SeriesIn))
	}
	if opt.Reading.SeriesIn == "" {
		reportRows(sets, opt)
		reportColumns(sets, opt)
	}
	list := plain.Shorten(strings.Join(unread, "; "), maxListLength)
	switch {
	case len(sets) == 0 && len(unread) > 0:
		return nil, problem.Errorf(recording.Unsupported, "%s", list)
	case len(sets) == 0:
		return nil, problem.Errorf(recording.Empty, "there is no array of numbers, only single numbers or arrays with no elements")
	case len(unread) > 0:
		bulk.Warnf(opt, "not read: %s", list)
	}
	return sets, nil
}

// reportRows says which matrices are read row by row because of their shape. That is a
// warning if a matrix is so nearly square that its columns could be the series.
func reportRows(sets []seriesSet, opt recording.Options) {
	const clearRatio = 10 // of the columns to the rows
	wide := slices.DeleteFunc(slices.Clone(sets), func(s seriesSet) bool { return !s.inRows || s.Aside != "" })
	if len(wide) == 0 {
		return
	}
	report, example := bulk.Notef, wide[0]
	if i := slices.IndexFunc(wide, func(s seriesSet) bool { return s.length < clearRatio*s.count }); i >= 0 {
		report, example = bulk.Warnf, wide[i]
	}
	others := ""
	if len(wide) > 1 {
		others = ", as in " + plain.Noun(len(wide)-1, "other array", "other arrays")
	}
	report(opt, "%s has more columns than rows, so each of its %d rows is read as a series%s; use {series-in} to change that",
		example.label(), example.count, others)
}

// reportColumns warns of a matrix that is read column by column, although it has so many
// columns that its rows could well be the series.
func reportColumns(sets []seriesSet, opt recording.Options) {
	const (
		maxPlainColumns = 16  // Rows as short as the leads of an ECG would hardly be worth analyzing.
		clearRatio      = 100 // Few data sets have this many times more series than samples in each.
	)
	for _, s := range sets {
		isDoubtful := s.count > maxPlainColumns && s.length < clearRatio*s.count
		if isDoubtful && !s.inRows && s.Aside == "" {
			bulk.Warnf(opt, "each of the %d columns of %s is read as a series; use {series-in rows} if its rows are the series", s.count, s.label())
			return
		}
	}
}

// label names the matrix in a message.
func (m *Matrix) label() string {
	if m.Name == "" {
		return "the array"
	}
	return "array " + m.Name
}

// checkSize returns an error if the matrices claim too many samples for the file's size.
func checkSize(sets []seriesSet, fileSize int64) error {
	var longest, total float64
	for _, s := range sets {
		longest = max(longest, float64(s.length))
		total += s.Count()
	}
	return bulk.CheckLength(longest, total, fileSize)
}

// describe returns the channels of all the sets, and sets the field first of each set.
func describe(sets []seriesSet) (channels []bulk.Channel, err error) {
	for i, s := range sets {
		sets[i].first = len(channels)
		if total := int64(len(channels)) + s.count; total > role.MaxColumns {
			return nil, problem.Errorf(recording.TooLarge,
				"%d channels are beyond the limit of %d; if each row is a series, pass {series-in rows}", total, role.MaxColumns)
		}
		for k := range s.count {
			c := recording.Channel{Name: s.Name, Rate: s.Rate, Length: s.length, Aside: s.Aside}
			if s.Name != "" && s.count > 1 {
				c.Name += fmt.Sprintf("[%d]", k)
			}
			channels = append(channels, bulk.Channel{Channel: c, Form: s.Form()})
		}
	}
	return channels, nil
}

// decode fills the sinks, one matrix at a time. It reads a compressed part to its
// end, which verifies the checksum, unless only some samples of a channel are wanted.
func decode(ctx context.Context, file *bulk.File, sets []seriesSet, sinks []*bulk.Sink) error {
	var part *Part
	opened, whole := file, sinks[0].Whole
	for _, s := range sets {
		n := 0 // the number of sinks whose channels are in this set
		for n < len(sinks) && sinks[n].Index < s.first+int(s.count) {
			n++
		}
		if n == 0 {
			continue
		}
		if s.Part != part {
			if err := opened.Drain(); err != nil {
				return err
			}
			part, opened = s.Part, s.Part.Open(file)
		}
		if err := s.array().Fill(ctx, opened, sinks[:n]); err != nil {
			return err
		}
		sinks = sinks[n:]
	}
	if !whole {
		return nil
	}
	return opened.Drain()
}
