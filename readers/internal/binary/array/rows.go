package array

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/recording"
)

// noLabel is the label column of a matrix that has no labels.
const noLabel = -1

// openRows returns a record in which each row of each matrix is a group.
func openRows(format, path string, sets []seriesSet, opt recording.Options) (recording.Record, error) {
	var samples int64
	labelColumns := make([]int, len(sets))
	for i, s := range sets {
		samples += s.count * s.length
		column, err := s.labelColumn(opt.Reading.Label)
		if err != nil {
			return nil, err
		}
		labelColumns[i] = column
	}
	scan := func(ctx context.Context, take func(frame.Row) error) error {
		file, err := bulk.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		for i, s := range sets {
			err := s.eachRow(ctx, s.Part.Open(file), opt, func(index int64, values []float64) error {
				row := newRow(values, labelColumns[i], s.Rate)
				if len(sets) > 1 {
					row.Name = fmt.Sprintf("%s/%d", s.Name, index)
				}
				return take(row)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}
	return frame.OfRows(format, []string{""}, samples, opt, scan)
}

// newRow splits the values of a row into its label and its samples. It overwrites values.
func newRow(values []float64, labelColumn int, rate float64) frame.Row {
	row := frame.Row{Rate: rate}
	if labelColumn != noLabel {
		row.Label = strconv.FormatFloat(values[labelColumn], 'g', -1, 64)
		values = slices.Delete(values, labelColumn, labelColumn+1)
	}
	row.Samples = [][]float64{frame.Unpadded(values)}
	return row
}

// labelColumn returns the column that the setting Reading.Label names, or noLabel.
func (s seriesSet) labelColumn(setting string) (int, error) {
	switch setting {
	case "":
		return noLabel, nil
	case "last":
		return int(s.length - 1), nil
	}
	column, err := strconv.Atoi(setting)
	if err != nil || column < 0 || int64(column) >= s.length {
		return 0, problem.Errorf(recording.Unsupported, "there is no column %q for {label}; %s has %d", setting, s.label(), s.length)
	}
	return column, nil
}

// Rows are decoded in batches, because a column-major matrix takes a whole pass
// over the file for each batch. These limits bound the memory of a batch.
const (
	maxBatchSamples = 1 << 22
	maxBatchRows    = 4096
)

// eachRow calls visit with the index and the values of each row. The values are
// valid only during the call.
func (s seriesSet) eachRow(ctx context.Context, part *bulk.File, opt recording.Options, visit func(index int64, values []float64) error) error {
	const bytesPerSample = 16 // A row is held twice: as it is decoded, and as float64.
	if err := bulk.CheckMemory(bytesPerSample*s.length, opt); err != nil {
		return err
	}
	batchRows := max(min(maxBatchSamples/s.length, maxBatchRows), 1)
	values := make([]float64, s.length)
	for first := int64(0); first < s.count; first += batchRows {
		rows, err := s.readRows(ctx, part, first, int(min(batchRows, s.count-first)), opt)
		if err != nil {
			return err
		}
		for i := range rows {
			for k := range values {
				values[k] = rows[i].Samples.At(k)
			}
			if err := visit(first+int64(i), values); err != nil {
				return err
			}
		}
	}
	return part.Drain()
}

// readRows decodes count rows, starting at row first, as the channels of a
// temporary record.
func (s seriesSet) readRows(ctx context.Context, part *bulk.File, first int64, count int, opt recording.Options) ([]recording.Series, error) {
	batch := s.array()
	batch.Offset += first * batch.Step
	channels := make([]bulk.Channel, count)
	wanted := make([]int, count)
	for i := range count {
		channels[i] = bulk.Channel{Channel: recording.Channel{Length: s.length}, Form: s.Form()}
		wanted[i] = i
	}
	fill := func(ctx context.Context, sinks []*bulk.Sink) error { return batch.Fill(ctx, part, sinks) }
	record, err := bulk.NewRecord("", channels, fill, recording.Options{Note: opt.Note, Warn: opt.Warn})
	if err != nil {
		return nil, err
	}
	return record.Read(ctx, wanted)
}
