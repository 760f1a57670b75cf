package text

import "math"

// Row reads the blank-separated numbers of a line into dst, and returns their count.
// If it stops at a word that is neither a number nor NaN, or for which dst has no
// room, it also returns that word. Row is fastest if the line has exactly len(dst)
// numbers between single spaces, and a little capacity to spare.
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
		dst[n] = v
		n++
		at = end
	}
	return n, nil
}

// word reads a number or NaN.
func word(b []byte) (float64, bool) {
	if string(b) == "NaN" || string(b) == "nan" {
		return math.NaN(), true
	}
	return Number(b)
}

// isBlank counts the end-of-file mark of DOS as a blank.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == 0x1a }
