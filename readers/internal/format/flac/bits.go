package flac

import (
	"encoding/binary"
	"math/bits"
)

// peekBits is the number of bits that peek always provides: a 64-bit word, less up to
// seven bits that have been consumed from its first byte.
const peekBits = 57

// A bitReader reads the bits of data, the most significant bit first. Past the end
// of data it reads zeros, so a caller needs to check overrun only once, at the end.
type bitReader struct {
	data []byte
	at   uint // the position of the next bit
}

// overrun reports whether r has read past the end of its data.
func (r *bitReader) overrun() bool { return r.at > 8*uint(len(r.data)) }

// peek returns the next bits in the high bits of a word, without consuming them.
func (r *bitReader) peek() uint64 {
	var word [8]byte
	if i := r.at / 8; i+8 <= uint(len(r.data)) {
		word = [8]byte(r.data[i:])
	} else if i < uint(len(r.data)) {
		copy(word[:], r.data[i:])
	}
	return binary.BigEndian.Uint64(word[:]) << (r.at % 8)
}

// read consumes and returns the next n bits, where n is at most peekBits.
func (r *bitReader) read(n uint) uint64 {
	v := r.peek() >> (64 - n)
	r.at += n
	return v
}

// signed is like read for a number in two's complement.
func (r *bitReader) signed(n uint) int64 {
	return int64(r.read(n)<<(64-n)) >> (64 - n)
}

// fillSigned fills dst with signed numbers of n bits each.
func (r *bitReader) fillSigned(dst []int64, n uint) {
	for i := range dst {
		dst[i] = r.signed(n)
	}
}

// unary consumes bits up to and including the next 1, and returns the number of zeros.
func (r *bitReader) unary() (zeros uint64) {
	for !r.overrun() {
		if n := uint(bits.LeadingZeros64(r.peek())); n < peekBits {
			r.at += n + 1
			return zeros + uint64(n)
		}
		r.at += peekBits
		zeros += peekBits
	}
	return zeros
}

// rice fills dst with Rice-coded numbers. A code is a quotient in unary, and then k
// bits of remainder. Together they give a signed number whose lowest bit is its sign.
//
// Decoding spends much of its time here. So the loop keeps the next bits in a local
// word, and masks each shift count with 63 to spare the compiler's range check.
func (r *bitReader) rice(dst []int64, k uint) {
	var word uint64 // the next bits
	var held uint   // the number of valid bits in word
	at := r.at
	for i := range dst {
		zeros := uint(bits.LeadingZeros64(word | 1))
		if zeros+1+k > held {
			r.at = at
			word, held = r.peek(), peekBits
			zeros = uint(bits.LeadingZeros64(word | 1))
		}
		var code uint64
		if length := zeros + 1 + k; length <= held {
			// The bits taken from word include the 1 that ends the quotient. That adds
			// 1<<k to the remainder, so the quotient is reduced by one.
			code = uint64(zeros-1)<<(k&63) + word>>((64-length)&63)
			word <<= length & 63
			held -= length
			at += length
		} else { // The code is longer than a word.
			code = r.unary()<<k | r.read(k)
			held, at = 0, r.at
		}
		dst[i] = int64(code>>1) ^ -int64(code&1)
	}
	r.at = at
}

// A crcTable computes a CRC of up to 16 bits, which it keeps in the high bits of a uint16.
type crcTable [256]uint16

// crc8 protects the header of a frame, and crc16 protects the whole frame.
var crc8, crc16 = newCRCTable(0x07 << 8), newCRCTable(0x8005)

func newCRCTable(polynomial uint16) *crcTable {
	var table crcTable
	for i := range table {
		crc := uint16(i) << 8
		for range 8 {
			crc = crc<<1 ^ polynomial*(crc>>15)
		}
		table[i] = crc
	}
	return &table
}

// sum returns the CRC of p, which is 0 if p ends with the correct CRC of the bytes before.
func (t *crcTable) sum(p []byte) (crc uint16) {
	for _, b := range p {
		crc = crc<<8 ^ t[byte(crc>>8)^b]
	}
	return crc
}
