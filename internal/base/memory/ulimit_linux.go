package memory

import (
	"fmt"
	"os"
	"sync"

	"golang.org/x/sys/unix"
)

// minUnderUlimit is enough for a run on short series, which is then worth trying.
const minUnderUlimit = 32 * MiB

// fromUlimit returns what `ulimit -v` leaves of the address space, of which Go
// reserves over a gigabyte as it starts. It looks only once, before the heap has grown.
var fromUlimit = sync.OnceValues(func() (uint64, error) {
	var limit unix.Rlimit
	if err := unix.Getrlimit(unix.RLIMIT_AS, &limit); err != nil {
		return 0, err
	}
	text, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var pages uint64
	if _, err := fmt.Sscan(string(text), &pages); err != nil {
		return 0, err
	}
	left := limit.Cur - min(limit.Cur, pages*uint64(os.Getpagesize()))

	// The heap takes addresses in steps of 64 MiB and never gives them back, so a
	// quarter of the space is not counted on.
	return max(left-left/4, minUnderUlimit), nil
})
