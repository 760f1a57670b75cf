//go:build !purego

package text

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ &&
		cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512VPOPCNTDQ
)

const (
	block       = 64  // bytes that are searched for spaces at once
	reach       = 128 // bytes that are loaded from a place in the line, at most
	fewestWords = 8   // fill a vector
	mostWords   = 64  // each has a bit in a mask
	longest     = 32 * mostWords
)

// starts lists where the words of a line begin, and where one more would. What
// follows is room for the search to overshoot.
type starts [mostWords + 32]uint16

// vectorRow reports whether line has exactly the numbers that dst has room for,
// with one space between two, and if so reads them. It may refuse any line.
func vectorRow(dst []float64, line []byte) bool {
	n := len(dst)
	if !hasAVX2 || n < fewestWords || n > mostWords || len(line) == 0 || len(line) > longest || cap(line)-len(line) < reach {
		return false
	}
	var at starts
	if split(&at, line) != n-1 {
		return false
	}
	at[n] = uint16(len(line) + 1)
	for left := decimals(dst, line, &at); left != 0; left &= left - 1 {
		i, ok := bits.TrailingZeros64(left), false
		if dst[i], ok = word(line[at[i] : at[i+1]-1]); !ok {
			return false
		}
	}
	return true
}

// split lists, from at[1] on, the place after each space, and returns their
// count, or mostWords or more if it gives up.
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
