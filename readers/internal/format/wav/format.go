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

// These are the format tags that can be read.
const (
	tagInteger    = 1
	tagFloat      = 3
	tagALaw       = 6
	tagMuLaw      = 7
	tagExtensible = 0xFFFE
)

// These are the two sizes of the format chunk, and the offsets of some of its fields.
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
	bits     int // the number of valid bits in a sample, which may not fill its bytes
}

// frameSize returns the size in bytes of a frame, which is one sample of each channel.
func (f format) frameSize() int { return f.channels * f.Width }

// parseFormat interprets the content of a format chunk.
func parseFormat(raw []byte, bigEndian bool, opt recording.Options) (format, error) {
	if len(raw) < plainSize {
		return format{}, bulk.Corruptf("the format chunk has %d bytes, and needs %d", len(raw), plainSize)
	}
	if bigEndian {
		raw = littleEndian(raw)
	}
	// The decoder gets a file with only this chunk, because it would trust the sizes
	// that other chunks declare.
	const preamble = "RIFF\x1c\x00\x00\x00WAVEfmt \x10\x00\x00\x00"
	d := audiowav.NewDecoder(bytes.NewReader(append([]byte(preamble), raw[:plainSize]...)))
	d.ReadInfo()
	if d.Err() != nil {
		return format{}, bulk.Corruptf("the format chunk: %w", d.Err())
	}
	f := format{tag: d.WavAudioFormat, channels: int(d.NumChans), rate: d.SampleRate, bits: int(d.BitDepth)}
	if f.tag == tagExtensible {
		if len(raw) < extensibleSize {
			return f, bulk.Corruptf("the extensible format chunk has %d bytes, and needs %d", len(raw), extensibleSize)
		}
		f.tag = binary.LittleEndian.Uint16(raw[subFormatAt:])
		f.bits = int(binary.LittleEndian.Uint16(raw[validBitsAt:]))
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
	// Some writers get the size of a frame wrong, but their byte rate is still a multiple.
	if d.AvgBytesPerSec%f.rate != 0 {
		bulk.Warnf(opt, "the sample rate of %d Hz does not fit the byte rate of %d, so one of them is damaged", f.rate, d.AvgBytesPerSec)
	}
	f.Encoding = bulk.Encoding{Width: width, BigEndian: bigEndian, Unsigned: width == 1}
	if !isSupported(f.tag, width, int(d.BitDepth)) {
		return f, problem.Errorf(recording.Unsupported, "%s samples of %d bits in %d bytes are not supported", codecName(f.tag), d.BitDepth, width)
	}
	return f, nil
}

// isSupported reports whether samples with the given format tag can be decoded, if
// they have bitDepth bits in width bytes.
func isSupported(tag uint16, width, bitDepth int) bool {
	switch tag {
	case tagInteger:
		return width <= 8
	case tagFloat:
		return (width == 4 || width == 8) && bitDepth == 8*width
	case tagALaw, tagMuLaw:
		return width == 1
	}
	return false
}

// littleEndian converts the big-endian format chunk of a RIFX file to little-endian.
func littleEndian(raw []byte) []byte {
	raw = slices.Clone(raw)
	at := 0
	// The fields are the tag, channels, sample rate, byte rate, block alignment and bit depth.
	for _, size := range []int{2, 2, 4, 4, 2, 2} {
		slices.Reverse(raw[at : at+size])
		at += size
	}
	if len(raw) == extensibleSize {
		// Some writers swap two bytes of the sub-format's tag, and others swap four.
		tag := raw[subFormatAt : subFormatAt+4]
		if tag[0] != 0 || tag[1] != 0 {
			tag = tag[:2]
		}
		slices.Reverse(tag)
	}
	return raw
}

// sampleWidth returns the bytes per sample. The format chunk implies the width in three
// ways, which can disagree. The block alignment decides, unless the bit depth and the
// byte rate agree on another width. In that case, their width is taken if the block
// alignment is impossible, and otherwise the file is refused.
func sampleWidth(d *audiowav.Decoder, blockAlign int, opt recording.Options) (int, error) {
	channels := int(d.NumChans)
	minWidth := (int(d.BitDepth) + 7) / 8
	minFrameSize := channels * minWidth
	alignmentPossible := blockAlign%channels == 0 && blockAlign/channels >= max(minWidth, 1)
	byteRateFitsDepth := minWidth > 0 && int64(d.AvgBytesPerSec) == int64(d.SampleRate)*int64(minFrameSize)
	contradicted := byteRateFitsDepth && blockAlign != minFrameSize
	if alignmentPossible && !contradicted {
		return blockAlign / channels, nil
	}
	conflict := fmt.Sprintf("a block alignment of %d bytes does not fit %d channels of %d bits at %d bytes per second",
		blockAlign, channels, d.BitDepth, d.AvgBytesPerSec)
	if !alignmentPossible && contradicted {
		bulk.Warnf(opt, "%s; reading frames of %d bytes", conflict, minFrameSize)
		return minWidth, nil
	}
	return 0, bulk.Corruptf("%s", conflict)
}

// codecName names a format tag in a message.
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

// array describes samples of this format that start at offset in the file.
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

// describe returns the channels of the array a, each with the given length.
func (f format) describe(a bulk.Array, length int64) []bulk.Channel {
	channel := bulk.Channel{Channel: recording.Channel{Rate: float64(f.rate), Length: length}, Form: a.Form()}
	return slices.Repeat([]bulk.Channel{channel}, f.channels)
}
