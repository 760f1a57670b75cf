//go:build !amd64 || purego

package text

const hasVectors = false

func runVectors(dst []float64, line []byte) (n, length int) { return runPlain(dst, line) }
