// Package array makes a record of the numeric arrays in a file, as NumPy and
// MATLAB save them.
//
// An array of one dimension is a channel. In one of two, time runs along the
// longer axis unless the user says which. A single number is no series, but may
// state the sample rate.
package array

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// A Matrix is an array of a file.
type Matrix struct {
	Name string // empty if the file holds just this one
	bulk.Element
	Shape       []int64
	ColumnMajor bool

	// Its elements start at Offset of a part of the file. Arrays of one part are
	// listed in the order in which they lie there.
	Part   *Part
	Offset int64

	Unread string // says what it holds, if that is not real numbers
}

// A Part opens a stretch of a file, and unpacks it if need be.
type Part struct {
	Open func(file *bulk.File) *bulk.File
}

// Whole is the part that is the file itself.
var Whole = &Part{func(file *bulk.File) *bulk.File { return file }}

// Count returns the number of elements, as a float, which cannot overflow.
func (m *Matrix) Count() float64 {
	count := 1.0
	for _, n := range m.Shape {
		count *= float64(n)
	}
	return count
}

// A sheet is a matrix laid out as series.
type sheet struct {
	*Matrix
	count, length int64 // of the series
	interleaved   bool  // neighbouring elements belong to different ones
	first         int   // the index of its first channel
}

func (m *Matrix) sheet(seriesIn string) (s sheet, inRows bool) {
	axes := append(m.axes(), 1, 1)
	rows, columns := axes[0], axes[1]
	if inRows = columns > 1 && (seriesIn == "rows" || seriesIn == "" && columns > rows); inRows {
		return sheet{Matrix: m, count: rows, length: columns, interleaved: m.ColumnMajor}, true
	}
	return sheet{Matrix: m, count: columns, length: rows, interleaved: !m.ColumnMajor}, false
}

// axes returns the shape without its ones.
func (m *Matrix) axes() []int64 {
	return slices.DeleteFunc(slices.Clone(m.Shape), func(n int64) bool { return n == 1 })
}

func (s sheet) array() bulk.Array {
	a := bulk.Consecutive(s.Element, s.Offset, s.length)
	if s.interleaved {
		a = bulk.Interleaved(s.Element, s.Offset, int(s.count))
	}
	a.First = s.first
	return a
}

// Open returns the record of the matrices in the file, which is at path.
func Open(format, path string, file *bulk.File, matrices []Matrix, opt recording.Options) (recording.Record, error) {
	rate, err := statedRate(file, matrices)
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	var unread []string
	for i := range matrices {
		m := &matrices[i]
		if n := len(m.axes()); n > 2 {
			m.Unread = cmp.Or(m.Unread, fmt.Sprintf("has %d dimensions; save one or two", n))
		}
		switch count := m.Count(); {
		case count == 0, count == 1 && (m.Name != "" || len(m.Shape) == 0):
		case m.Unread != "":
			unread = append(unread, m.label()+" "+m.Unread)
		default:
			s, inRows := m.sheet(opt.Reading.SeriesIn)
			if sheets = append(sheets, s); inRows && opt.Reading.SeriesIn == "" {
				bulk.Warnf(opt, "%s has more columns than rows, so each of its %d rows is read as a series; {series-in} says otherwise", m.label(), s.count)
			}
		}
	}
	list := plain.Shorten(strings.Join(unread, "; "), 400)
	switch {
	case len(sheets) == 0 && len(unread) > 0:
		return nil, problem.Errorf(recording.Unsupported, "%s", list)
	case len(sheets) == 0:
		return nil, problem.Errorf(recording.Empty, "there is no array of numbers, only single ones or arrays with no elements")
	case len(unread) > 0:
		bulk.Warnf(opt, "not read: %s", list)
	}
	if err := checkSize(sheets, file.Size); err != nil {
		return nil, err
	}
	if opt.Reading.SeriesIn == "rows" {
		return inRows(format, path, sheets, rate, opt)
	}
	channels, err := describe(sheets, rate)
	if err != nil {
		return nil, err
	}
	return bulk.NewRecord(format, channels, bulk.FromFile(path, func(ctx context.Context, file *bulk.File, sinks []*bulk.Sink) error {
		return decode(ctx, file, sheets, sinks)
	}), opt)
}

func (m *Matrix) label() string {
	if m.Name == "" {
		return "the array"
	}
	return "array " + m.Name
}

func checkSize(sheets []sheet, fileSize int64) error {
	var longest, total float64
	for _, s := range sheets {
		longest, total = max(longest, float64(s.length)), total+s.Count()
	}
	return bulk.CheckLength(longest, total, fileSize)
}

// statedRate returns the single number that is named like a sample rate, or 0.
func statedRate(file *bulk.File, matrices []Matrix) (float64, error) {
	for _, m := range matrices {
		if field := m.Name[strings.LastIndexByte(m.Name, '.')+1:]; m.Count() != 1 || m.Unread != "" || !role.IsRate(field) {
			continue
		}
		raw := make([]byte, m.Width)
		if err := m.Part.Open(file).Fill(raw, m.Offset, "an array"); err != nil {
			return 0, err
		}
		value := new(m.Form()).Allocate(nil, 1)
		if m.Decode(&value, raw, m.Width); value.At(0) > 0 && !math.IsInf(value.At(0), 0) {
			return value.At(0), nil
		}
	}
	return 0, nil
}

// describe lists the channels, and tells each sheet where its own start.
func describe(sheets []sheet, rate float64) (channels []bulk.Channel, err error) {
	isTime := func(s sheet) bool { return role.IsTime(s.Name[strings.LastIndexByte(s.Name, '.')+1:]) }
	anySignal := slices.ContainsFunc(sheets, func(s sheet) bool { return !isTime(s) })
	for i, s := range sheets {
		if sheets[i].first = len(channels); int64(len(channels))+s.count > role.MaxColumns {
			return nil, problem.Errorf(recording.TooLarge,
				"%d channels are beyond the limit of %d; if each row is a series, pass {series-in rows}", int64(len(channels))+s.count, role.MaxColumns)
		}
		for k := range s.count {
			c := recording.Channel{Name: s.Name, Rate: rate, Length: s.length}
			if s.Name != "" && s.count > 1 {
				c.Name += fmt.Sprintf("[%d]", k)
			}
			if anySignal && isTime(s) {
				c.Aside = "it is named like a time"
			}
			channels = append(channels, bulk.Channel{Channel: c, Form: s.Form()})
		}
	}
	return channels, nil
}

func decode(ctx context.Context, file *bulk.File, sheets []sheet, sinks []*bulk.Sink) error {
	var part *Part
	opened, whole := file, sinks[0].Whole
	for _, s := range sheets {
		n := 0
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
