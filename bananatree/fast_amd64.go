//go:build !purego

package bananatree

import "golang.org/x/sys/cpu"

// Each function here gives what its plain twin gives, the one without "Fast" in
// its name. It hands the assembly the bulk of the work, and the twin the rest.

func countFiniteFast(values []float64) (n int) {
	if cpu.X86.HasAVX2 {
		n = countFiniteAVX2(values)
	}
	return n + countFinite(values[n:])
}

func findTurnsFast(index []int32, values []float64, first int) (n int) {
	if bulk := (len(values) - 2) &^ 7; cpu.X86.HasAVX2 && bulk > 0 {
		n = findTurnsAVX2(index[:bulk], values[:bulk+2], first, &setBits)
		values, first = values[bulk:], first+bulk
	}
	return n + findTurns(index[n:], values, first)
}

func (w *sweep) advanceFast(places []int32, keys, values []float64) {
	if !cpu.X86.HasAVX2 || w.stream != nil && !w.stream.isSimple(keys) {
		w.advance(places, keys, values)
		return
	}
	valleys := 1 + advanceAVX2(w, places, keys, values)
	if w.nodes == nil {
		w.pairs = w.pairs[:len(w.pairs)+len(w.stack)+len(places)/2-valleys]
	}
	w.stack, w.next = w.stack[:valleys], w.next+ref(len(places))
}

// setBits lists, for each byte, the places of its set bits.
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

// countFiniteAVX2 counts in sixteens.
//
//go:noescape
func countFiniteAVX2(values []float64) int

// findTurnsAVX2 needs two more values than index has room, which is a multiple of 8.
//
//go:noescape
func findTurnsAVX2(index []int32, values []float64, first int, setBits *[256][8]uint8) int

// advanceAVX2 takes at least one maximum, and returns the place of the open valley.
// It leaves w.next and the lengths of the slices to its caller.
//
//go:noescape
func advanceAVX2(w *sweep, places []int32, keys, values []float64) int
