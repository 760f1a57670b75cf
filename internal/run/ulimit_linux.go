package run

import (
	"fmt"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// fromUlimit returns what `ulimit -v` leaves of the address space, of which Go
// reserves over a gigabyte as it starts. It looks once, before the heap has grown.
var fromUlimit = sync.OnceValues(func() (uint64, error) {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil {
		return 0, err
	}
	var pages uint64
	text, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(text), &pages)
	}
	// The heap takes addresses in steps of 64 MiB, and never gives them back.
	left := limit.Cur - min(limit.Cur, pages*uint64(os.Getpagesize()))
	return max(left/4*3, 32<<20), err
})
