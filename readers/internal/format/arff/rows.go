package arff

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"regexp"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A splitter cuts a line into the lists of its channels, and gives its name and label.
type splitter func(line []byte) (row frame.Row, lists [][]byte)

// frequencies are those of .tsf that have a fixed length, in seconds.
var frequencies = map[string]float64{
	"4_seconds": 4, "minutely": 60, "10_minutes": 600, "15_minutes": 900, "half_hourly": 1800, "hourly": 3600, "daily": 86400, "weekly": 604800,
}

// splitTS reads "1,2,3:4,5,6:label".
func (h *header) splitTS(line []byte) (row frame.Row, lists [][]byte) {
	if h.tags["timestamps"] == "true" { // "(time,1),(time,2)", where a time may have colons
		line = bytes.ReplaceAll(stampedValue.ReplaceAll(line, []byte("$1")), []byte(" "), nil)
	}
	lists = bytes.Split(line, []byte(":"))
	if h.tags["classlabel"] == "true" || h.tags["targetlabel"] == "true" {
		row.Label, lists = strings.TrimSpace(text.Decode(lists[len(lists)-1], "")), lists[:len(lists)-1]
	}
	return row, lists
}

var stampedValue = regexp.MustCompile(`\([^()]*,([^(),]*)\)`)

// splitTSF reads "name:start:1,2,3".
func (h *header) splitTSF(line []byte) (row frame.Row, lists [][]byte) {
	fields := bytes.Split(line, []byte(":"))
	if len(fields) != len(h.attributes)+1 {
		return row, nil
	}
	if seconds := frequencies[h.tags["frequency"]]; seconds > 0 {
		row.Rate = 1 / seconds
	}
	row.Name = text.Decode(fields[0], "")
	return row, fields[len(fields)-1:]
}

// splitRelational reads "'1,2,3\n4,5,6',label", where \n stands as it is.
func splitRelational(line []byte) (row frame.Row, lists [][]byte) {
	for _, quote := range [][]byte{[]byte("'"), []byte(`"`)} {
		if parts := bytes.SplitN(line, quote, 3); len(parts) == 3 && bytes.ContainsAny(parts[1], "0123456789?") {
			row.Name, row.Label = text.Decode(bytes.Trim(parts[0], ", "), ""), text.Decode(bytes.Trim(parts[2], `,'" `), "")
			return row, bytes.Split(parts[1], []byte(`\n`))
		}
	}
	return row, nil
}

func (h *header) inRows(format, path string, split splitter, opt recording.Options) (recording.Record, error) {
	_, lists := split(h.first)
	markers, err := missing.Parse(opt.Reading.Missing)
	switch {
	case err != nil:
		return nil, err
	case len(lists) == 0:
		return nil, bulk.Corruptf("the first line of data is not what the header of a %s file declares", format)
	case len(lists) > role.MaxColumns:
		return nil, problem.Errorf(recording.TooLarge, "%d channels are beyond the limit of %d", len(lists), role.MaxColumns)
	}
	channels, words := len(lists), markers.Words()
	return frame.OfRows(format, make([]string, channels), h.size/4, opt, func(ctx context.Context, take func(frame.Row) error) error {
		stream, err := text.Open(path, opt.Text.Encoding)
		if err != nil {
			return err
		}
		defer stream.Close()
		lines, samples := stream.Lines(ctx, opt), make([][]float64, channels)
		lines.AllowSeries(opt)
		for line, ok := nextLine(lines); ok; line, ok = nextLine(lines) {
			if lines.Number <= h.dataLine {
				continue
			}
			row, lists := split(line)
			row.Samples, row.Rate = samples, cmp.Or(opt.SampleRate, row.Rate)
			if len(lists) != channels {
				row.Err = bulk.Corruptf("line %d has %d series, and the first has %d", lines.Number, len(lists), channels)
			}
			for i := 0; i < channels && row.Err == nil; i++ {
				samples[i], row.Err = appendList(samples[i][:0], lists[i], words, lines.Number)
			}
			if err := take(row); err != nil {
				return err
			}
		}
		return lines.End(opt)
	})
}

func appendList(samples []float64, list []byte, words missing.Markers, line int) ([]float64, error) {
	for more := len(list) > 0; more; {
		var cell []byte
		cell, list, more = bytes.Cut(list, []byte(","))
		cell = bytes.TrimSpace(cell)
		v, ok := text.Cell(cell, '.')
		if !ok && string(cell) != "?" && !bytes.EqualFold(cell, []byte("nan")) && !words.HasWord(cell) {
			return samples, bulk.Corruptf("line %d: %s is not a number; if it marks a missing sample, pass it to {missing}", line, text.Quote(cell))
		} else if !ok {
			v = math.NaN()
		}
		samples = append(samples, v)
	}
	return samples, nil
}
