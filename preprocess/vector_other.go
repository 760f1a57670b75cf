//go:build !amd64 || purego

package preprocess

func vectorFillInt32(*filler, []int32) (done int)     { return 0 }
func vectorFillFloat32(*filler, []float32) (done int) { return 0 }
func vectorFillFloat64(*filler, []float64) (done int) { return 0 }

func upToFloat32(block []float32, limit float32) uint64 { return upToPlain(block, limit) }
func upToFloat64(block []float64, limit float64) uint64 { return upToPlain(block, limit) }

func shortDecimals(samples []float64) bool { return shortDecimalsPlain(samples) }

func wholeWhenScaled(samples []float32, scale float32) bool {
	return wholeWhenScaledPlain(samples, scale)
}
