package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrLocked means that another process holds the lock.
var ErrLocked = errors.New("another process holds the lock")

// errNotSupported is ENOTSUPP, which Linux means to keep to itself, and which
// some cluster file systems let out.
const errNotSupported = syscall.Errno(524)

// A Lock keeps other processes out. It ends with its process, however that ends.
type Lock struct{ file *flock.Flock }

// TryLock locks the file at path, and makes it and its folder if need be. On a
// file system that has no locks, it succeeds without one.
func TryLock(path string) (*Lock, error) { return tryLock(path, (*flock.Flock).TryLock) }

func tryLock(path string, try func(*flock.Flock) (bool, error)) (lock *Lock, err error) {
	// A process that is just ending can remove the file, or an empty folder above it.
	for range 10 {
		if lock, err = tryOnce(path, try); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	return lock, err
}

func tryOnce(path string, try func(*flock.Flock) (bool, error)) (*Lock, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	// NFS gives an exclusive lock only on a file that is open for writing.
	file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := try(file)
	if errors.Is(err, fs.ErrPermission) { // another user's file in a shared folder
		file = flock.New(path, flock.SetPermissions(0o666))
		locked, err = try(file)
	}
	switch {
	case errors.Is(err, errors.ErrUnsupported), errors.Is(err, syscall.ENOLCK), errors.Is(err, errNotSupported):
		return &Lock{file}, nil
	case err != nil:
		return nil, err
	case !locked:
		return nil, ErrLocked
	}
	held, _ := file.Stat() // nil is the same as no file
	if current, _ := os.Stat(path); !os.SameFile(held, current) {
		file.Close()
		return nil, fs.ErrNotExist
	}
	return &Lock{file}, nil
}

// Unlock ends the lock, and leaves its file.
func (l *Lock) Unlock() { l.file.Close() }

// Remove ends the lock, and removes its file.
func (l *Lock) Remove() {
	// The file goes while it is held, so that nobody locks it in vain. Windows
	// allows that only afterwards, and then only if nobody has it open.
	err := os.Remove(l.file.Path())
	l.Unlock()
	if err != nil {
		os.Remove(l.file.Path())
	}
}
