//go:build !purego

package text

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasBMI1

// vector is the count of bytes that are loaded for each number.
const vector = 16

// A shape says how to read a number whose length and point are known.
type shape struct {
	shuffle [vector]byte // moves its digits to the right end, closing the point's gap
	divisor [2]float64   // for a positive and for a negative number
}

// shapes is indexed by a number's length, then by the place of its point, which
// is the length if it has none.
var shapes = func() (table [vector][vector]shape) {
	const zero = 0x80 // a shuffle's index for it
	for length := range table {
		for point := range length + 1 {
			s, from := &table[length][point], length-1
			for to := vector - 1; to >= 0; to, from = to-1, from-1 {
				if from == point {
					from--
				}
				if s.shuffle[to] = byte(from); from < 0 {
					s.shuffle[to] = zero
				}
			}
			scale := math.Pow10(max(length-point-1, 0))
			s.divisor = [2]float64{scale, -scale}
		}
	}
	return table
}()

func runVectors(dst []float64, line []byte) (n, length int) {
	size := min(len(line), cap(line)-vector)
	if size <= 0 || len(dst) == 0 {
		return 0, 0
	}
	return runAVX2(&dst[0], len(dst), &line[0], size, &shapes)
}

// runAVX2 is Run for numbers of up to 15 bytes, whose digits are exact in a
// float64. It loads up to a vector beyond the size bytes of src.
//
//go:noescape
func runAVX2(dst *float64, room int, src *byte, size int, shapes *[vector][vector]shape) (n, length int)
