package frame

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A grid is a table whose cells, row after row, are one series for each group.
type grid struct {
	*record
	columns []int
	channel recording.Channel
}

func newGrid(r *record) (recording.Record, error) {
	g := &grid{record: r, columns: r.first.Grid()}
	if len(g.columns) == 0 {
		return nil, problem.Errorf(recording.Unsupported, "no column holds numbers for {series-in grid}")
	}
	r.opt.MaxMemory -= r.opt.MaxMemory / 2 // The other half holds the joined series.
	if report := r.opt.Note; report != nil {
		r.opt.Note = func(n recording.Note) {
			n.Channel = recording.AllChannels // A column of the table is no channel of the record.
			report(n)
		}
	}
	first := r.channels[g.columns[0]]
	width := len(g.columns)
	g.channel = recording.Channel{
		Unit:   first.Unit,
		Rate:   g.rateOf(first.Rate),
		Length: recording.Unknown,
		Memory: 2 * first.Memory * int64(width),
	}
	return g, nil
}

// rateOf returns the rate of the cells, given the rate that the columns have.
func (g *grid) rateOf(columnRate float64) float64 {
	if g.opt.SampleRate > 0 || columnRate == g.table.Rate { // A stated rate is the rate of the samples.
		return columnRate
	}
	return columnRate * float64(len(g.columns))
}

func (g *grid) Header() recording.Header {
	return recording.Header{Format: g.table.Format + ", a grid", Channels: []recording.Channel{g.channel}, Provisional: true}
}

func (g *grid) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return oneGroup(g.Groups(ctx, wanted), len(wanted))
}

// Groups reads the record as the function of that name in package sampleio describes.
func (g *grid) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		if _, err := bulk.Select([]recording.Channel{g.channel}, wanted, recording.Options{}); err != nil || len(wanted) == 0 {
			return err
		}
		for batch, err := range g.record.Groups(ctx, g.columns) {
			if err != nil {
				return err
			}
			var joined []recording.Series
			for ; len(batch) > 0; batch = batch[len(g.columns):] {
				joined = append(joined, g.join(batch[:len(g.columns)]))
			}
			if err := send(joined); err != nil {
				return err
			}
		}
		return nil
	})
}

// join interleaves the columns of one group.
func (g *grid) join(columns []recording.Series) recording.Series {
	first := &columns[0]
	s := recording.Series{Channel: g.channel, Group: first.Group, Label: first.Label}
	s.Rate = g.rateOf(first.Rate)
	s.Times.Start = first.Times.Start // Only the rate tells the times of the cells within a row.
	width := int64(len(columns))
	for _, run := range first.Runs {
		s.Runs = append(s.Runs, recording.Run{From: width * run.From, To: width * run.To, Value: run.Value})
	}
	values := make([]float64, len(columns)*int(first.Length))
	for i, column := range columns {
		if column.Err != nil {
			s.Err = column.Err
			return s
		}
		for row, v := range column.Samples.Float64 {
			values[row*len(columns)+i] = v
		}
	}
	setSamples(&s, values)
	return s
}
