package wfdb

import (
	"cmp"
	"math"
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

const (
	defaultGain = 200
	defaultUnit = "mV"

	// maxFrameSamples bounds a frame of one file, which is held whole.
	maxFrameSamples = 1 << 20
)

// A signal is what a signal line says.
type signal struct {
	name, unit     string
	gain, baseline float64 // the integer d stands for (d − baseline) / gain
	uncalibrated   bool    // the gain is the default one

	file     string
	format   int64
	perFrame int64 // samples
	skew     int64 // samples stored before time zero
	offset   int64 // of the file's first sample

	initial     int64 // the level from which format 8 starts
	checksum    uint16
	hasChecksum bool
}

// stored reports whether a file holds the signal's samples.
func (s *signal) stored() bool { return s.file != noFile && s.format != 0 }

// shift returns how many stored samples lie before time zero. As in the WFDB
// library, the skew is rounded to whole frames.
func (s *signal) shift() int64 {
	return (s.skew + s.perFrame/2) / s.perFrame * s.perFrame
}

// parseSignalLine reads "file format gain resolution zero initial checksum
// blocksize description", which may stop after any field from the format on.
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

	// Differences of physical values must be finite too.
	if reach := (0x1p32 + math.Abs(s.baseline)) / math.Abs(s.gain); reach > 1e300 {
		f.fail(bulk.Corruptf("a gain of %g with a baseline of %g overflows the physical values", s.gain, s.baseline))
	}
	h.signals = append(h.signals, s)
	return f.err
}

// parseFormat reads "format[xsamples][:skew][+offset]".
func (s *signal) parseFormat(f *fields) {
	text := f.next()
	for {
		at := strings.LastIndexAny(text, "x:+")
		if at < 0 {
			break
		}
		switch value := text[at+1:]; text[at] {
		case 'x':
			s.perFrame = max(f.count("number of samples a frame", value, math.MinInt64, maxFrameSamples), 1)
		case ':':
			s.skew = f.count("skew", value, 0, math.MaxInt32)
		case '+':
			s.offset = f.count("offset", value, 0, 1<<50)
		}
		text = text[:at]
	}
	s.format = f.integer("storage format", text)
}

// parseGain reads "gain[(baseline)][/unit]".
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
	if s.gain = f.number("gain", cmp.Or(gain, "0")); s.gain == 0 {
		s.gain, s.uncalibrated = defaultGain, true
	}
	return hasBaseline
}
