//go:build !amd64 || purego

package text

func vectorRow([]float64, []byte) bool { return false }
