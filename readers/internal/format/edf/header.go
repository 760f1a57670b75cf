package edf

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// partSize is the size of each part of the header. There is one part for the file,
	// and then one for each signal.
	partSize = 256

	edfVersion = "0       "
	bdfVersion = "\xffBIOSEMI"

	edfWidth = 2 // bytes per sample
	bdfWidth = 3

	// maxDigital is beyond the magnitude of every stored sample.
	maxDigital = 1 << 24

	// maxPhysical bounds the physical values, so that their differences are finite.
	maxPhysical = 1e300
)

// A header is the text at the start of a file.
type header struct {
	bulk.Encoding
	version       string // "0", unless the writer put something else there
	headerSize    int64  // in bytes
	discontinuous bool
	records       int64   // the number of data records, or -1 if the writer did not finish
	duration      float64 // the duration of a data record, in seconds
	recordSize    int64   // the size of a data record, in bytes
	signals       []signal

	annotationSignals []signal // The first of them has the times of the data records.
}

// A signal has a run of samples in every data record.
type signal struct {
	label, unit     string
	gain, baseline  float64 // as in [recording.Samples]
	lowest, highest int32   // the declared range of the stored integers
	perRecord       int64   // the number of samples in each data record
	start           int64   // the position of its run in a data record, in bytes
	err             error   // why the signal has no physical values, or nil
}

// readHeader reads and parses all parts of the header.
func readHeader(file *bulk.File) (*header, error) {
	raw := make([]byte, partSize)
	if err := file.Fill(raw, 0, "the header"); err != nil {
		return nil, err
	}
	h, count, err := parseFilePart(raw)
	if err != nil {
		return nil, err
	}
	if h.headerSize > file.Size {
		return nil, bulk.Truncatedf("the file ends inside the header of its %d signals", count)
	}
	raw = make([]byte, h.headerSize-partSize)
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

// parseFilePart parses the first part of the header. It also returns the number of signals.
func parseFilePart(raw []byte) (*header, int, error) {
	f := &fields{raw: raw, count: 1}
	h := &header{Encoding: bulk.Encoding{Width: edfWidth}}
	rawVersion := raw[:len(edfVersion)]
	h.version = f.text(len(rawVersion))
	if string(rawVersion) == bdfVersion {
		h.Width, h.version = bdfWidth, "0"
	}
	f.skip(80 + 80 + 8 + 8) // patient, recording, date, time
	h.headerSize = f.integer(8, "size of the header", 0)
	kind := f.text(44)
	h.discontinuous = strings.HasPrefix(kind, "EDF+D") || strings.HasPrefix(kind, "BDF+D")
	h.records = f.integer(8, "number of data records", -1)
	h.duration = f.number(8, "duration of a data record")
	count := f.integer(4, "number of signals", 0)
	wantSize := partSize * (count + 1)
	// A wrong version is accepted if it is text and the rest of the part is valid.
	looksLikeEDF := f.err == nil && h.headerSize == wantSize && isPrintable(rawVersion)
	switch {
	case h.version != "0" && !looksLikeEDF:
		return nil, 0, bulk.Corruptf("not an EDF or BDF file: it starts with %q", rawVersion)
	case f.err != nil:
		return nil, 0, f.err
	case h.duration != 0 && (h.duration < 1/maxSeconds || h.duration > maxSeconds):
		return nil, 0, bulk.Corruptf("a data record cannot last %g s", h.duration)
	case h.headerSize != wantSize:
		return nil, 0, bulk.Corruptf("the header declares %d bytes for itself, and %d signals need %d", h.headerSize, count, wantSize)
	}
	return h, int(count), nil
}

// clamp converts a digital minimum or maximum to an integer within ±maxDigital.
func clamp(limit float64) int32 { return int32(max(-maxDigital, min(limit, maxDigital))) }

func isPrintable(text []byte) bool {
	return !slices.ContainsFunc(text, func(b byte) bool { return b < ' ' || b > '~' })
}

// parseSignal parses one signal and adds it to h. An error in the calibration affects
// only that signal. An error in the number of samples is returned, because the signals
// after it could not be found in a data record.
func (h *header) parseSignal(f *fields) error {
	s := signal{label: f.text(16), start: h.recordSize}
	f.skip(80) // transducer
	s.unit = f.text(8)
	physicalMin, physicalMax := f.number(8, "physical minimum"), f.number(8, "physical maximum")
	digitalMin, digitalMax := f.number(8, "digital minimum"), f.number(8, "digital maximum")
	s.lowest, s.highest = clamp(min(digitalMin, digitalMax)), clamp(max(digitalMin, digitalMax))
	s.gain = (digitalMax - digitalMin) / (physicalMax - physicalMin)
	s.baseline = digitalMin - float64(physicalMin*s.gain)
	largest := (maxDigital + math.Abs(s.baseline)) / math.Abs(s.gain) // bounds the physical values
	switch {
	case f.err != nil:
		s.err, f.err = f.err, nil
	case digitalMin == digitalMax:
		s.err = bulk.Corruptf("the digital minimum and maximum are both %g, so the samples have no scale", digitalMin)
	case physicalMin == physicalMax:
		s.err = bulk.Corruptf("the physical minimum and maximum are both %g, so the samples have no scale", physicalMin)
	case math.IsNaN(largest) || largest > maxPhysical:
		s.err = bulk.Corruptf("the physical range from %g to %g overflows", physicalMin, physicalMax)
	}
	f.skip(80) // filters
	s.perRecord = f.integer(8, "number of samples in a data record", 0)
	if f.err != nil {
		return f.err
	}
	if s.perRecord == 0 {
		s.err = problem.Errorf(recording.Empty, "the signal has no samples")
	}
	h.recordSize += s.perRecord * int64(h.Width)

	if s.label == "EDF Annotations" || s.label == "BDF Annotations" {
		h.annotationSignals = append(h.annotationSignals, s)
	} else {
		h.signals = append(h.signals, s)
	}
	return nil
}

// A fields value reads fixed-width fields in order, and keeps the first error. The
// header stores a field for all signals before the next field. So each field occurs
// count times in a row, and the occurrence at index is read.
type fields struct {
	raw          []byte
	index, count int
	err          error
}

// skip moves past a field of width bytes.
func (f *fields) skip(width int) { f.raw = f.raw[width*f.count:] }

// text reads a field of width bytes, and removes its padding.
func (f *fields) text(width int) string {
	field, _, _ := strings.Cut(string(f.raw[width*f.index:][:width]), "\x00")
	f.skip(width)
	return strings.TrimSpace(bulk.Text(field))
}

// number reads a finite number; what names it in an error. This format never groups
// digits, so a comma is a decimal comma from a writer that followed its locale.
func (f *fields) number(width int, what string) float64 {
	text := f.text(width)
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err == nil && numeric.IsFinite(v) {
		return v
	}
	if f.err == nil {
		f.err = bulk.Corruptf("the %s, %q, is not a number", what, text)
	}
	return 0
}

// integer reads a whole number that is at least minimum and has at most width digits.
func (f *fields) integer(width int, what string, minimum float64) int64 {
	v := f.number(width, what)
	if v == math.Trunc(v) && v >= minimum && v < math.Pow10(width) {
		return int64(v)
	}
	if f.err == nil {
		f.err = bulk.Corruptf("the %s cannot be %g", what, v)
	}
	return 0
}
