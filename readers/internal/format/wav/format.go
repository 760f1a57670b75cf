package wav

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	audiowav "github.com/go-audio/wav"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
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
	validBitsAt    = 18
	subFormatAt    = 24
)

// A format says how samples are stored.
type format struct {
	bulk.Encoding
	tag      uint16
	channels int
	rate     uint32
	bits     int // that a sample uses of its bytes
}

func (f format) frameSize() int { return f.channels * f.Width }

// parseFormat interprets the content of a format chunk.
func parseFormat(raw []byte, bigEndian bool, opt recording.Options) (format, error) {
	if len(raw) < plainSize {
		return format{}, bulk.Corruptf("the format chunk has %d bytes, and needs %d", len(raw), plainSize)
	}
	if bigEndian {
		raw = littleEndian(raw)
	}
	// The decoder sees this chunk alone: it would trust the sizes of the others.
	const preamble = "RIFF\x1c\x00\x00\x00WAVEfmt \x10\x00\x00\x00"
	d := audiowav.NewDecoder(bytes.NewReader(append([]byte(preamble), raw[:plainSize]...)))
	if d.ReadInfo(); d.Err() != nil {
		return format{}, bulk.Corruptf("the format chunk: %w", d.Err())
	}
	f := format{tag: d.WavAudioFormat, channels: int(d.NumChans), rate: d.SampleRate, bits: int(d.BitDepth)}
	if f.tag == tagExtensible {
		if len(raw) < extensibleSize {
			return f, bulk.Corruptf("the extensible format chunk has %d bytes, and needs %d", len(raw), extensibleSize)
		}
		f.tag, f.bits = binary.LittleEndian.Uint16(raw[subFormatAt:]), int(binary.LittleEndian.Uint16(raw[validBitsAt:]))
	}
	switch {
	case !slices.Contains([]uint16{tagInteger, tagFloat, tagALaw, tagMuLaw}, f.tag):
		return f, problem.Errorf(recording.Unsupported, "the samples are compressed as %s; convert the file to PCM or FLAC", codecName(f.tag))
	case f.channels == 0:
		return f, bulk.Corruptf("the header declares 0 channels")
	case f.rate == 0:
		return f, bulk.Corruptf("the header declares a sample rate of 0")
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
		return f, problem.Errorf(recording.Unsupported, "%s samples of %d bits in %d bytes are not supported", codecName(f.tag), d.BitDepth, width)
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
	return 0, bulk.Corruptf("%s", conflict)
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

// array returns the samples that start at offset.
func (f format) array(offset int64) bulk.Array {
	e := bulk.Element{Encoding: f.Encoding, Kind: bulk.Fraction}
	switch f.tag {
	case tagFloat:
		e.Kind = bulk.Float
	case tagALaw:
		e.Kind, e.Codes = bulk.Coded, &aLaw
	case tagMuLaw:
		e.Kind, e.Codes = bulk.Coded, &muLaw
	}
	return bulk.Interleaved(e, offset, f.channels)
}

// describe returns the channels of samples that are stored as in a.
func (f format) describe(a bulk.Array, length int64) []bulk.Channel {
	channel := bulk.Channel{Channel: recording.Channel{Rate: float64(f.rate), Length: length}, Form: a.Form()}
	return slices.Repeat([]bulk.Channel{channel}, f.channels)
}
