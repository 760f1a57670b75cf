package peaks

import "slices"

// blockSize is how many values of one layer of a pyramid make a value of the next. Most
// peaks are narrower than this, and the upper layers add only a fifteenth to the memory.
const blockSize = 16

// The directions of a search.
const (
	leftward  = -1
	rightward = +1
)

// A pyramid finds the nearest low value in logarithmic time. Its first layer is the
// series, and each further layer has the minima of the blocks of the layer before.
type pyramid [][]float64

func newPyramid(values []float64) pyramid {
	p := pyramid{values}
	for len(values) > blockSize {
		minima := make([]float64, 0, len(values)/blockSize+1)
		for block := range slices.Chunk(values, blockSize) {
			minima = append(minima, slices.Min(block))
		}
		p = append(p, minima)
		values = minima
	}
	return p
}

// firstAtMost returns the index of the first value that is no higher than a level, going
// from index i in one direction. There must be such a value.
func (p pyramid) firstAtMost(level float64, i, direction int) int {
	// Climb a layer whenever the search leaves a block.
	layer := 0
	for p[layer][i] > level {
		block := i / blockSize
		i += direction
		if i/blockSize != block {
			i /= blockSize
			layer++
		}
	}
	// Descend into the block that holds the value, entering it from the near side.
	for ; layer > 0; layer-- {
		i *= blockSize
		if direction == leftward {
			i += blockSize - 1
		}
		for p[layer-1][i] > level {
			i += direction
		}
	}
	return i
}
