package text

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// checkRow compares both forms of Row with strconv. The line is followed by
// spare bytes that could mislead them.
func checkRow(t *testing.T, s string, width, spare int) {
	var want []float64
	var wantBad string
	for _, w := range strings.FieldsFunc(s, func(c rune) bool { return c < 0x80 && isBlank(byte(c)) }) {
		v, ok := word([]byte(w))
		if !ok || len(want) == width {
			wantBad = w
			break
		}
		want = append(want, v)
	}
	line := slices.Clip([]byte(s + strings.Repeat("7 .", spare)[:spare]))[:len(s)]
	for _, row := range []func([]float64, []byte) (int, []byte){Row, rowPlain} {
		dst := make([]float64, width+1)
		n, bad := row(dst[:width], line)
		sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
		if !slices.EqualFunc(dst[:n], want, sameBits) || string(bad) != wantBad || dst[width] != 0 {
			t.Fatalf("%q gave %v and %q, want %v and %q", s, dst[:n], bad, want, wantBad)
		}
	}
}

func randomDecimal(random *rand.Rand) string {
	digits := func(n int) string { return strconv.FormatInt(1e12+random.Int64N(1e12), 10)[1 : 1+n] }
	s := "-"[:random.IntN(2)] + digits(1+random.IntN(1+random.IntN(10)))
	if random.IntN(5) > 0 {
		s += "." + digits(random.IntN(11))
	}
	return s
}

func TestRowsOfEveryWidthAreExactlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 10_000 {
		words := make([]string, i%70)
		for k := range words {
			if words[k] = randomDecimal(random); random.IntN(30) == 0 {
				words[k] = []string{"NaN", "-0", "1.5e-05", ".5", "-.5", "+1"}[random.IntN(6)]
			}
		}
		checkRow(t, strings.Join(words, " "), len(words), 124+random.IntN(20))
	}
}

func TestRowWithOneWrongByte(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	const wrong = "..--   e+/:\t\x00\x1d\x1e\xb0"
	for range 50_000 {
		words := make([]string, 8+random.IntN(4))
		for k := range words {
			words[k] = randomDecimal(random)
		}
		line := []byte(strings.Join(words, " "))
		line[random.IntN(len(line))] = wrong[random.IntN(len(wrong))]
		checkRow(t, string(line), 1+bytes.Count(line, []byte(" ")), 128)
	}
}

func TestRowOfTooManyWords(t *testing.T) {
	for count := range 300 {
		checkRow(t, strings.Repeat(" ", count)+"1", 64, 128)
		checkRow(t, strings.Repeat("1 ", count)+"1", 64, 128)
		checkRow(t, strings.Repeat(" ", count)+"1", count+1, 128)
	}
}

func BenchmarkRow(b *testing.B) {
	random := rand.New(rand.NewPCG(7, 8))
	lines, dst := make([][]byte, 1000), make([]float64, 54)
	for i := range lines {
		lines[i] = append(make([]byte, 0, 1000), '0')
		for range len(dst) - 1 {
			lines[i] = strconv.AppendFloat(append(lines[i], ' '), 10*random.NormFloat64(), 'g', 6, 64)
		}
	}
	for i := 0; b.Loop(); i++ {
		Row(dst, lines[i%len(lines)])
	}
}
