//go:build !purego

package preprocess

import "golang.org/x/sys/cpu"

// inVectors returns how many of n elements of 32 bits the vector routines take.
func inVectors(n int) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return n &^ 7
}

func vectorFillInt32(f *filler, samples []int32) (done int) {
	if done = inVectors(len(f.index)); done > 0 {
		fillInt32AVX2(f, &samples[0], done)
	}
	return done
}

func vectorFillFloat32(f *filler, samples []float32) (done int) {
	if done = inVectors(len(f.index)); done > 0 {
		fillFloat32AVX2(f, &samples[0], done)
	}
	return done
}

func below(block []float32, limit float32) uint64 {
	if inVectors(len(block)) == 64 {
		return belowAVX2((*[64]float32)(block), limit)
	}
	return belowPlain(block, limit)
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
func belowAVX2(block *[64]float32, limit float32) uint64

//go:noescape
func wholeWhenScaledAVX2(samples *float32, n int, scale float32) bool
