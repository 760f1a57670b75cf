package arff

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A splitter cuts a line of data into one comma-separated list of samples for each
// channel. It also returns a row with the name, label and rate that the line has.
// It returns no lists if the line does not have the expected form.
type splitter func(line []byte) (row frame.Row, lists [][]byte)

// secondsPerSample gives the sampling interval for each @frequency of a .tsf file.
// Months, quarters and years are absent, because their lengths vary.
var secondsPerSample = map[string]float64{
	"4_seconds": 4, "minutely": 60, "10_minutes": 600, "15_minutes": 900, "half_hourly": 1800, "hourly": 3600, "daily": 86400, "weekly": 604800,
}

// splitTS splits a line of a .ts file, such as "1,2,3:4,5,6:label".
func (h *header) splitTS(line []byte) (row frame.Row, lists [][]byte) {
	if h.tags["timestamps"] == "true" {
		// The times are removed first, because they may contain colons.
		line = stampedValue.ReplaceAll(line, []byte("$1"))
		line = bytes.ReplaceAll(line, []byte(" "), nil)
	}
	lists = bytes.Split(line, []byte(":"))
	if h.tags["classlabel"] == "true" || h.tags["targetlabel"] == "true" {
		last := len(lists) - 1
		row.Label = strings.TrimSpace(text.Decode(lists[last], ""))
		lists = lists[:last]
	}
	return row, lists
}

// stampedValue matches "(time,value)", and captures the value.
var stampedValue = regexp.MustCompile(`\([^()]*,([^(),]*)\)`)

// tsfDate is the layout of a date in a .tsf file, where a colon would end the field.
const tsfDate = "2006-01-02 15-04-05"

// splitTSF splits a line of a .tsf file, such as "name:start:1,2,3".
func (h *header) splitTSF(line []byte) (row frame.Row, lists [][]byte) {
	fields := bytes.Split(line, []byte(":"))
	if len(fields) != len(h.attributes)+1 {
		return row, nil
	}
	if seconds := secondsPerSample[h.tags["frequency"]]; seconds > 0 {
		row.Rate = 1 / seconds
	}
	row.Name = text.Decode(fields[0], "")
	if i := slices.IndexFunc(h.attributes, func(a attribute) bool { return a.kind == "date" }); i >= 0 {
		row.Times.Start, _ = time.Parse(tsfDate, string(fields[i])) // A series without a valid date has no start.
	}
	return row, fields[len(fields)-1:]
}

// splitRelational splits a line of an ARFF file with a relational attribute, such as
// `'1,2,3\n4,5,6',label`. A backslash and the letter n separate the channels.
func splitRelational(line []byte) (row frame.Row, lists [][]byte) {
	for _, quote := range []string{`'`, `"`} {
		before, rest, _ := bytes.Cut(line, []byte(quote))
		quoted, after, closed := bytes.Cut(rest, []byte(quote))
		if closed && bytes.ContainsAny(quoted, "0123456789?") {
			row.Name = text.Decode(bytes.Trim(before, ", "), "")
			row.Label = text.Decode(bytes.Trim(after, `,'" `), "")
			return row, bytes.Split(quoted, []byte(`\n`))
		}
	}
	return row, nil
}

// openRows returns a record in which each line of data is a group. The first line
// determines the number of channels.
func (h *header) openRows(format, path string, split splitter, opt recording.Options) (recording.Record, error) {
	_, lists := split(h.firstRow)
	markers, err := missing.Parse(opt.Reading.Missing)
	switch {
	case err != nil:
		return nil, err
	case len(lists) == 0:
		return nil, bulk.Corruptf("the first line of data is not what the %s header declares", format)
	case len(lists) > role.MaxColumns:
		return nil, problem.Errorf(recording.TooLarge, "%d channels are beyond the limit of %d", len(lists), role.MaxColumns)
	}
	channels, words := len(lists), markers.Words()
	const bytesPerSample = 4 // a guess, which only serves to estimate the memory
	return frame.OfRows(format, make([]string, channels), h.size/bytesPerSample, opt, func(ctx context.Context, take func(frame.Row) error) error {
		stream, err := text.Open(path, opt.Text.Encoding)
		if err != nil {
			return err
		}
		defer stream.Close()
		samples := make([][]float64, channels) // reused for every line
		lines := stream.Lines(ctx, opt)
		lines.AllowSeries(opt)
		lengths := lengthCheck{mustBeEqual: h.tags["equallength"] == "true", opt: opt}
		for line, ok := nextLine(lines); ok; line, ok = nextLine(lines) {
			if lines.Number <= h.dataLine {
				continue
			}
			row, lists := split(line)
			row.Samples = samples
			row.Rate = cmp.Or(opt.SampleRate, row.Rate)
			if len(lists) != channels {
				row.Err = bulk.Corruptf("line %d has %d series, and the first has %d", lines.Number, len(lists), channels)
			}
			for i := 0; i < channels && row.Err == nil; i++ {
				samples[i], row.Err = appendList(samples[i][:0], lists[i], words, lines.Number)
			}
			if row.Err == nil {
				row.Err = lengths.check(samples, lines)
			}
			if err := take(row); err != nil {
				return err
			}
		}
		return lines.End(opt)
	})
}

// A lengthCheck holds the series to the header's claim that they are equally long.
type lengthCheck struct {
	mustBeEqual bool
	first       int // the length of the first series, or 0 before it
	opt         recording.Options
}

// check returns an error if the series of the latest line are short because the file is cut
// off. It gives one warning for any other difference, since the header may be at fault.
func (c *lengthCheck) check(samples [][]float64, lines *text.Lines) error {
	length := len(samples[len(samples)-1])
	c.first = cmp.Or(c.first, length)
	switch {
	case !c.mustBeEqual || length == c.first:
	case length < c.first && lines.Open:
		return problem.Errorf(recording.Truncated, "the last line, %d, is cut off after %d of %d samples", lines.Number, length, c.first)
	default:
		c.mustBeEqual = false
		bulk.Warnf(c.opt, "the header says that the series are equally long, but line %d has %d samples and the first has %d", lines.Number, length, c.first)
	}
	return nil
}

// appendList parses a comma-separated list and appends its values to samples, with
// NaN for a missing sample. The line number is for the error message.
func appendList(samples []float64, list []byte, words missing.Markers, line int) ([]float64, error) {
	for more := len(list) > 0; more; {
		var cell []byte
		cell, list, more = bytes.Cut(list, []byte(","))
		cell = bytes.TrimSpace(cell)
		v, ok := text.Cell(cell, '.')
		switch {
		case ok:
			samples = append(samples, v)
		case string(cell) == "?", bytes.EqualFold(cell, []byte("nan")), words.HasWord(cell):
			samples = append(samples, math.NaN())
		default:
			return samples, bulk.Corruptf("line %d: %s is not a number; if it marks a missing sample, pass it to {missing}", line, text.Quote(cell))
		}
	}
	return samples, nil
}
