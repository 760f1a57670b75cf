package edf

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	partSize   = 256 // bytes of the header for the file, and again for each signal
	edfVersion = "0       "
	bdfVersion = "\xffBIOSEMI"
)

// A header is the text at the start of a file.
type header struct {
	bulk.Encoding
	version       string // "0", unless the writer put something else there
	size          int64  // in bytes
	discontinuous bool
	records       int64   // -1 if the writer did not finish
	duration      float64 // of a data record, in seconds
	recordSize    int64   // in bytes
	signals       []signal
	annotations   *signal // the first annotation signal, which has the records' times
}

// A signal has a run of samples in every data record.
type signal struct {
	label, unit     string
	gain, baseline  float64
	lowest, highest int32 // of the digital range
	perRecord       int64 // samples
	start           int64 // bytes before its run
	err             error // why it has no physical values
}

func readHeader(file *bulk.File) (*header, error) {
	raw := make([]byte, partSize)
	if err := file.Fill(raw, 0, "the header"); err != nil {
		return nil, err
	}
	h, count, err := parseFilePart(raw)
	if err != nil {
		return nil, err
	}
	if h.size > file.Size {
		return nil, bulk.Truncatedf("the file ends inside the header of its %d signals", count)
	}
	raw = make([]byte, h.size-partSize)
	if err := file.Fill(raw, partSize, "the header"); err != nil {
		return nil, err
	}
	for i := range count {
		if err := h.parseSignal(&fields{raw: raw, index: i, count: count}); err != nil {
			return nil, fmt.Errorf("signal %d: %w", i, err)
		}
	}
	return h, nil
}

// parseFilePart interprets the first part, and returns the number of signals.
func parseFilePart(raw []byte) (*header, int, error) {
	f := &fields{raw: raw, count: 1}
	h := &header{Encoding: bulk.Encoding{Width: 2}}
	if h.version = f.text(8); string(raw[:8]) == bdfVersion {
		h.Width, h.version = 3, "0"
	}
	f.skip(80 + 80 + 8 + 8) // patient, recording, date, time
	h.size = f.integer(8, "size of the header", 0)
	kind := f.text(44)
	h.discontinuous = strings.HasPrefix(kind, "EDF+D") || strings.HasPrefix(kind, "BDF+D")
	h.records = f.integer(8, "number of data records", -1)
	h.duration = f.number(8, "duration of a data record")
	count := f.integer(4, "number of signals", 0)
	switch {
	case h.version != "0" && (f.err != nil || h.size != partSize*(count+1) || !isPrintable(raw[:8])):
		return nil, 0, bulk.Corruptf("not an EDF or BDF file: it starts with %q", raw[:8])
	case f.err != nil:
		return nil, 0, f.err
	case h.duration != 0 && (h.duration < 1e-30 || h.duration > 1e30):
		return nil, 0, bulk.Corruptf("a data record cannot last %g s", h.duration)
	case h.size != partSize*(count+1):
		return nil, 0, bulk.Corruptf("the header declares %d bytes for itself, and %d signals need %d", h.size, count, partSize*(count+1))
	}
	return h, int(count), nil
}

// clamp returns a digital limit as an integer of at most 25 bits.
func clamp(limit float64) int32 { return int32(max(-0x1p24, min(limit, 0x1p24))) }

func isPrintable(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b < ' ' || b > '~' })
}

// parseSignal adds a signal. A fault in its calibration spoils only the signal;
// one in its size spoils the file, since the signals after it cannot be found.
func (h *header) parseSignal(f *fields) error {
	s := signal{label: f.text(16), start: h.recordSize}
	f.skip(80) // transducer
	s.unit = f.text(8)
	physicalMin, physicalMax := f.number(8, "physical minimum"), f.number(8, "physical maximum")
	digitalMin, digitalMax := f.number(8, "digital minimum"), f.number(8, "digital maximum")
	s.lowest, s.highest = clamp(min(digitalMin, digitalMax)), clamp(max(digitalMin, digitalMax))
	s.gain = (digitalMax - digitalMin) / (physicalMax - physicalMin)
	s.baseline = digitalMin - float64(physicalMin*s.gain)
	switch reach := (0x1p24 + math.Abs(s.baseline)) / math.Abs(s.gain); {
	case f.err != nil:
		s.err, f.err = f.err, nil
	case digitalMin == digitalMax:
		s.err = bulk.Corruptf("the digital minimum and maximum are both %g, so the samples have no scale", digitalMin)
	case physicalMin == physicalMax:
		s.err = bulk.Corruptf("the physical minimum and maximum are both %g, so the samples have no scale", physicalMin)
	case math.IsNaN(reach) || reach > 1e300:
		s.err = bulk.Corruptf("the physical range from %g to %g overflows", physicalMin, physicalMax)
	}
	f.skip(80) // filters
	if s.perRecord = f.integer(8, "number of samples in a data record", 0); f.err != nil {
		return f.err
	}
	if s.perRecord == 0 {
		s.err = problem.Errorf(recording.Empty, "the signal has no samples")
	}
	h.recordSize += s.perRecord * int64(h.Width)

	switch {
	case s.label != "EDF Annotations" && s.label != "BDF Annotations":
		h.signals = append(h.signals, s)
	case h.annotations == nil:
		h.annotations = &s
	}
	return nil
}

// fields reads fixed-width fields, and remembers the first fault in them. Each
// is stored count times in a row, and the one at index is read.
type fields struct {
	raw          []byte
	index, count int
	err          error
}

func (f *fields) skip(width int) { f.raw = f.raw[width*f.count:] }

func (f *fields) text(width int) string {
	field, _, _ := strings.Cut(string(f.raw[width*f.index:][:width]), "\x00")
	f.skip(width)
	return strings.TrimSpace(bulk.Text(field))
}

// number reads a finite number. Digits are never grouped in this format, so a
// comma is a decimal one, from a writer that followed its locale.
func (f *fields) number(width int, what string) float64 {
	text := f.text(width)
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) {
		return v
	}
	if f.err == nil {
		f.err = bulk.Corruptf("the %s, %q, is not a number", what, text)
	}
	return 0
}

// integer reads a whole number from least up to what width digits can spell.
func (f *fields) integer(width int, what string, least float64) int64 {
	v := f.number(width, what)
	if v == math.Trunc(v) && v >= least && v < math.Pow10(width) {
		return int64(v)
	}
	if f.err == nil {
		f.err = bulk.Corruptf("the %s cannot be %g", what, v)
	}
	return 0
}
