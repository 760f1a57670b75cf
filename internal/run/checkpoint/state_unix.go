//go:build unix

package checkpoint

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// stateOf includes the time of the inode's last change, which even a copy that
// keeps the size and the modification time cannot keep.
func stateOf(path string) string {
	var info unix.Stat_t
	if err := unix.Stat(path, &info); err != nil {
		return err.Error()
	}
	return fmt.Sprint(info.Size, info.Mtim.Nano(), info.Ctim.Nano())
}
