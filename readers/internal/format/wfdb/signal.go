package wfdb

import (
	"cmp"
	"math"
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

const (
	// The format assumes this gain and this unit if a header gives none.
	defaultGain = 200
	defaultUnit = "mV"

	// maxFrameSamples limits the samples in a frame of one file, because a frame is
	// read into memory whole.
	maxFrameSamples = 1 << 20

	// maxOffset is beyond the size of any file, and small enough that sums cannot overflow.
	maxOffset = 1 << 50
)

// A signal holds the fields of a header's signal line.
type signal struct {
	name, unit     string
	gain, baseline float64 // the integer d stands for (d − baseline) / gain
	uncalibrated   bool    // whether the header gives no gain, so that the default is used

	file     string // the name of the signal file
	format   int64  // the number of the storage format
	perFrame int64  // the number of samples in each frame
	skew     int64  // the number of samples that are stored before time zero
	offset   int64  // the position of the first sample in the file

	initial     int64 // the value to which format 8 adds the first difference
	checksum    uint16
	hasChecksum bool
}

// isStored reports whether a file holds the signal's samples.
func (s *signal) isStored() bool { return s.file != noFile && s.format != 0 }

// shift returns how many stored samples lie before time zero. As in the WFDB
// library, the skew is rounded to whole frames.
func (s *signal) shift() int64 {
	return (s.skew + s.perFrame/2) / s.perFrame * s.perFrame
}

// parseSignalLine parses "file format gain resolution zero initial checksum blocksize
// description", and adds the signal to h. Only the first two fields are required.
func (h *header) parseSignalLine(line string) error {
	f := fields{rest: line}
	s := signal{file: f.next(), perFrame: 1}
	s.parseFormat(&f)
	hasBaseline := s.parseGain(&f)

	optional := func(what string, absent int64) int64 {
		if f.rest == "" {
			return absent
		}
		return f.integer(what, f.next())
	}
	optional("ADC resolution", 0)
	zero := optional("ADC zero", 0)
	if !hasBaseline {
		s.baseline = float64(zero)
	}
	s.initial = optional("initial value", zero)
	s.hasChecksum = f.rest != ""
	s.checksum = uint16(optional("checksum", 0))
	optional("block size", 0)
	s.name = f.rest

	const maxStored = 1 << 32 // beyond every stored integer
	if largest := (maxStored + math.Abs(s.baseline)) / math.Abs(s.gain); largest > maxMagnitude {
		f.fail(bulk.Corruptf("a gain of %g with a baseline of %g overflows the physical values", s.gain, s.baseline))
	}
	h.signals = append(h.signals, s)
	return f.err
}

// parseFormat parses "format[xsamples][:skew][+offset]", from right to left.
func (s *signal) parseFormat(f *fields) {
	text := f.next()
	for {
		at := strings.LastIndexAny(text, "x:+")
		if at < 0 {
			break
		}
		switch value := text[at+1:]; text[at] {
		case 'x':
			s.perFrame = max(f.count("number of samples per frame", value, math.MinInt64, maxFrameSamples), 1)
		case ':':
			s.skew = f.count("skew", value, 0, math.MaxInt32)
		case '+':
			s.offset = f.count("offset", value, 0, maxOffset)
		}
		text = text[:at]
	}
	s.format = f.integer("storage format", text)
}

// parseGain parses "gain[(baseline)][/unit]", and reports whether there is a baseline.
func (s *signal) parseGain(f *fields) (hasBaseline bool) {
	text, unit, _ := strings.Cut(f.next(), "/")
	s.unit = cmp.Or(unit, defaultUnit)
	gain, baseline, hasBaseline := strings.Cut(text, "(")
	if hasBaseline {
		digits, closed := strings.CutSuffix(baseline, ")")
		if !closed {
			f.fail(bulk.Corruptf("the baseline in %.40q has no closing bracket", text))
		}
		s.baseline = f.number("baseline", digits)
	}
	s.gain = f.number("gain", cmp.Or(gain, "0"))
	if s.gain == 0 {
		s.gain, s.uncalibrated = defaultGain, true
	}
	return hasBaseline
}
