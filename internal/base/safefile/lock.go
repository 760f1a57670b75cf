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

// errNotSupported is ENOTSUPP. Linux intends this code for use inside the kernel only,
// but some cluster file systems return it to programs.
const errNotSupported = syscall.Errno(524)

// maxLockAttempts limits how often locking starts over because another process has
// removed the file or its folder.
const maxLockAttempts = 10

// A Lock is an exclusive lock on a file. The system releases it when the process ends,
// even after a crash.
type Lock struct{ file *flock.Flock }

// TryLock locks the file at path without waiting, and creates the file and its folder if
// necessary. It returns [ErrLocked] if another process holds the lock. On a file system
// that does not support locks, it succeeds without locking.
func TryLock(path string) (*Lock, error) { return tryLock(path, (*flock.Flock).TryLock) }

// tryLock implements [TryLock]. The tests replace try to simulate other file systems.
func tryLock(path string, try func(*flock.Flock) (bool, error)) (lock *Lock, err error) {
	for range maxLockAttempts {
		lock, err = tryOnce(path, try)
		// A process that is just ending can remove the file, or an empty folder above it.
		lostRace := errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrExist)
		if !lostRace {
			break
		}
	}
	return lock, err
}

// lacksLocks reports whether err means that the file system does not support locks.
func lacksLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, errNotSupported)
}

// tryOnce makes one attempt to lock the file at path.
func tryOnce(path string, try func(*flock.Flock) (bool, error)) (*Lock, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	// NFS gives an exclusive lock only on a file that is open for writing.
	file := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := try(file)
	if errors.Is(err, fs.ErrPermission) {
		// The file may belong to another user of a shared folder, so open it for reading only.
		file = flock.New(path, flock.SetPermissions(0o666))
		locked, err = try(file)
	}
	switch {
	case lacksLocks(err):
		return &Lock{file}, nil
	case err != nil:
		return nil, err
	case !locked:
		return nil, ErrLocked
	}
	// The previous holder may have removed the file after it was opened here, and a lock
	// on a removed file keeps nobody out. After an error, SameFile gets nil and is false.
	held, _ := file.Stat()
	current, _ := os.Stat(path)
	if !os.SameFile(held, current) {
		file.Close()
		return nil, fs.ErrNotExist
	}
	return &Lock{file}, nil
}

// Unlock releases the lock, and leaves its file in place.
func (l *Lock) Unlock() { l.file.Close() }

// Remove releases the lock, and removes its file.
func (l *Lock) Remove() {
	// The file is removed while it is still locked, so that no other process locks a file
	// that is about to disappear. Windows allows the removal only after the file has been
	// closed by every process, so a failed removal is tried again.
	err := os.Remove(l.file.Path())
	l.Unlock()
	if err != nil {
		os.Remove(l.file.Path())
	}
}
