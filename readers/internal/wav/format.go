package wav

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	audiowav "github.com/go-audio/wav"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// The format tags that are read.
const (
	tagInteger    = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xFFFE
)

// Sizes of the format chunk, and places in it.
const (
	plainSize      = 16
	extensibleSize = 40
	blockAlignAt   = 12
	subFormatAt    = 24
)

// A format says how samples are stored.
type format struct {
	bulk.Encoding
	tag      uint16
	channels int
	rate     uint32
}

func (f format) frameSize() int { return f.channels * f.Width }

// parseFormat interprets the content of a format chunk.
func parseFormat(raw []byte, bigEndian bool, opt recording.Options) (format, error) {
	if len(raw) < plainSize {
		return format{}, recording.Errorf(recording.Corrupt, "the format chunk has %d bytes, and needs %d", len(raw), plainSize)
	}
	if bigEndian {
		raw = littleEndian(raw)
	}
	// The decoder sees this chunk alone: it would trust the sizes of the others.
	const preamble = "RIFF\x1c\x00\x00\x00WAVEfmt \x10\x00\x00\x00"
	d := audiowav.NewDecoder(bytes.NewReader(append([]byte(preamble), raw[:plainSize]...)))
	if d.ReadInfo(); d.Err() != nil {
		return format{}, recording.Errorf(recording.Corrupt, "the format chunk: %w", d.Err())
	}
	f := format{tag: d.WavAudioFormat, channels: int(d.NumChans), rate: d.SampleRate}
	if f.tag == tagExtensible {
		if len(raw) < extensibleSize {
			return f, recording.Errorf(recording.Corrupt, "the extensible format chunk has %d bytes, and needs %d", len(raw), extensibleSize)
		}
		f.tag = binary.LittleEndian.Uint16(raw[subFormatAt:])
	}
	switch {
	case !slices.Contains([]uint16{tagInteger, tagFloat, tagALaw, tagMuLaw}, f.tag):
		return f, recording.Errorf(recording.Unsupported, "the samples are compressed as %s; convert the file to PCM or FLAC", codecName(f.tag))
	case f.channels == 0:
		return f, recording.Errorf(recording.Corrupt, "the header declares 0 channels")
	case f.rate == 0:
		return f, recording.Errorf(recording.Corrupt, "the header declares a sample rate of 0")
	}

	width, err := sampleWidth(d, int(binary.LittleEndian.Uint16(raw[blockAlignAt:])), opt)
	if err != nil {
		return f, err
	}
	f.Encoding = bulk.Encoding{Width: width, BigEndian: bigEndian, Unsigned: width == 1}
	switch {
	case f.tag == tagInteger && width <= 8:
	case f.tag == tagFloat && (width == 4 || width == 8) && int(d.BitDepth) == 8*width:
	case (f.tag == tagALaw || f.tag == tagMuLaw) && width == 1:
	default:
		return f, recording.Errorf(recording.Unsupported, "%s samples of %d bits in %d bytes are not supported", codecName(f.tag), d.BitDepth, width)
	}
	return f, nil
}

// littleEndian returns a RIFX format chunk as RIFF would have it.
func littleEndian(raw []byte) []byte {
	raw = slices.Clone(raw)
	at := 0
	for _, size := range []int{2, 2, 4, 4, 2, 2} {
		slices.Reverse(raw[at : at+size])
		at += size
	}
	if len(raw) == extensibleSize {
		// Writers swap the sub-format's tag as two bytes or as four.
		tag := raw[subFormatAt : subFormatAt+4]
		if tag[0] != 0 || tag[1] != 0 {
			tag = tag[:2]
		}
		slices.Reverse(tag)
	}
	return raw
}

// sampleWidth returns the bytes of a sample. The block alignment decides,
// unless the bit depth and the byte rate agree on another width.
func sampleWidth(d *audiowav.Decoder, blockAlign int, opt recording.Options) (int, error) {
	channels, least := int(d.NumChans), (int(d.BitDepth)+7)/8
	possible := blockAlign%channels == 0 && blockAlign/channels >= max(least, 1)
	outvoted := least > 0 && blockAlign != channels*least &&
		int64(d.AvgBytesPerSec) == int64(d.SampleRate)*int64(channels*least)
	conflict := fmt.Sprintf("a block alignment of %d bytes does not fit %d channels of %d bits at %d bytes a second",
		blockAlign, channels, d.BitDepth, d.AvgBytesPerSec)
	switch {
	case possible && !outvoted:
		return blockAlign / channels, nil
	case !possible && outvoted:
		bulk.Warnf(opt, "%s; reading frames of %d bytes", conflict, channels*least)
		return least, nil
	}
	return 0, recording.Errorf(recording.Corrupt, "%s", conflict)
}

func codecName(tag uint16) string {
	switch tag {
	case tagInteger:
		return "integer"
	case tagFloat:
		return "float"
	case tagALaw, tagMuLaw:
		return "G.711"
	case 0x02, 0x11:
		return "ADPCM"
	case 0x31:
		return "GSM"
	case 0x50, 0x55:
		return "MPEG audio"
	}
	return fmt.Sprintf("format 0x%04X", tag)
}

// sampleMemory returns the bytes that a decoded sample takes.
func (f format) sampleMemory() int64 {
	if f.Width > 4 {
		return 8
	}
	return 4
}

// allocate returns room for n samples, scaled so that integers span [−1, 1).
func (f format) allocate(opt recording.Options, n int64) recording.Samples {
	switch {
	case f.Width > 4:
		return recording.Samples{Float64: recording.Array[float64](opt, n), Gain: 1}
	case f.tag == tagFloat:
		return recording.Samples{Float32: recording.Array[float32](opt, n), Gain: 1}
	case f.tag == tagInteger:
		return recording.Samples{Int32: recording.Array[int32](opt, n), Gain: math.Ldexp(1, 8*f.Width-1)}
	}
	return recording.Samples{Int32: recording.Array[int32](opt, n), Gain: 1 << 15}
}

// decode fills s from sample from up to sample to. The first is at the start of
// src, and the others a frame apart. It reports whether none was rounded.
func (f format) decode(s *recording.Samples, from, to int, src []byte) (exact bool) {
	stride := f.frameSize()
	switch {
	case f.tag == tagFloat && f.Width == 4:
		f.Float32s(s.Float32[from:to], src, stride)
	case f.tag == tagFloat:
		f.Float64s(s.Float64[from:to], src, stride)
	case f.Width > 4:
		return f.Fractions(s.Float64[from:to], src, stride)
	case f.tag == tagInteger:
		f.Int32s(s.Int32[from:to], src, stride)
	case f.tag == tagALaw:
		expand(s.Int32[from:to], src, stride, &aLaw)
	default:
		expand(s.Int32[from:to], src, stride, &muLaw)
	}
	return true
}
