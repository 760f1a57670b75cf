//go:build !purego

package preprocess

import "golang.org/x/sys/cpu"

// bytePositions lists, for each byte, the positions of its set bits.
var bytePositions = func() (table [256][8]uint8) {
	for b := range table {
		var list [blockSize]int32
		positionsPlain(&list, 0, uint64(b))
		for k := range table[b] {
			table[b][k] = uint8(list[k])
		}
	}
	return table
}()

// positions is positionsPlain, with vector instructions if the processor has them.
func positions(to *[blockSize]int32, base int32, mask uint64) {
	if cpu.X86.HasAVX2 {
		positionsAVX2(to, base, mask, &bytePositions)
	} else {
		positionsPlain(to, base, mask)
	}
}

//go:noescape
func positionsAVX2(to *[blockSize]int32, base int32, mask uint64, table *[256][8]uint8)

func vectorInt32() vectorSteps[int32]     { return withAVX2(stepsInt32) }
func vectorFloat32() vectorSteps[float32] { return withAVX2(stepsFloat32) }
func vectorFloat64() vectorSteps[float64] { return withAVX2(stepsFloat64) }

// withAVX2 returns routine, or nil if the processor cannot run it.
func withAVX2[T sample](routine vectorSteps[T]) vectorSteps[T] {
	if !cpu.X86.HasAVX2 {
		return nil
	}
	return routine
}

//go:noescape
func stepsInt32(block *[blockSize + 1]int32, marker int32) (up, down uint64, suspect bool)

//go:noescape
func stepsFloat32(block *[blockSize + 1]float32, marker float32) (up, down uint64, suspect bool)

//go:noescape
func stepsFloat64(block *[blockSize + 1]float64, marker float64) (up, down uint64, suspect bool)
