//go:build !purego

package preprocess

import "golang.org/x/sys/cpu"

// Each function here gives the same result as its plain twin, such as upToPlain or
// fillFloats. The assembly does the bulk of the work, and the twin does the rest.

// lanes is how many elements the vector routines take at a time.
const lanes = 8

// inVectors returns how many of n elements the vector routines take.
func inVectors(n int) int {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasBMI1 {
		return 0
	}
	return n &^ (lanes - 1)
}

func vectorFillInt32(f *filler, samples []int32) (done int) {
	return vectorFill(fillInt32AVX2, f, samples)
}

func vectorFillFloat32(f *filler, samples []float32) (done int) {
	return vectorFill(fillFloat32AVX2, f, samples)
}

func vectorFillFloat64(f *filler, samples []float64) (done int) {
	return vectorFill(fillFloat64AVX2, f, samples)
}

// vectorFill runs routine on as many items of f as it can take, and returns their number.
func vectorFill[T any](routine func(*filler, *T, int), f *filler, samples []T) (done int) {
	done = inVectors(len(f.index))
	if done > 0 {
		routine(f, &samples[0], done)
	}
	return done
}

func upToFloat32(block []float32, limit float32) uint64 {
	if inVectors(len(block)) == blockSize {
		return upToFloat32AVX2(&block[0], limit)
	}
	return upToPlain(block, limit)
}

func upToFloat64(block []float64, limit float64) uint64 {
	if inVectors(len(block)) == blockSize {
		return upToFloat64AVX2(&block[0], limit)
	}
	return upToPlain(block, limit)
}

func shortDecimals(samples []float64) bool {
	n := inVectors(len(samples))
	return (n == 0 || shortDecimalsAVX2(&samples[0], n)) && shortDecimalsPlain(samples[n:])
}

func wholeWhenScaled(samples []float32, scale float32) bool {
	n := inVectors(len(samples))
	return (n == 0 || wholeWhenScaledAVX2(&samples[0], n, scale)) && wholeWhenScaledPlain(samples[n:], scale)
}

//go:noescape
func fillInt32AVX2(f *filler, samples *int32, n int)

//go:noescape
func fillFloat32AVX2(f *filler, samples *float32, n int)

//go:noescape
func fillFloat64AVX2(f *filler, samples *float64, n int)

//go:noescape
func upToFloat32AVX2(block *float32, limit float32) uint64

//go:noescape
func upToFloat64AVX2(block *float64, limit float64) uint64

//go:noescape
func shortDecimalsAVX2(samples *float64, n int) bool

//go:noescape
func wholeWhenScaledAVX2(samples *float32, n int, scale float32) bool
