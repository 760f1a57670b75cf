//go:build !linux && !darwin

package experiment

import "time"

// threadTime returns 0, because this system has no precise clock of a thread's time.
func threadTime() time.Duration { return 0 }
