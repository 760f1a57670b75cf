package flac

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// These channel assignments store a stereo pair with the help of its difference, which
// is called the side. A lower assignment n stands for n+1 independent channels.
const (
	leftSide = 8 + iota
	sideRight
	midSide
)

var errReserved = errors.New("it uses a reserved code")

// A header is the start of a frame.
type header struct {
	number     uint64 // the number of the frame, or of its first sample
	size       int    // the number of samples per channel
	rate       int    // samples per second
	assignment int    // the number of channels, and how they are combined
}

// hasSide reports whether the frame stores a stereo pair by its difference.
func (h header) hasSide() bool { return h.assignment >= leftSide }

// isSide reports whether the subframe with the given index holds the difference.
func (h header) isSide(subframe int) bool {
	if h.assignment == sideRight {
		return subframe == 0
	}
	return h.hasSide() && subframe == 1
}

// follows reports whether h comes directly after previous. It accepts numbers that
// count frames and numbers that count samples, because early encoders of variable
// block sizes did not set the flag that tells them apart.
func (h header) follows(previous header) bool {
	return h.number == previous.number+1 || h.number == previous.number+uint64(previous.size)
}

// A frame holds the samples of the most recently decoded frame. The samples have 64
// bits, because the side of a 32-bit pair needs 33.
type frame struct {
	header
	info     *Info
	wanted   [maxChannels]bool // the other channels are parsed, but their samples are not restored
	channels [maxChannels][]int64
}

// decode reads a frame from the start of r. If r is overrun afterwards, the frame was
// incomplete and the error should be ignored.
func (f *frame) decode(r *bitReader) error {
	if err := f.readHeader(r); err != nil {
		return err
	}
	paired := f.hasSide() && (f.wanted[0] || f.wanted[1]) // Either channel needs both subframes.
	for c := range f.info.Channels {
		depth := f.info.Bits
		if f.isSide(c) {
			depth++
		}
		f.channels[c] = slices.Grow(f.channels[c][:0], f.size)[:f.size]
		if err := readSubframe(r, f.channels[c], uint(depth), paired || f.wanted[c]); err != nil {
			return err
		}
	}
	r.at += -r.at & 7 // Skip the padding up to a whole byte.
	r.read(16)        // the CRC
	if r.overrun() || crc16.sum(r.data[:r.at/8]) != 0 {
		return errors.New("its CRC does not match")
	}
	if paired {
		f.restoreStereo()
	}
	return nil
}

// readHeader reads and checks the header of a frame.
func (f *frame) readHeader(r *bitReader) error {
	const (
		syncCode, syncBits = 0xFFF8 >> 1, 15
		minHeaderBits      = 48
		invalidRateCode    = 15
	)
	// Reading a whole header's worth makes r overrun if too few bytes are left. The
	// caller then reports a truncated file rather than a corrupt frame.
	if code := r.read(minHeaderBits) >> (minHeaderBits - syncBits); code != syncCode {
		return errors.New("it does not start with the sync code")
	}
	r.at = syncBits + 1 // Skip the flag for variable block sizes; see follows.
	sizeCode, rateCode := r.read(4), r.read(4)
	f.assignment = int(r.read(4))
	depthCode, reserved := r.read(3), r.read(1)
	f.number = readNumber(r)
	f.size = readBlockSize(r, sizeCode)
	f.rate = readRate(r, rateCode, f.info.rate)
	r.read(8) // the CRC
	if r.overrun() || crc8.sum(r.data[:r.at/8]) != 0 {
		return errors.New("its header's CRC does not match")
	}

	channels := f.assignment + 1
	if f.hasSide() {
		channels = 2
	}
	depth := [8]int{f.info.Bits, 8, 12, 0, 16, 20, 24, 32}[depthCode] // 0 for the reserved code
	validCodes := f.size != 0 && depth != 0 && rateCode != invalidRateCode && f.assignment <= midSide
	switch {
	case reserved != 0 || !validCodes:
		return errReserved
	case channels != f.info.Channels || depth != f.info.Bits:
		return fmt.Errorf("it has %d channels of %d bits, and the stream has %d of %d", channels, depth, f.info.Channels, f.info.Bits)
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

// readBlockSize returns the block size for a code, or 0 for the reserved code. The
// sizes are those of RFC 9639. Codes 6 and 7 mean that one or two bytes give the size.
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

// readRate returns the sample rate for a code, as RFC 9639 defines it. Code 0 means
// the rate of the stream, and codes 12 to 14 mean that the next bytes give the rate.
func readRate(r *bitReader, code uint64, streamRate int) int {
	switch code {
	case 12:
		return 1000 * int(r.read(8))
	case 13:
		return int(r.read(16))
	case 14:
		return 10 * int(r.read(16))
	}
	return [16]int{streamRate, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000}[code]
}

// restoreStereo converts a pair of subframes with a side into the left and right channels.
func (f *frame) restoreStereo() {
	a, b := f.channels[0], f.channels[1][:f.size]
	for i := range a {
		switch f.assignment {
		case leftSide:
			b[i] = a[i] - b[i]
		case sideRight:
			a[i] += b[i]
		case midSide:
			sum := a[i]<<1 | b[i]&1 // The mid lost its lowest bit, which equals that of the side.
			a[i], b[i] = (sum+b[i])>>1, (sum-b[i])>>1
		}
	}
}
