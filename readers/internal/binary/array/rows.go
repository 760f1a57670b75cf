package array

import (
	"context"
	"fmt"
	"strconv"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/recording"
)

// inRows returns the record in which each row of each matrix is a group.
func inRows(format, path string, sheets []sheet, rate float64, opt recording.Options) (recording.Record, error) {
	var samples int64
	for _, s := range sheets {
		samples += s.count * s.length
		if _, err := s.labelAt(opt.Reading.Label); err != nil {
			return nil, err
		}
	}
	return frame.OfRows(format, []string{""}, samples, opt, func(ctx context.Context, take func(frame.Row) error) error {
		file, err := bulk.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		for _, s := range sheets {
			label, _ := s.labelAt(opt.Reading.Label) // as checked above
			err := s.eachRow(ctx, s.Part.Open(file), opt, func(i int64, values []float64) error {
				row := frame.Row{Rate: rate}
				if len(sheets) > 1 {
					row.Name = fmt.Sprintf("%s/%d", s.Name, i)
				}
				if label >= 0 {
					row.Label = strconv.FormatFloat(values[label], 'g', -1, 64)
					values = append(values[:label], values[label+1:]...)
				}
				row.Samples = [][]float64{frame.Unpadded(values)}
				return take(row)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// labelAt returns the column of the labels, or −1.
func (s sheet) labelAt(word string) (int, error) {
	switch at, err := strconv.Atoi(word); {
	case word == "":
		return -1, nil
	case word == "last":
		return int(s.length - 1), nil
	case err == nil && at >= 0 && int64(at) < s.length:
		return at, nil
	}
	return 0, problem.Errorf(recording.Unsupported, "there is no column %q for {label}; %s has %d", word, s.label(), s.length)
}

// eachRow decodes as many rows at a time as fit in some megabytes.
func (s sheet) eachRow(ctx context.Context, part *bulk.File, opt recording.Options, visit func(i int64, values []float64) error) error {
	const room = 1 << 22 // samples
	if err := bulk.CheckMemory(16*s.length, opt); err != nil {
		return err
	}
	together, values := max(min(room/s.length, 4096), 1), make([]float64, s.length)
	for first := int64(0); first < s.count; first += together {
		some := s.array()
		some.Offset += first * some.Step
		var channels []bulk.Channel
		var wanted []int
		for i := range int(min(together, s.count-first)) {
			channels = append(channels, bulk.Channel{Channel: recording.Channel{Length: s.length}, Form: s.Form()})
			wanted = append(wanted, i)
		}
		fill := func(ctx context.Context, sinks []*bulk.Sink) error { return some.Fill(ctx, part, sinks) }
		record, err := bulk.NewRecord("", channels, fill, recording.Options{Note: opt.Note, Warn: opt.Warn})
		if err != nil {
			return err
		}
		series, err := record.Read(ctx, wanted)
		for i := 0; i < len(series) && err == nil; i++ {
			for k := range values {
				values[k] = series[i].Samples.At(k)
			}
			err = visit(first+int64(i), values)
		}
		if err != nil {
			return err
		}
	}
	return part.Drain()
}
