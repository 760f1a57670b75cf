//go:build !amd64 || purego

package preprocess

func positions(to *[blockSize]int32, base int32, mask uint64) { positionsPlain(to, base, mask) }

func vectorInt32() vectorSteps[int32]     { return nil }
func vectorFloat32() vectorSteps[float32] { return nil }
func vectorFloat64() vectorSteps[float64] { return nil }
