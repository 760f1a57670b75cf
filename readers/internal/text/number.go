package text

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// shortSpan is how many bytes Short may look at.
const shortSpan = 24

var powersOfTen = [16]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// Short reads a number of the form -1234567.12345678, with up to that many
// digits, from the start of b, and returns it with its length. The length is 0
// if b starts otherwise or is about to end. The caller checks what follows.
//
// Fifteen digits and a power of ten are both exact in a float64, so their
// quotient is rounded once, and equals what strconv gives.
func Short(b []byte, mark byte) (v float64, length int) {
	if len(b) < shortSpan {
		return 0, 0
	}
	a := (*[shortSpan]byte)(b)
	var minus uint
	if a[0] == '-' {
		minus = 1
	}
	mantissa, n := digits(binary.LittleEndian.Uint64(a[minus:]))
	if n-1 > 6 {
		return 0, 0
	}
	end := minus + n
	v = float64(int64(mantissa))
	if a[end] == mark {
		fraction, n := digits(binary.LittleEndian.Uint64(a[end+1:]))
		scale := powersOfTen[n&15]
		v = float64(int64(mantissa*scale+fraction)) / float64(int64(scale))
		end += 1 + n
	}
	return math.Float64frombits(math.Float64bits(v) | uint64(minus)<<63), int(end)
}

// digits returns the value and the count of the digits that eight bytes start
// with. It does not branch, since the count is too irregular to predict.
func digits(word uint64) (value uint64, n uint) {
	const ones = 0x0101010101010101
	word ^= '0' * ones
	n = uint(bits.TrailingZeros64((word+6*ones|word)&(0xf0*ones))) / 8
	word <<= 64 - 8*n
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32, n
}

// Number reads b as a finite decimal number with an optional exponent. Unlike
// strconv it takes no words, underscores or hexadecimal digits.
func Number(b []byte) (float64, bool) {
	for _, c := range b {
		if c-'0' > 9 && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(string(b), 64)
	return v, err == nil
}
