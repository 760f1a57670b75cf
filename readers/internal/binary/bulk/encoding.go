package bulk

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// An Encoding describes how a number is stored in whole bytes.
type Encoding struct {
	Width     int // the number of bytes, from 1 to 8
	BigEndian bool
	Unsigned  bool // whether the number is offset binary, in which half the range stands for zero
}

// Int32s fills dst with the integers that start at every stride-th byte of src, and
// returns their sum modulo 2³², which serves as a checksum. The width must be at most 4.
func (e Encoding) Int32s(dst []int32, src []byte, stride int) (sum int32) {
	// The fast loops load four bytes for a sample of any width. The last few samples
	// may have fewer bytes after them, and take the slow loop.
	whole := 0 // the number of samples that have four bytes to load
	if len(src) >= 4 {
		whole = min(len(dst), (len(src)-4)/stride+1)
	}
	done, sum := e.gatherVectors(dst[:whole], src, stride)
	if done < whole {
		sum += e.gather(dst[done:whole], src[done*stride:], stride)
	}
	for i := whole; i < len(dst); i++ {
		dst[i] = int32(e.leftAligned(src[i*stride:]) >> (64 - 8*e.Width))
		sum += dst[i]
	}
	return sum
}

// gather is like Int32s, but needs four bytes to load at every sample. It moves each
// sample to the top of a word, and shifts it back down to extend the sign.
func (e Encoding) gather(dst []int32, src []byte, stride int) (sum int32) {
	unused, flip := e.unusedBits(), e.signFlip()
	at := 0
	if e.BigEndian {
		for i := range dst {
			word := binary.BigEndian.Uint32(src[at : at+4 : at+4])
			v := int32(word^flip) >> unused
			dst[i] = v
			sum += v
			at += stride
		}
		return sum
	}
	for i := range dst {
		word := binary.LittleEndian.Uint32(src[at:at+4:at+4]) << unused
		v := int32(word^flip) >> unused
		dst[i] = v
		sum += v
		at += stride
	}
	return sum
}

// unusedBits returns how many bits of a 32-bit word do not belong to the sample. The
// mask tells the compiler that a shift by the result needs no range check.
func (e Encoding) unusedBits() uint { return uint(32-8*e.Width) & 31 }

// signFlip returns the bit to flip in a left-aligned sample to get two's complement.
func (e Encoding) signFlip() uint32 {
	if e.Unsigned {
		return 1 << 31
	}
	return 0
}

// Float32s is like Int32s for IEEE 754 numbers of width 4.
func (e Encoding) Float32s(dst []float32, src []byte, stride int) {
	e.Int32s(unsafe.Slice((*int32)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst)), src, stride)
}

// Float64s is like Int32s for IEEE 754 numbers of width 8.
func (e Encoding) Float64s(dst []float64, src []byte, stride int) {
	for i := range dst {
		dst[i] = math.Float64frombits(uint64(e.leftAligned(src[i*stride:])))
	}
}

// Fractions is like Int32s for integers of any width, which it scales to
// [−1, 1]. It reports whether float64 held them all without rounding.
func (e Encoding) Fractions(dst []float64, src []byte, stride int) (exact bool) {
	exact = true
	for i := range dst {
		v := e.leftAligned(src[i*stride:])
		f := float64(v)
		exact = exact && f < 0x1p63 && int64(f) == v
		dst[i] = f * 0x1p-63
	}
	return exact
}

// leftAligned returns the number at the start of p, in two's complement, in the high
// bytes of a 64-bit word.
func (e Encoding) leftAligned(p []byte) int64 {
	if len(p) < 8 {
		var padded [8]byte
		copy(padded[:], p[:e.Width])
		p = padded[:]
	}
	unused := uint(64-8*e.Width) & 63
	v := binary.LittleEndian.Uint64(p) << unused
	if e.BigEndian {
		v = binary.BigEndian.Uint64(p) >> unused << unused
	}
	if e.Unsigned {
		v ^= 1 << 63
	}
	return int64(v)
}

// Repeat sets every element of dst to v.
func Repeat[T int32 | float32 | float64](dst []T, v T) {
	for i := range dst {
		dst[i] = v
	}
}
