package frame

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// batchSeries is how many series a batch has, unless one group has more. Short series are
	// then still in the processor's cache when they are analyzed.
	batchSeries = 2048

	bytesPerSample = 8
)

// A record is a table with a series in each column.
type record struct {
	table    cells.Table
	opt      recording.Options
	markers  missing.List
	channels []recording.Channel

	first  detect.Layout                 // as the first rows show it
	latest atomic.Pointer[detect.Layout] // with the ids, once a read has found them
}

// Open returns the record of a table in which all rows have the same width.
func Open(t cells.Table, opt recording.Options) (recording.Record, error) {
	if opt.Reading.SeriesIn == "rows" {
		return transposed(t, opt)
	}
	r, err := newRecord(t, opt)
	switch {
	case err != nil:
		return nil, err
	case r.first.InRows:
		return transposed(t, opt)
	case opt.Reading.SeriesIn == "grid":
		return newGrid(r)
	}
	return r, nil
}

func newRecord(t cells.Table, opt recording.Options) (*record, error) {
	layout, err := detect.Columns(t, opt)
	if err != nil {
		return nil, err
	}
	r := &record{table: t, opt: opt, first: layout}
	r.latest.Store(&layout)
	layout.Findings.Report(opt, "")

	names := make([]string, len(t.Columns))
	rate := layout.FirstRate()
	for i, c := range t.Columns {
		names[i] = c.Name
		c.Aside = layout.Role(&c)
		if c.Kind == cells.Numbers {
			c.Rate, c.Memory = rate, bytesPerSample*t.Rows
		}
		c.Length = recording.Unknown // Rows may be grouped, or left out.
		r.channels = append(r.channels, c.Channel)
	}
	r.markers, err = markersOf(names, opt)
	return r, err
}

// markersOf returns the user's markers, and warns of those that name no column.
func markersOf(names []string, opt recording.Options) (missing.List, error) {
	list, err := missing.Parse(opt.Reading.Missing)
	if absent := list.Unmatched(names); len(absent) > 0 {
		bulk.Warnf(opt, "{missing} names the column %s, which the table lacks", strings.Join(absent, ", "))
	}
	return list, err
}

func (r *record) Header() recording.Header {
	return recording.Header{Format: r.table.Format, Channels: slices.Clone(r.channels), Provisional: true}
}

// Choices is described at [sampleio.Choices].
func (r *record) Choices() []sampleio.Choice { return r.latest.Load().Choices() }

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return oneGroup(r.Groups(ctx, wanted), len(wanted))
}

// Groups is described at [sampleio.Groups].
func (r *record) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		if _, err := bulk.Select(r.channels, wanted, recording.Options{}); err != nil {
			return err
		}
		read := r.newReading(wanted)
		defer read.file.close()
		whole, err := read.findLayout(ctx, r.table.Scan)
		if err != nil {
			return err
		}
		r.latest.Store(new(read.layout))
		if whole.spilled != nil {
			return read.sendInParts(ctx, whole, send)
		}
		return read.sendGroups(whole, send)
	})
}

// oneGroup returns the series of a record that has one group, of so many channels.
func oneGroup(batches iter.Seq2[[]recording.Series, error], channels int) (series []recording.Series, err error) {
	for batch, err := range batches {
		if err != nil {
			return nil, err
		}
		series = append(series, batch...)
		if len(series) > channels {
			return nil, problem.Errorf(recording.Ambiguous, "the table holds many groups of series, which Groups reads and Read does not")
		}
	}
	return series, nil
}

var (
	errStopped = errors.New("no more batches are wanted")
	errNoRows  = problem.Errorf(recording.Empty, "the table has no rows")
)

// Batches turns a function that sends batches into a sequence of them.
func Batches(run func(send func([]recording.Series) error) error) iter.Seq2[[]recording.Series, error] {
	return func(yield func([]recording.Series, error) bool) {
		err := run(func(batch []recording.Series) error {
			if len(batch) > 0 && !yield(batch, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}

// setSamples gives a series its samples.
func setSamples(s *recording.Series, values []float64) {
	s.Samples = recording.Samples{Float64: values, Gain: 1}
	s.Length = int64(len(values))
	s.Memory = bytesPerSample * s.Length
}
