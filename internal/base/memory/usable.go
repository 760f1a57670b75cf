package memory

import (
	"cmp"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// MiB is the number of bytes in a mebibyte.
const MiB = 1 << 20

// assumedUsable serves on a system that tells nothing about its memory. Nearly every
// computer has at least this much.
const assumedUsable = 4096 * MiB

// Usable returns how many bytes the process may use. That is the smallest of the
// machine's memory, GOMEMLIMIT, and the limits of its container, shell and Slurm job.
func Usable() int64 {
	usable := uint64(debug.SetMemoryLimit(-1)) // A negative argument only reads the limit.
	for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup, fromUlimit, fromSlurm} {
		if limit, err := source(); err == nil && limit > 0 {
			usable = min(usable, limit)
		}
	}
	if usable == math.MaxInt64 {
		return assumedUsable
	}
	return int64(usable)
}

// overhead allows for all that a budget does not count, such as the buffers of the tables.
const overhead = 64 * MiB

// LimitHeap makes the garbage collector work harder as the heap nears the given budget or
// the limit of the process. It returns a function that restores the previous setting.
func LimitHeap(budget int64) (restore func()) {
	// A tenth of the usable memory is left for what the Go runtime does not manage.
	usable := Usable()
	previous := debug.SetMemoryLimit(min(usable-usable/10, budget+overhead))
	return func() { debug.SetMemoryLimit(previous) }
}

// fromSlurm returns the job's allocation, which some clusters enforce without a cgroup.
// Slurm counts in mebibytes, and 0 stands for the whole node.
func fromSlurm() (uint64, error) {
	if perNode := numberIn("SLURM_MEM_PER_NODE"); perNode > 0 {
		return perNode * MiB, nil
	}
	cpus := cmp.Or(numberIn("SLURM_CPUS_PER_TASK"), numberIn("SLURM_CPUS_ON_NODE"), uint64(runtime.GOMAXPROCS(0)))
	return numberIn("SLURM_MEM_PER_CPU") * cpus * MiB, nil
}

// numberIn returns the value of an environment variable, or 0 if it is not a number.
func numberIn(variable string) uint64 {
	n, _ := strconv.ParseUint(os.Getenv(variable), 10, 32)
	return n
}
