package experiment

import (
	"runtime"
	"time"
)

// measureTime returns how many seconds an operation takes, or null if the time is
// below the clock's resolution.
//
// On a busy machine, a long rebuild has to wait for the processor and a short update
// does not, which would inflate the speed-up. So the time is capped by the processor
// time of the thread. That clock is slow to read, so it is read outside the timed
// interval.
func measureTime(operation func() error) (float64, error) {
	before := threadTime()
	start := time.Now()
	err := operation()
	elapsed := time.Since(start)
	if used := threadTime() - before; used > 0 {
		elapsed = min(elapsed, used)
	}
	if elapsed <= 0 {
		return null, err
	}
	return elapsed.Seconds(), err
}

// lockThread ties the goroutine to its thread until the returned function is called,
// so that [threadTime] keeps measuring the same thread.
func lockThread() (unlock func()) {
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
