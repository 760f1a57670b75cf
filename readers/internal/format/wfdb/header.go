package wfdb

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// These limits bound the memory that a header can take.
const (
	maxLineSize = 64 << 10
	maxSignals  = 65_535
	maxSegments = 500_000
)

// maxMagnitude bounds rates and physical values, so that their products with small
// counts and their differences are finite.
const maxMagnitude = 1e300

const (
	defaultRate = 250 // frames per second, if the header gives no rate
	noFile      = "~" // the name of a signal file or a segment that holds no samples
)

// A header is the content of a .hea file. It lists either signals or segments.
type header struct {
	size        int64   // the size of the file, in bytes
	signalCount int     // the declared number of signals
	rate        float64 // frames per second
	frames      int64   // the declared number of frames, or 0
	signals     []signal
	segments    []segmentLine
}

// A segmentLine names one segment of a multi-segment record, and gives its length.
type segmentLine struct {
	name   string
	frames int64
}

// readHeader reads and parses the header at path.
func readHeader(path string) (*header, error) {
	raw, err := bulk.ReadHeader(path)
	if err != nil {
		return nil, err
	}
	return parseHeader(raw, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

// isPadding reports whether r may surround a line. Besides spaces, old files may end
// with zero bytes or with the end-of-file character of DOS.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\x1a' }

// parseHeader parses the content of a header whose file is named stem.hea. It ignores
// the lines after the last declared signal or segment.
func parseHeader(raw []byte, stem string) (*header, error) {
	text, err := bulk.Lines(raw)
	if err != nil {
		return nil, err
	}
	var h *header
	segments := 0 // the declared number of segments
	number := 0   // the number of the line, from 1
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimFunc(line, isPadding)
		switch {
		case line == "" || line[0] == '#':
			continue
		case len(line) > maxLineSize:
			err = problem.Errorf(recording.TooLarge, "it is longer than %d bytes", maxLineSize)
		case h == nil:
			h = &header{size: int64(len(raw)), rate: defaultRate}
			segments, err = h.parseRecordLine(line, stem)
		case segments > 0:
			err = h.parseSegmentLine(line)
		default:
			err = h.parseSignalLine(line)
		}
		if err != nil {
			return nil, fmt.Errorf("header line %d: %w", number, err)
		}
		if len(h.segments)+len(h.signals) == cmp.Or(segments, h.signalCount) {
			return h, nil
		}
	}
	switch {
	case h == nil:
		return nil, problem.Errorf(recording.Empty, "the header has no record line")
	case segments > 0:
		return nil, bulk.Truncatedf("the header declares %d segments and lists %d", segments, len(h.segments))
	}
	return nil, bulk.Truncatedf("the header declares %d signals and lists %d", h.signalCount, len(h.signals))
}

// parseRecordLine parses "name[/segments] signals [rate[/counter] [frames ...]]", and
// returns the number of segments. It ignores the time and the date that may follow.
func (h *header) parseRecordLine(line, stem string) (segments int, err error) {
	f := fields{rest: line}
	if prefix, suffix := path.Split(f.next()); prefix != "" && isDigits(suffix) {
		// In 100.hea, "mitdb/100" is a folder and a name, not a hundred segments.
		if suffix != stem || path.Base(prefix) == stem {
			segments = int(f.count("number of segments", suffix, 1, maxSegments))
		}
	}
	h.signalCount = int(f.count("number of signals", f.next(), 0, maxSignals))
	if field := f.next(); field != "" {
		rate, _, _ := strings.Cut(field, "/")
		h.rate = f.number("sampling frequency", rate)
		if h.rate <= 0 || h.rate > maxMagnitude {
			f.fail(bulk.Corruptf("the sampling frequency %q is out of range", rate))
		}
	}
	if field := f.next(); field != "" {
		h.frames = f.count("number of frames", field, 0, recording.MaxSamples)
	}
	return segments, f.err
}

// parseSegmentLine parses "name frames", and adds the segment to h.
func (h *header) parseSegmentLine(line string) error {
	f := fields{rest: line}
	name := f.next()
	frames := f.count("segment's length", f.next(), 0, recording.MaxSamples)
	h.segments = append(h.segments, segmentLine{name, frames})
	return f.err
}

// A fields value splits a line at spaces and parses its fields. It keeps the first
// error. In its methods, the argument what names the field in an error message.
type fields struct {
	rest string
	err  error
}

// next returns the next field, or "" at the end of the line.
func (f *fields) next() string {
	end := strings.IndexFunc(f.rest, unicode.IsSpace)
	if end < 0 {
		end = len(f.rest)
	}
	field := f.rest[:end]
	f.rest = strings.TrimSpace(f.rest[end:])
	return field
}

// fail keeps err, unless there is an earlier error.
func (f *fields) fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// number parses a finite number.
func (f *fields) number(what, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "":
		f.fail(bulk.Corruptf("the %s is missing", what))
	case err != nil || !numeric.IsFinite(v) || strings.Contains(text, "_"): // Only Go allows underscores.
		f.fail(bulk.Corruptf("the %s %.40q is not a finite number", what, text))
	default:
		return v
	}
	return 0
}

// integer parses a whole number, which may be written as a float.
func (f *fields) integer(what, text string) int64 {
	v := f.number(what, text)
	if v != math.Trunc(v) {
		f.fail(bulk.Corruptf("the %s %.40q is not a whole number", what, text))
	}
	const limit = 1 << 62 // Converting a float beyond the range of int64 has no defined result.
	return int64(max(-limit, min(v, limit)))
}

// count parses a whole number. A number below minimum breaks the rules of the format,
// and a number above limit is too large for this package.
func (f *fields) count(what, text string, minimum, limit int64) int64 {
	v := f.integer(what, text)
	switch {
	case v < minimum:
		f.fail(bulk.Corruptf("the %s %.40q is less than %d", what, text, minimum))
	case v > limit:
		f.fail(problem.Errorf(recording.TooLarge, "the %s, %.40s, is beyond the limit of %d", what, text, limit))
	}
	return v
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
