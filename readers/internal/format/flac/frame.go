package flac

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// The channel assignments that store a stereo pair by its difference, the side.
// Lower ones are a number of independent channels, less one.
const (
	leftSide = 8 + iota
	sideRight
	midSide
)

var errReserved = errors.New("it uses a reserved code")

// A header is the start of a frame.
type header struct {
	number     uint64 // of the frame, or of its first sample
	size       int    // samples a channel
	rate       int
	assignment int
}

// follows reports whether h is next after previous. Either numbering is taken,
// because early encoders of variable block sizes did not flag theirs.
func (h header) follows(previous header) bool {
	return h.number == previous.number+1 || h.number == previous.number+uint64(previous.size)
}

// A frame holds the samples of the frame last decoded. They have 64 bits
// because the side of a 32-bit pair has 33.
type frame struct {
	header
	info     *Info
	wanted   [maxChannels]bool // the others are parsed but not predicted
	channels [maxChannels][]int64
}

// decode reads a frame from the start of r. If r is overrun, the error means nothing.
func (f *frame) decode(r *bitReader) error {
	if err := f.readHeader(r); err != nil {
		return err
	}
	paired := f.assignment >= leftSide && (f.wanted[0] || f.wanted[1])
	for c := range f.info.Channels {
		depth := f.info.Bits
		if f.assignment >= leftSide && (c == 0) == (f.assignment == sideRight) {
			depth++
		}
		f.channels[c] = slices.Grow(f.channels[c][:0], f.size)[:f.size]
		if err := readSubframe(r, f.channels[c], uint(depth), paired || f.wanted[c]); err != nil {
			return err
		}
	}
	r.at += -r.at & 7
	if r.read(16); r.overrun() || crc16.sum(r.data[:r.at/8]) != 0 {
		return errors.New("its CRC does not match")
	}
	if paired {
		f.separate()
	}
	return nil
}

func (f *frame) readHeader(r *bitReader) error {
	const syncCode = 0xFFF8 >> 1
	// The shortest header has six bytes; asking for them tells a cut from junk.
	if code := r.read(48) >> 33; code != syncCode {
		return errors.New("it does not start with the sync code")
	}
	r.at = 16
	sizeCode, rateCode := r.read(4), r.read(4)
	f.assignment = int(r.read(4))
	depthCode, reserved := r.read(3), r.read(1)
	f.number = readNumber(r)
	f.size = readBlockSize(r, sizeCode)
	f.rate = readRate(r, rateCode, f.info.rate)
	if r.read(8); r.overrun() || crc8.sum(r.data[:r.at/8]) != 0 {
		return errors.New("its header's CRC does not match")
	}

	channels := f.assignment + 1
	if f.assignment >= leftSide {
		channels = 2
	}
	depth := [8]int{f.info.Bits, 8, 12, 0, 16, 20, 24, 32}[depthCode]
	switch {
	case reserved != 0 || f.size == 0 || depth == 0 || rateCode == 15 || f.assignment > midSide:
		return errReserved
	case channels != f.info.Channels || depth != f.info.Bits:
		return fmt.Errorf("it has %d channels of %d bits, and the stream %d of %d", channels, depth, f.info.Channels, f.info.Bits)
	}
	return nil
}

// readNumber reads an integer of up to 36 bits that is coded like UTF-8.
func readNumber(r *bitReader) uint64 {
	first := uint8(r.read(8))
	length := bits.LeadingZeros8(^first)
	number := uint64(first & (0x7F >> length))
	for range length - 1 {
		number = number<<6 | r.read(8)&0x3F
	}
	return number
}

// readBlockSize returns the block size that code stands for, or 0 if none.
func readBlockSize(r *bitReader, code uint64) int {
	switch {
	case code == 0:
		return 0
	case code == 1:
		return 192
	case code <= 5:
		return 144 << code
	case code <= 7:
		return int(r.read(8*uint(code-5))) + 1
	}
	return 1 << code
}

// readRate returns the sample rate that code stands for, which may be the stream's.
func readRate(r *bitReader, code uint64, ofStream int) int {
	switch code {
	case 12:
		return 1000 * int(r.read(8))
	case 13:
		return int(r.read(16))
	case 14:
		return 10 * int(r.read(16))
	}
	return [16]int{ofStream, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000}[code]
}

// separate turns a pair with a side into left and right.
func (f *frame) separate() {
	a, b := f.channels[0], f.channels[1][:f.size]
	for i := range a {
		switch f.assignment {
		case leftSide:
			b[i] = a[i] - b[i]
		case sideRight:
			a[i] += b[i]
		case midSide:
			sum := a[i]<<1 | b[i]&1
			a[i], b[i] = (sum+b[i])>>1, (sum-b[i])>>1
		}
	}
}
