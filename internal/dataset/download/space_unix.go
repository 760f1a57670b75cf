//go:build linux || darwin

package download

import "golang.org/x/sys/unix"

// freeSpace returns the number of bytes that this user can still write to the disk of
// dir.
func freeSpace(dir string) (bytes int64, known bool) {
	var disk unix.Statfs_t
	if unix.Statfs(dir, &disk) != nil || disk.Blocks == 0 { // Some network file systems report no size.
		return 0, false
	}
	return int64(min(float64(disk.Bavail)*float64(disk.Bsize), maxDiskBytes)), true
}
