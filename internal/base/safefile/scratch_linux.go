package safefile

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// withoutName removes the name of an open file, and returns a Scratch whose path leads
// to a second descriptor of the file. It returns nil if there is no such path.
func withoutName(file *os.File) *Scratch {
	descriptor, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	s := &Scratch{Path: fmt.Sprint("/proc/self/fd/", descriptor), remove: func() error { return unix.Close(descriptor) }}
	if _, err := os.Stat(s.Path); err != nil || os.Remove(file.Name()) != nil {
		_ = s.Remove() // The file keeps its name, and is removed by that.
		return nil
	}
	return s
}
