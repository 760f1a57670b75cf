//go:build unix

package checkpoint

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// stateOf returns a text that changes when the file does. It includes the inode's
// change time, which changes even if a copy preserves the size and the modification
// time.
func stateOf(path string) string {
	var info unix.Stat_t
	if err := unix.Stat(path, &info); err != nil {
		return err.Error()
	}
	return fmt.Sprint(info.Size, info.Mtim.Nano(), info.Ctim.Nano())
}
