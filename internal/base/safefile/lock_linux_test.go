package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func TestOneHolderAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "lock")
	for _, end := range []func(*Lock){(*Lock).Unlock, (*Lock).Remove} {
		lock, err := TryLock(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := TryLock(path); !errors.Is(err, ErrLocked) {
			t.Errorf("a second attempt gives %v", err)
		}
		end(lock)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file is still there")
	}
}

func TestFileSystemsWithoutLocks(t *testing.T) {
	for errno, goesOn := range map[syscall.Errno]bool{
		syscall.ENOSYS: true, syscall.ENOLCK: true, syscall.EOPNOTSUPP: true, 524: true, syscall.EIO: false,
	} {
		lock, err := tryLock(filepath.Join(t.TempDir(), "lock"), func(*flock.Flock) (bool, error) { return false, errno })
		if (err == nil) != goesOn {
			t.Errorf("%v gives %v", errno, err)
		} else if goesOn {
			lock.Remove()
		}
	}
}

// NFS locks only a file that is open for writing. The permissions of a link in
// /proc/self/fd show how its file was opened.
func TestLockIsOpenForWriting(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	lock, err := TryLock(path)
	if err != nil {
		t.Fatal(err)
	}
	defer lock.Unlock()
	links, _ := filepath.Glob("/proc/self/fd/*")
	for _, link := range links {
		target, _ := os.Readlink(link)
		if info, err := os.Lstat(link); err == nil && target == path && info.Mode()&0o200 != 0 {
			return
		}
	}
	t.Error("the file is not open for writing")
}
