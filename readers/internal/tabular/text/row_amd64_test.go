//go:build !purego

package text

import "testing"

func TestRowWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestRowsOfEveryWidthAreExactlyRounded(t)
	TestRowWithOneWrongByte(t)
	TestRowOfTooManyWords(t)
	TestVectorsTakePlainDecimals(t)
}

// The tests of Row would also pass if the vectors refused everything.
func TestVectorsTakePlainDecimals(t *testing.T) {
	const s = "-0 5. 1234567.12345678 -0.00429727 NaN 0.000429727 -123456 12345678 3"
	line, dst := append(make([]byte, 0, len(s)+reach), s...), make([]float64, 9)
	if vectorRow(dst, line) != hasAVX2 {
		t.Fatal("the line is refused")
	}
	if !hasAVX2 {
		return
	}
	var at starts
	at[1+split(&at, line)] = uint16(len(line) + 1)
	if left := decimals(dst, line, &at); left != 0b10110000 {
		t.Errorf("the words %b are left to strconv", left)
	}
}
