//go:build !amd64 || purego

package bananatree

func countFiniteFast(values []float64) int { return countFinite(values) }

func findTurnsFast(index []int32, values []float64, first int) int {
	return findTurns(index, values, first)
}

func (w *sweep) advanceFast(places []int32, keys, values []float64) { w.advance(places, keys, values) }
