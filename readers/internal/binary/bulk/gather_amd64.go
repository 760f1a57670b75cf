//go:build !purego

package bulk

import "golang.org/x/sys/cpu"

// gatherVectors is like gather, but decodes eight samples at a time. It returns the
// number of samples that it decoded, which is 0 if the processor lacks AVX2.
func (e Encoding) gatherVectors(dst []int32, src []byte, stride int) (n int, sum int32) {
	n = len(dst) &^ 7
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0, 0
	}
	_ = src[(n-1)*stride+3]     // The assembly code does not check bounds.
	order := uint32(0x03020100) // where each byte of a word comes from
	left := e.unusedBits()
	if e.BigEndian {
		order, left = 0x00010203, 0
	}
	return n, gatherAVX2(&dst[0], &src[0], n, stride, order, e.signFlip(), left, e.unusedBits())
}

// gatherAVX2 loads n words that lie stride bytes apart, reorders the bytes of
// each, shifts it left, flips the bits of sign, and shifts it right.
//
//go:noescape
func gatherAVX2(dst *int32, src *byte, n, stride int, order, sign uint32, left, right uint) (sum int32)
