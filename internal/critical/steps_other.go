//go:build !amd64 || purego

package critical

func vectorInt32() vectorSteps[int32]     { return nil }
func vectorFloat32() vectorSteps[float32] { return nil }
func vectorFloat64() vectorSteps[float64] { return nil }
