//go:build !purego

package text

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

const (
	lanes     = 4  // numbers that are converted at once
	block     = 64 // bytes that are searched for spaces at once
	mostWords = 64 // each has a bit in a mask
	longest   = 32 * mostWords
)

// starts lists where the words of a line begin, and where one more would. What
// follows is room for the search to overshoot.
type starts [mostWords + 32]uint16

// vectorRow reports whether line has exactly the numbers that dst has room for,
// with one space between two, and if so reads them. It may refuse any line.
func vectorRow(dst []float64, line []byte) bool {
	n := len(dst)
	if !hasVectors || n < lanes || n > mostWords || len(line) == 0 || len(line) > longest || cap(line)-len(line) < block {
		return false
	}
	var at starts
	if splitAVX2(&at, &line[0], len(line)) != n-1 {
		return false
	}
	at[n] = uint16(len(line) + 1)
	for left := decimalsAVX2(&dst[0], n, &line[0], &at); left != 0; left &= left - 1 {
		i, ok := bits.TrailingZeros64(left), false
		if dst[i], ok = word(line[at[i] : at[i+1]-1]); !ok {
			return false
		}
	}
	return true
}

// splitAVX2 lists, from at[1] on, the place after each space, and returns their
// count. It gives up once it has mostWords or more.
//
//go:noescape
func splitAVX2(at *starts, line *byte, size int) int

// decimalsAVX2 converts the words with up to seven bytes before the point and
// eight digits after it, and returns a bit for each of the others. It divides all
// digits by 10⁸, which rounds once, as in [Short].
//
//go:noescape
func decimalsAVX2(dst *float64, n int, line *byte, at *starts) (left uint64)
