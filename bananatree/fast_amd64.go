//go:build !purego

package bananatree

import "golang.org/x/sys/cpu"

// Each function here returns the same result as its plain twin, the function without
// "Fast" in its name. The assembly does the bulk of the work, and the twin the rest.

func countFiniteFast(values []float64) (n int) {
	if cpu.X86.HasAVX2 {
		n = countFiniteAVX2(values)
	}
	return n + countFinite(values[n:])
}

func findTurnsFast(index []int32, values []float64, first int) (n int) {
	const lanes = 8 // the assembly takes this many items at a time
	if bulk := (len(values) - 2) &^ (lanes - 1); cpu.X86.HasAVX2 && bulk > 0 {
		n = findTurnsAVX2(index[:bulk], values[:bulk+2], first, &setBits)
		values, first = values[bulk:], first+bulk
	}
	return n + findTurns(index[n:], values, first)
}

func (w *sweep) advanceFast(places []int32, keys, values []float64) {
	if !cpu.X86.HasAVX2 || !w.allowsFastPath(keys) {
		w.advance(places, keys, values)
		return
	}
	valleys := 1 + advanceAVX2(w, places, keys, values)
	if w.nodes == nil {
		merges := len(w.stack) + len(places)/2 - valleys // each merge has written a pair
		w.pairs = w.pairs[:len(w.pairs)+merges]
	}
	w.stack = w.stack[:valleys]
	w.next += ref(len(places))
}

// setBits lists, for each byte, the positions of its set bits.
var setBits = func() (table [256][8]uint8) {
	for b := range table {
		places := table[b][:0]
		for place := range uint8(8) {
			if b>>place&1 != 0 {
				places = append(places, place)
			}
		}
	}
	return table
}()

// countFiniteAVX2 is countFinite, rounded down to a multiple of 16.
//
//go:noescape
func countFiniteAVX2(values []float64) int

// findTurnsAVX2 is findTurns. The length of index must be a multiple of 8, and values
// must have two more elements than index.
//
//go:noescape
func findTurnsAVX2(index []int32, values []float64, first int, setBits *[256][8]uint8) int

// advanceAVX2 is the fast path of sweep.advance. It needs at least one maximum, and
// returns the index of the open valley in the stack. The caller must update w.next and
// the lengths of w.stack and w.pairs.
//
//go:noescape
func advanceAVX2(w *sweep, places []int32, keys, values []float64) int
