package bulk

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// An Encoding is a way to store a number in whole bytes.
type Encoding struct {
	Width     int // bytes, 1 to 8
	BigEndian bool
	Unsigned  bool // offset binary: half the range stands for zero
}

// Int32s fills dst with the integers that start at every stride-th byte of src,
// and returns their sum modulo 2³². The width is at most 4.
func (e Encoding) Int32s(dst []int32, src []byte, stride int) (sum int32) {
	// Every width is loaded as four bytes, which the last samples may not have.
	whole := 0
	if len(src) >= 4 {
		whole = min(len(dst), (len(src)-4)/stride+1)
	}
	done, sum := e.gatherVectors(dst[:whole], src, stride)
	if done < whole {
		sum += e.gather(dst[done:whole], src[done*stride:], stride)
	}
	for i := whole; i < len(dst); i++ {
		dst[i] = int32(e.justified(src[i*stride:]) >> (64 - 8*e.Width))
		sum += dst[i]
	}
	return sum
}

// gather is Int32s for samples that all have four bytes to load.
func (e Encoding) gather(dst []int32, src []byte, stride int) (sum int32) {
	spare, sign, at := e.spare(), e.sign(), 0
	if e.BigEndian {
		for i := range dst {
			v := int32(binary.BigEndian.Uint32(src[at:at+4:at+4])^sign) >> spare
			dst[i], sum, at = v, sum+v, at+stride
		}
		return sum
	}
	for i := range dst {
		v := int32(binary.LittleEndian.Uint32(src[at:at+4:at+4])<<spare^sign) >> spare
		dst[i], sum, at = v, sum+v, at+stride
	}
	return sum
}

// spare returns how many bits of a 32-bit word are not the sample's.
func (e Encoding) spare() uint { return uint(32-8*e.Width) & 31 }

// sign returns the bit that turns a left-justified sample into two's complement.
func (e Encoding) sign() uint32 {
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
		dst[i] = math.Float64frombits(uint64(e.justified(src[i*stride:])))
	}
}

// Fractions is like Int32s for integers of any width, which it scales to
// [−1, 1]. It reports whether float64 held them all without rounding.
func (e Encoding) Fractions(dst []float64, src []byte, stride int) (exact bool) {
	exact = true
	for i := range dst {
		v := e.justified(src[i*stride:])
		f := float64(v)
		exact = exact && f < 0x1p63 && int64(f) == v
		dst[i] = f * 0x1p-63
	}
	return exact
}

// justified returns the number at the start of p in the high bytes of a word.
func (e Encoding) justified(p []byte) int64 {
	if len(p) < 8 {
		var padded [8]byte
		copy(padded[:], p[:e.Width])
		p = padded[:]
	}
	spare := uint(64-8*e.Width) & 63
	v := binary.LittleEndian.Uint64(p) << spare
	if e.BigEndian {
		v = binary.BigEndian.Uint64(p) >> spare << spare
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
