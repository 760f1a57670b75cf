// Package pamap2 reads the logs of the PAMAP2 Physical Activity Monitoring
// dataset: lines of 54 numbers, a hundred a second, of which 40 are signals.
package pamap2

import (
	"bytes"
	"context"
	"math"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	width = 54  // numbers on a line
	rate  = 100 // lines a second

	heartRate   = 2  // its column, after the time and the activity
	sensorWidth = 17 // columns of one sensor; the last four are invalid by design
)

// signals returns the channels, and the column of each.
func signals() (channels []recording.Channel, columns []int) {
	add := func(name, unit string, column int) {
		channels = append(channels, recording.Channel{
			Index: len(channels), Name: name, Unit: unit, Rate: rate, Length: recording.Unknown,
		})
		columns = append(columns, column)
	}
	add("heart_rate", "bpm", heartRate)
	for i, place := range []string{"hand", "chest", "ankle"} {
		column := heartRate + 1 + i*sensorWidth
		add(place+"_temperature", "°C", column)
		for _, vector := range []struct{ name, unit string }{
			{"acc16", "m/s²"}, {"acc6", "m/s²"}, {"gyro", "rad/s"}, {"mag", "µT"},
		} {
			for _, axis := range []string{"x", "y", "z"} {
				column++
				add(place+"_"+vector.name+"_"+axis, vector.unit, column)
			}
		}
	}
	return channels, columns
}

// Match reports whether a text starts like a log: with a line of 54 numbers.
// Unless the file is named like one, the time must also rise by a hundredth in
// the next line, and the activity be a whole number.
func Match(head []byte, named bool) bool {
	s := scanner{Lines: text.NewLines(context.Background(), bytes.NewReader(head))}
	if !s.next() || named {
		return s.err == nil
	}
	time := s.row[0]
	return s.next() && math.Abs(s.row[0]-time-1.0/rate) < 1e-4 && s.row[1] == math.Trunc(s.row[1])
}

type record struct {
	path string
	opt  recording.Options
	rows int64 // an estimate
}

// Open checks the first lines of the log at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	const sample = 100
	stream, err := text.Open(path, opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	s := scanner{Lines: text.NewLines(context.Background(), stream), opt: recording.Options{Reading: opt.Reading}}
	for more := true; more && s.rows < sample; {
		more = s.next()
	}
	if s.err != nil {
		return nil, s.err
	}
	return &record{path, opt, text.ExpectedRows(stream.Size(), s.rows, s.Offset)}, nil
}

func (r *record) Header() recording.Header {
	channels, _ := signals()
	for i := range channels {
		channels[i].Memory = 8 * r.rows
	}
	return recording.Header{Format: "PAMAP2 log", Channels: channels}
}

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	channels, columns := signals()
	series, err := bulk.Select(channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	stream, err := text.Open(r.path, r.opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()

	picks := make([]int, len(wanted))
	for i, index := range wanted {
		picks[i] = columns[index]
	}
	values := text.NewColumns(len(wanted), r.rows, r.opt.MaxMemory, sampleio.SparesOf(ctx))
	s := scanner{Lines: stream.Lines(ctx, r.opt), opt: r.opt}
	for s.next() {
		if err := values.Append(s.row[:], picks); err != nil {
			return nil, err
		}
	}
	if s.err != nil {
		return nil, s.err
	}

	markers, err := missing.Parse(r.opt.Reading.Missing)
	for i := range series {
		series[i].Samples = values.Samples(i)
		frame.Blank(series[i].Samples.Float64, markers.For(series[i].Index, series[i].Name))
		series[i].Length, series[i].Memory = int64(s.rows), 8*int64(s.rows)
	}
	return series, err
}
