//go:build !linux && !darwin && !windows

package download

// freeSpace reports that the free space is unknown on this system.
func freeSpace(string) (bytes int64, known bool) { return 0, false }
