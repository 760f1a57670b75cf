package text

import "math"

// Row reads into dst the numbers of a line, which blanks separate, and returns
// their count. If it stopped at a word that is neither a number nor NaN, or is
// one too many, it returns that too. It is fastest if single spaces separate just
// enough numbers, and line has a little capacity to spare.
func Row(dst []float64, line []byte) (n int, bad []byte) {
	if vectorRow(dst, line) {
		return len(dst), nil
	}
	return rowPlain(dst, line)
}

func rowPlain(dst []float64, line []byte) (n int, bad []byte) {
	for at := 0; at < len(line); at++ {
		v, length := Short(line[at:cap(line)], '.')
		end := at + length
		ok := length > 0 && end < len(line) && isBlank(line[end])
		if !ok {
			for end = at; end < len(line) && !isBlank(line[end]); {
				end++
			}
			if end == at {
				continue
			}
			v, ok = word(line[at:end])
		}
		if !ok || n == len(dst) {
			return n, line[at:end]
		}
		dst[n], n, at = v, n+1, end
	}
	return n, nil
}

func word(b []byte) (float64, bool) {
	if string(b) == "NaN" || string(b) == "nan" {
		return math.NaN(), true
	}
	return Number(b)
}

// isBlank counts the end-of-file mark of DOS as a blank.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == 0x1a }
