package wav

// These tables give the 16-bit value of each code of ITU-T G.711, whose formulas they
// follow. A code has a sign bit, three bits of exponent and four bits of mantissa, and
// is stored with some bits inverted.
var (
	aLaw = companding(0x55, func(exponent, mantissa int32) int32 {
		if exponent == 0 {
			return -(16*mantissa + 8)
		}
		return -(16*mantissa + 264) << (exponent - 1)
	})
	muLaw = companding(0xFF, func(exponent, mantissa int32) int32 {
		return (8*mantissa+132)<<exponent - 132
	})
)

// companding returns the table of a companding law. The function value decodes a code
// whose sign bit is 0, and inverted has the bits that are inverted in a stored code.
func companding(inverted byte, value func(exponent, mantissa int32) int32) (table [256]int32) {
	for code := range int32(128) {
		v := value(code>>4, code&15)
		table[byte(code)^inverted] = v
		table[byte(code|0x80)^inverted] = -v
	}
	return table
}
