//go:build linux || darwin

package download

import "golang.org/x/sys/unix"

func freeSpace(dir string) (bytes int64, known bool) {
	var disk unix.Statfs_t
	if unix.Statfs(dir, &disk) != nil || disk.Blocks == 0 { // some network file systems report nothing
		return 0, false
	}
	return int64(min(float64(disk.Bavail)*float64(disk.Bsize), 1<<62)), true
}
