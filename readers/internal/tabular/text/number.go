package text

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

const (
	shortSpan = 24 // the bytes that Short may look at
	longSpan  = 64 // the bytes that Long may look at

	// maxShortDigits is the most digits that Short takes before the decimal mark.
	maxShortDigits = 7

	// maxLongDigitsEnd leaves room after the digits for one more load of eight
	// bytes, and for an exponent.
	maxLongDigitsEnd = longSpan - 16
)

// powersOfTen has sixteen entries, so that an index masked with 15 needs no bounds check.
var powersOfTen = [16]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// Short reads a number of the form -1234567.12345678, with up to that many
// digits, from the start of b, and returns it with its length. The length is 0
// if b starts otherwise or is about to end. The caller checks what follows.
//
// Fifteen digits and a power of ten are both exact in a float64, so their
// quotient is rounded once, and equals what strconv gives. The function runs for
// nearly every cell of a table, so no branch depends on each digit; see BenchmarkRead in package table.
func Short(b []byte, mark byte) (v float64, length int) {
	if len(b) < shortSpan {
		return 0, 0
	}
	a := (*[shortSpan]byte)(b)
	var minus uint
	if a[0] == '-' {
		minus = 1
	}
	// The sign becomes a leading zero, so that loading the word need not wait for it.
	word := (binary.LittleEndian.Uint64(a[:]) ^ '0'*ones) &^ uint64(0xff*minus)
	others := notDigits(word)
	end := uint(bits.TrailingZeros64(others)) / 8
	if end == minus || end-minus > maxShortDigits {
		return 0, 0
	}
	afterMark := others & (others - 1)
	switch {
	case a[end] != mark:
		v = float64(int64(valueOf(word, end)))
	case afterMark != 0: // The word has all digits, so they are joined at once.
		size := uint(bits.TrailingZeros64(afterMark)) / 8
		before := (others ^ (others - 1)) >> 8 // a mask of the bytes before the mark
		mantissa := valueOf(word&before|word>>8&^before, size-1)
		v = float64(int64(mantissa)) / float64(int64(powersOfTen[(size-1-end)&15]))
		end = size
	default:
		fraction, decimals := digits(binary.LittleEndian.Uint64(a[end+1:]))
		scale := powersOfTen[decimals&15]
		v = float64(int64(valueOf(word, end)*scale+fraction)) / float64(int64(scale))
		end += 1 + decimals
	}
	return math.Float64frombits(math.Float64bits(v) | uint64(minus)<<63), int(end)
}

// ones has a 1 in each byte. A word of eight characters, XORed with '0'*ones, has the value of
// each digit in its byte.
const ones = 0x0101010101010101

// digits returns the value and the count of the digits that eight characters start
// with. It does not branch, since the count is too irregular to predict.
func digits(word uint64) (value uint64, n uint) {
	word ^= '0' * ones
	n = uint(bits.TrailingZeros64(notDigits(word))) / 8
	return valueOf(word, n), n
}

// notDigits returns the top bit of each byte of a word that is 10 or more.
func notDigits(word uint64) uint64 { return (word + (0x80-10)*ones | word) & (0x80 * ones) }

// valueOf returns the number whose digits are the first n bytes of a word.
func valueOf(word uint64, n uint) uint64 {
	word <<= 64 - 8*n
	// Join the digits in pairs, then in fours, and then all eight.
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

// Number reads b as a finite decimal number with an optional exponent. Unlike
// strconv it takes no words, underscores or hexadecimal digits.
func Number(b []byte) (float64, bool) {
	for _, c := range b {
		if !isNumberByte(c) {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(string(b), 64)
	return v, err == nil
}

func isNumberByte(c byte) bool {
	switch c {
	case '.', '-', '+', 'e', 'E':
		return true
	}
	return c >= '0' && c <= '9'
}

// powersOfFive lists the powers of five that fit in 63 bits.
var powersOfFive = func() (powers [28]uint64) {
	for i := range powers {
		powers[i] = 1
		for range i {
			powers[i] *= 5
		}
	}
	return powers
}()

// Long is like [Short] for a number whose digits fit in 64 bits, with an exponent
// or without, as programs write a float in full. It gives the same as strconv.
func Long(b []byte, mark byte) (v float64, length int) {
	if len(b) < longSpan {
		return 0, 0
	}
	var mantissa, overflow uint64
	readDigits := func() (count int) {
		for length < maxLongDigitsEnd {
			part, n := digits(binary.LittleEndian.Uint64(b[length:]))
			var high, carry uint64
			high, mantissa = bits.Mul64(mantissa, powersOfTen[n&15])
			mantissa, carry = bits.Add64(mantissa, part, 0)
			overflow |= high | carry
			count += int(n)
			length += int(n)
			if n < 8 {
				break
			}
		}
		return count
	}
	if b[0] == '-' || b[0] == '+' {
		length++
	}
	count, exponent := readDigits(), 0
	if b[length] == mark {
		length++
		exponent = -readDigits()
	}
	if count-exponent == 0 || overflow != 0 || length >= maxLongDigitsEnd {
		return 0, 0
	}
	if b[length]|0x20 == 'e' {
		sign := b[length+1]
		length++
		if sign == '-' || sign == '+' {
			length++
		}
		stated, n := digits(binary.LittleEndian.Uint64(b[length:]))
		if n == 0 {
			return 0, 0
		}
		length += int(n)
		if sign == '-' {
			stated = -stated
		}
		exponent += int(stated)
	}
	v, exact := scaled(mantissa, exponent)
	if !exact {
		return 0, 0
	}
	if b[0] == '-' {
		v = -v
	}
	return v, length
}

// scaled returns mantissa × 10^exponent, rounded once, if 128 bits are enough. Ten
// is five times two, and powers of two are exact.
func scaled(mantissa uint64, exponent int) (v float64, ok bool) {
	switch {
	case exponent >= len(powersOfFive), -exponent >= len(powersOfFive):
		return 0, false
	case exponent >= 0 || mantissa == 0:
		high, low := bits.Mul64(mantissa, powersOfFive[max(exponent, 0)])
		return float64(low) * twoTo(exponent), high == 0
	}
	// With both numbers shifted to the top, the quotient has 63 bits or 64. A
	// remainder sets the lowest bit, so that it cannot pass for a tie in rounding.
	five := powersOfFive[-exponent]
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(five)
	mantissa <<= up
	quotient, remainder := bits.Div64(mantissa>>1, mantissa<<63, five<<down)
	return float64(quotient|min(remainder, 1)) * twoTo(down-up-63+exponent), true
}

// twoTo returns 2 to the power n, which must be in the range of normal floats.
func twoTo(n int) float64 {
	const bias, mantissaBits = 1023, 52
	return math.Float64frombits(uint64(bias+n) << mantissaBits)
}

// Cell reads a cell that holds nothing but a number. It is fastest if the cell has
// capacity to spare.
func Cell(cell []byte, mark byte) (float64, bool) {
	if v, n := Short(cell[:cap(cell)], mark); n == len(cell) {
		return v, n > 0
	}
	if v, n := Long(cell[:cap(cell)], mark); n == len(cell) {
		return v, true
	}
	if mark != '.' {
		return 0, false
	}
	return Number(cell)
}
