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

// advanceFast does not take the right hook, so end is at most that.
func (w *sweep) advanceFast(f *layout, end int) {
	if !cpu.X86.HasAVX2 || w.next+1 >= end {
		w.advance(f, end)
		return
	}
	stack := w.room(end)
	open := advanceAVX2(w, f.links, f.index, f.values, end)
	w.stack = stack[:open+1]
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

// advanceAVX2 takes at least one maximum, and returns the place of the open
// valley. It leaves the length of the stack to its caller.
//
//go:noescape
func advanceAVX2(w *sweep, nodes []links, index []int32, values []float64, end int) int
