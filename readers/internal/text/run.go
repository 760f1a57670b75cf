package text

// Run reads into dst the plain decimals that line starts with, each followed by
// one space, and returns their count and their length. It may stop at any
// number, which the caller then reads in another way. It is fastest if line has
// a little capacity to spare.
func Run(dst []float64, line []byte) (n, length int) {
	if hasVectors {
		return runVectors(dst, line)
	}
	return runPlain(dst, line)
}

func runPlain(dst []float64, line []byte) (n, length int) {
	ahead := line[:cap(line)]
	for ; n < len(dst); n++ {
		v, width := Short(ahead[length:], '.')
		if end := length + width; width == 0 || end >= len(line) || line[end] != ' ' {
			break
		}
		dst[n], length = v, length+width+1
	}
	return n, length
}
