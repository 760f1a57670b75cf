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

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	maxLineSize = 64 << 10
	maxSignals  = 65_535
	maxSegments = 500_000

	defaultRate = 250
	noFile      = "~" // as a signal's file or a segment's name
)

// A header is the content of a .hea file. It lists signals or segments.
type header struct {
	size        int64 // in bytes
	signalCount int
	rate        float64 // frames a second
	frames      int64   // 0 if not declared
	signals     []signal
	segments    []segmentLine
}

// A segmentLine names a record that is a stretch of a longer one.
type segmentLine struct {
	name   string
	frames int64
}

func readHeader(path string) (*header, error) {
	raw, err := bulk.ReadHeader(path)
	if err != nil {
		return nil, err
	}
	return parseHeader(raw, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

// parseHeader interprets the header of the record whose file is named stem.hea.
func parseHeader(raw []byte, stem string) (*header, error) {
	text, err := bulk.Lines(raw)
	if err != nil {
		return nil, err
	}
	var h *header
	segments, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == 0 || r == '\x1a' })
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

// parseRecordLine reads "name[/segments] signals [rate[/counter] [frames ...]]"
// and returns the number of segments. The time and the date are not needed.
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
		if h.rate = f.number("sampling frequency", rate); h.rate <= 0 || h.rate > 1e300 {
			f.fail(bulk.Corruptf("the sampling frequency %q is out of range", rate))
		}
	}
	if field := f.next(); field != "" {
		h.frames = f.count("number of frames", field, 0, recording.MaxSamples)
	}
	return segments, f.err
}

// parseSegmentLine reads "name frames".
func (h *header) parseSegmentLine(line string) error {
	f := fields{rest: line}
	name := f.next()
	h.segments = append(h.segments, segmentLine{name, f.count("segment's length", f.next(), 0, recording.MaxSamples)})
	return f.err
}

// fields takes a line apart, and remembers the first fault in it.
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
	case err != nil || math.IsNaN(v) || math.IsInf(v, 0) || strings.Contains(text, "_"):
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
	return int64(max(-0x1p62, min(v, 0x1p62)))
}

// count parses a whole number that the format wants to be at least least, and
// that this package supports up to limit.
func (f *fields) count(what, text string, least, limit int64) int64 {
	v := f.integer(what, text)
	switch {
	case v < least:
		f.fail(bulk.Corruptf("the %s %.40q is less than %d", what, text, least))
	case v > limit:
		f.fail(problem.Errorf(recording.TooLarge, "the %s, %.40s, is beyond the limit of %d", what, text, limit))
	}
	return v
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
