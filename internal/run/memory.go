package run

import (
	"context"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
	"golang.org/x/sync/semaphore"
)

// UsableMemory returns how many bytes the process may use: the least of the
// machine's memory, GOMEMLIMIT, and the limits of its container, shell and Slurm job.
func UsableMemory() int64 {
	usable := uint64(debug.SetMemoryLimit(-1)) // only reads it
	for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup, fromUlimit, fromSlurm} {
		if limit, err := source(); err == nil && limit > 0 {
			usable = min(usable, limit)
		}
	}
	if usable == math.MaxInt64 {
		return 4 << 30 // nothing is known
	}
	return int64(usable)
}

// fromSlurm reads the allocation, which some clusters enforce without a cgroup.
// Slurm counts in mebibytes, and 0 stands for the whole node.
func fromSlurm() (uint64, error) {
	number := func(variable string) uint64 {
		n, _ := strconv.ParseUint(os.Getenv(variable), 10, 32) // 0 if it is not set
		return n
	}
	if perNode := number("SLURM_MEM_PER_NODE"); perNode > 0 {
		return perNode << 20, nil
	}
	for _, cpus := range []uint64{number("SLURM_CPUS_PER_TASK"), number("SLURM_CPUS_ON_NODE")} {
		if cpus > 0 {
			return number("SLURM_MEM_PER_CPU") * cpus << 20, nil
		}
	}
	return number("SLURM_MEM_PER_CPU") * uint64(runtime.GOMAXPROCS(0)) << 20, nil
}

// roundUp writes an amount that, given back as the budget, is enough.
func roundUp(bytes int64) string { return humanize.IBytes(uint64(bytes + bytes/10)) }

// A reservation is a part of the budget.
type reservation struct {
	from  *semaphore.Weighted
	bytes int64
}

// grow waits until the reservation is at least so large. It holds nothing while
// it waits, so no two wait for each other.
func (r *reservation) grow(ctx context.Context, bytes int64) error {
	if bytes <= r.bytes {
		return nil
	}
	r.release()
	if err := r.from.Acquire(ctx, bytes); err != nil {
		return err
	}
	r.bytes = bytes
	return nil
}

func (r *reservation) release() {
	r.from.Release(r.bytes)
	r.bytes = 0
}
