//go:build !purego

package text

import "testing"

// The tests of Row would also pass if the vectors refused everything.
func TestVectorsTakePlainDecimals(t *testing.T) {
	const s = "-0 5. 1234567.12345678 -0.00429727 NaN 0.000429727 -123456 12345678 3"
	line, dst := append(make([]byte, 0, 200), s...), make([]float64, 9)
	if vectorRow(dst, line) != hasVectors {
		t.Fatal("the line is refused")
	}
	if !hasVectors {
		return
	}
	var at starts
	at[1+splitAVX2(&at, &line[0], len(line))] = uint16(len(line) + 1)
	if left := decimalsAVX2(&dst[0], len(dst), &line[0], &at); left != 0b10110000 {
		t.Errorf("the words %b are left to strconv", left)
	}
}
