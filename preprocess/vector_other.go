//go:build !amd64 || purego

package preprocess

func vectorFillInt32(*filler, []int32) (done int)     { return 0 }
func vectorFillFloat32(*filler, []float32) (done int) { return 0 }

func below(block []float32, limit float32) uint64 { return belowPlain(block, limit) }

func wholeWhenScaled(samples []float32, scale float32) bool {
	return wholeWhenScaledPlain(samples, scale)
}
