//go:build !linux && !darwin

package experiment

import "time"

// threadTime returns 0, as this system has no fine clock of a thread's time.
func threadTime() time.Duration { return 0 }
