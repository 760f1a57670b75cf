//go:build !purego

package text

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
	hasVBMI   = cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512VPOPCNTDQ
	hasAVX512 = hasAVX2 && hasVBMI && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ
)

const (
	block       = 64            // bytes that are searched for spaces at once
	reach       = 128           // bytes that are loaded from a place in the line, at most
	minWords    = 8             // fewer numbers do not fill a vector
	maxWords    = 64            // each word has a bit in a 64-bit mask
	maxRowBytes = 32 * maxWords // keeps the positions within 16 bits
)

// starts lists where the words of a line begin, and where one more word would.
// The further entries are room for the search to overshoot.
type starts [maxWords + 32]uint16

// vectorRow reports whether line has exactly the numbers that dst has room for,
// with one space between two, and if so reads them. It may refuse any line.
func vectorRow(dst []float64, line []byte) bool {
	n := len(dst)
	if !hasAVX2 || n < minWords || n > maxWords || !fitsVectors(line) {
		return false
	}
	var at starts
	if split(&at, line) != n-1 {
		return false
	}
	at[n] = uint16(len(line) + 1)
	for left := decimals(dst, line, &at); left != 0; left &= left - 1 {
		i := bits.TrailingZeros64(left)
		v, ok := word(line[at[i] : at[i+1]-1])
		if !ok {
			return false
		}
		dst[i] = v
	}
	return true
}

// fitsVectors reports whether the vector routines can load from any place in line.
func fitsVectors(line []byte) bool {
	return len(line) > 0 && len(line) <= maxRowBytes && cap(line)-len(line) >= reach
}

// split lists, from at[1] on, the place after each space, and returns their
// count, or maxWords or more if it gives up.
func split(at *starts, line []byte) int {
	if hasAVX512 {
		return splitAVX512(at, &line[0], len(line))
	}
	return splitAVX2(at, &line[0], len(line))
}

// decimals converts the words with up to seven bytes before the point and eight
// digits after it, and returns a bit for each of the others. It divides all
// digits by 10⁸, which rounds once, as in [Short].
func decimals(dst []float64, line []byte, at *starts) (left uint64) {
	if hasAVX512 {
		return decimalsAVX512(&dst[0], len(dst), &line[0], at)
	}
	return decimalsAVX2(&dst[0], len(dst), &line[0], at)
}

//go:noescape
func splitAVX2(at *starts, line *byte, size int) int

//go:noescape
func splitAVX512(at *starts, line *byte, size int) int

//go:noescape
func decimalsAVX2(dst *float64, n int, line *byte, at *starts) (left uint64)

//go:noescape
func decimalsAVX512(dst *float64, n int, line *byte, at *starts) (left uint64)
