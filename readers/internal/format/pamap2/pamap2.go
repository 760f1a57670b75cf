// Package pamap2 reads the logs of the PAMAP2 Physical Activity Monitoring dataset.
// A log has 100 lines per second. Each line has 54 numbers, of which 40 are signals.
package pamap2

import (
	"bytes"
	"context"
	"math"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	width = 54  // numbers per line
	rate  = 100 // lines per second

	// A line starts with these three columns, which are followed by three sensors.
	timeColumn      = 0
	activityColumn  = 1
	heartRateColumn = 2

	// sensorWidth is the number of columns of one sensor. The last four hold an
	// orientation, which the dataset's authors declare invalid.
	sensorWidth = 17

	sampleBytes = 8 // the size of a float64
)

// signals returns the channels of a log, and the column that holds each channel.
func signals() (channels []recording.Channel, columns []int) {
	add := func(name, unit string, column int) {
		channels = append(channels, recording.Channel{
			Index: len(channels), Name: name, Unit: unit, Rate: rate, Length: recording.Unknown,
		})
		columns = append(columns, column)
	}
	add("heart_rate", "bpm", heartRateColumn)
	for i, place := range []string{"hand", "chest", "ankle"} {
		column := heartRateColumn + 1 + i*sensorWidth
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

// Match reports whether head starts like a log, with a line of 54 numbers. The
// argument named tells whether the file has the extension of a log. If it does not,
// the second line must also be 0.01 seconds later and have a whole activity number.
func Match(head []byte, named bool) bool {
	s := scanner{Lines: text.NewLines(context.Background(), bytes.NewReader(head))}
	if !s.next() || named {
		return s.err == nil
	}
	start := s.row[timeColumn]
	if !s.next() {
		return false
	}
	const tolerance = 1e-4 // seconds, which is 1% of the step
	step, activity := s.row[timeColumn]-start, s.row[activityColumn]
	return math.Abs(step-1.0/rate) < tolerance && activity == math.Trunc(activity)
}

// A record is a log whose first lines have been checked.
type record struct {
	path string
	opt  recording.Options
	rows int64 // the number of rows, estimated from the size of the file
}

// Open checks the first lines of the log at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	const checkedRows = 100
	stream, err := text.Open(path, opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	s := scanner{Lines: text.NewLines(context.Background(), stream), opt: recording.Options{Reading: opt.Reading}}
	for range checkedRows {
		if !s.next() {
			break
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	return &record{path, opt, text.ExpectedRows(stream.Size(), s.rows, s.Offset)}, nil
}

// Header implements [recording.Record].
func (r *record) Header() recording.Header {
	channels, _ := signals()
	for i := range channels {
		channels[i].Memory = sampleBytes * r.rows
	}
	return recording.Header{Format: "PAMAP2 log", Channels: channels}
}

// Read implements [recording.Record].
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
	if r.opt.Times {
		picks = append(picks, timeColumn)
	}
	values := text.NewColumns(len(picks), r.rows, r.opt.MaxMemory, sampleio.SparesOf(ctx))
	s := scanner{Lines: stream.Lines(ctx, r.opt), opt: r.opt}
	for s.next() {
		if err := values.Append(s.row[:], picks); err != nil {
			return nil, err
		}
	}
	if s.err != nil {
		return nil, s.err
	}

	var times recording.Times
	if r.opt.Times {
		times = stamp.Scale{Unit: 1}.Times(values.Samples(len(wanted)).Float64, true)
	}
	markers, err := missing.Parse(r.opt.Reading.Missing)
	for i := range series {
		series[i].Samples = values.Samples(i)
		series[i].Times = times
		markers.For(series[i].Index, series[i].Name).Blank(series[i].Samples.Float64)
		series[i].Length = int64(s.rows)
		series[i].Memory = sampleBytes * int64(s.rows)
	}
	return series, err
}
