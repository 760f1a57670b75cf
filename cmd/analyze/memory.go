package main

import (
	"math"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// restrainHeap makes the collector work harder near the limit of the process,
// which Go does not know of, until the function that it returns is called.
func restrainHeap() (restore func()) {
	before := debug.SetMemoryLimit(usableMemory() / 10 * 9)
	return func() { debug.SetMemoryLimit(before) }
}

// usableMemory returns how many bytes the process may use: the least of the
// machine's memory, its container's or job's limit, and GOMEMLIMIT.
func usableMemory() int64 {
	usable := uint64(debug.SetMemoryLimit(-1)) // only reads it
	for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if limit, err := source(); err == nil && limit > 0 {
			usable = min(usable, limit)
		}
	}
	if usable == math.MaxInt64 {
		return 4 << 30 // nothing is known
	}
	return int64(usable)
}
