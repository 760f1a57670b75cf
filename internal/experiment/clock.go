package experiment

import (
	"runtime"
	"time"
)

// measureTime returns how many seconds an operation takes, or null if that is
// below the clock's resolution.
//
// On a busy machine a long rebuild waits for the processor and a short update
// does not, which would flatter the speed-up. So the time is capped by the
// thread's processor time. That clock is slower to read, and stays outside.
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

// keepThread ties the goroutine to the thread whose time is read, until the
// returned function is called.
func keepThread() (release func()) {
	runtime.LockOSThread()
	return runtime.UnlockOSThread
}
