package flac

import (
	"encoding/binary"
	"math/bits"
)

// peekBits is how many bits a peek is sure to give: a word, less a byte's offset.
const peekBits = 57

// A bitReader reads the bits of data, the most significant first. Past the end
// it reads zeros, so that callers need to ask only once whether it was overrun.
type bitReader struct {
	data []byte
	at   uint // in bits
}

func (r *bitReader) overrun() bool { return r.at > 8*uint(len(r.data)) }

// peek returns the next bits at the top of a word.
func (r *bitReader) peek() uint64 {
	var word [8]byte
	if i := r.at / 8; i+8 <= uint(len(r.data)) {
		word = [8]byte(r.data[i:])
	} else if i < uint(len(r.data)) {
		copy(word[:], r.data[i:])
	}
	return binary.BigEndian.Uint64(word[:]) << (r.at % 8)
}

// read returns the next n bits, which are at most peekBits.
func (r *bitReader) read(n uint) uint64 {
	v := r.peek() >> (64 - n)
	r.at += n
	return v
}

// signed is like read for a number in two's complement.
func (r *bitReader) signed(n uint) int64 {
	return int64(r.read(n)<<(64-n)) >> (64 - n)
}

func (r *bitReader) signeds(dst []int64, n uint) {
	for i := range dst {
		dst[i] = r.signed(n)
	}
}

// unary reads up to the next one, and returns the number of zeros before it.
func (r *bitReader) unary() (zeros uint64) {
	for !r.overrun() {
		if n := uint(bits.LeadingZeros64(r.peek())); n < peekBits {
			r.at += n + 1
			return zeros + uint64(n)
		}
		r.at, zeros = r.at+peekBits, zeros+peekBits
	}
	return zeros
}

// rice fills dst with Rice codes: a quotient in unary, then k bits of
// remainder, which together are a signed number with its sign in the last bit.
func (r *bitReader) rice(dst []int64, k uint) {
	var word uint64 // the next bits
	var held uint   // how many of them are known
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
			// The stop bit comes along with the remainder, and counts for a zero.
			code = uint64(zeros-1)<<(k&63) + word>>((64-length)&63)
			word, held, at = word<<(length&63), held-length, at+length
		} else {
			code = r.unary()<<k | r.read(k)
			held, at = 0, r.at
		}
		dst[i] = int64(code>>1) ^ -int64(code&1)
	}
	r.at = at
}

// A crcTable computes a check of up to 16 bits, kept at the top of a uint16.
// The sum of bytes that end with their own check is zero.
type crcTable [256]uint16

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

func (t *crcTable) sum(p []byte) (crc uint16) {
	for _, b := range p {
		crc = crc<<8 ^ t[byte(crc>>8)^b]
	}
	return crc
}
