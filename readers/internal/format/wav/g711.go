package wav

// The 16-bit values of the codes of ITU-T G.711. A code is a sign bit, three
// bits of exponent and four of mantissa, stored with some bits inverted.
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

// companding tabulates a law from its values for a clear sign bit.
func companding(inverted byte, value func(exponent, mantissa int32) int32) (table [256]int32) {
	for code := range int32(128) {
		v := value(code>>4, code&15)
		table[byte(code)^inverted], table[byte(code|0x80)^inverted] = v, -v
	}
	return table
}
