package result

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/banana-tda/banana/internal/format"
)

// Inside a result folder, work in progress lives under these names.
const (
	unfinishedDir  = ".unfinished"
	lockFile       = "lock"
	stageDir       = "stage"
	checkpointsDir = "checkpoints"
)

// A Folder is a result folder that this process alone may write.
type Folder struct {
	dir     string
	owns    func(name string) bool
	lock    *flock.Flock
	created []string // folders that the claim made, the deepest first
}

// Claim makes the folder dir if need be, and locks it until [Folder.Release].
// The function owns tells which slash paths in a result, tables aside, are the
// program's to replace.
func Claim(dir string, owns func(name string) bool) (*Folder, error) {
	f := &Folder{dir: dir, owns: owns}
	for path := filepath.Clean(dir); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		f.created = append(f.created, path)
	}
	if err := f.acquire(); err != nil {
		return nil, err
	}
	if err := os.RemoveAll(f.Stage()); err != nil { // what a killed run left
		f.Release()
		return nil, err
	}
	return f, nil
}

// acquire takes the lock. A run that is just ending, here or in a sibling
// shard, can remove a file or an empty folder on the way, so it tries a few times.
func (f *Folder) acquire() (err error) {
	for range 10 {
		if err = f.tryLock(); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if err != nil {
		return fmt.Errorf("cannot write results to %s: %w", f.dir, err)
	}
	return nil
}

func (f *Folder) tryLock() error {
	path := filepath.Join(f.dir, unfinishedDir, lockFile)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f.lock = flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	switch locked, err := f.lock.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported):
		return nil // some cluster file systems have no locks
	case err != nil:
		return err
	case !locked:
		return errors.New("another run is writing there; wait for it, or choose another --out")
	}
	held, _ := f.lock.Stat() // nil is the same as no file
	if current, _ := os.Stat(path); !os.SameFile(held, current) {
		f.lock.Close()
		return fs.ErrNotExist
	}
	return nil
}

// Stage returns the folder in which to write the new result.
func (f *Folder) Stage() string { return filepath.Join(f.dir, unfinishedDir, stageDir) }

// Checkpoints returns the folder that keeps the work of unfinished runs.
func (f *Folder) Checkpoints() string { return filepath.Join(f.dir, unfinishedDir, checkpointsDir) }

// unfinished reports whether a run has begun in dir and not ended.
func unfinished(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, unfinishedDir, checkpointsDir)) // absent as a rule
	return len(entries) > 0
}

// Put stages a file that is no table, given its slash path. Such files are
// many, small and easily made again, so it does not wait for the disk.
func (f *Folder) Put(name string, data []byte) error {
	path := filepath.Join(f.Stage(), name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// CheckFree returns an error if publishing the given tables, with reports,
// would replace a file that this program did not write.
func (f *Folder) CheckFree(tables []string) error {
	earlier := slices.ContainsFunc(format.Tables(true, true), f.isOurTable)
	for _, name := range filesIn(f.dir) {
		if slices.Contains(tables, name) && !f.isOurTable(name) || f.owns(name) && !earlier {
			return inTheWay(filepath.Join(f.dir, name))
		}
	}
	return f.checkKinds(tables)
}

// checkKinds returns an error if a folder stands where one of the named files is
// to go, or a file where its folder is.
func (f *Folder) checkKinds(names []string) error {
	for _, name := range names {
		target := filepath.Join(f.dir, name)
		if info, err := os.Lstat(target); err == nil && info.IsDir() {
			return inTheWay(target)
		}
		if info, err := os.Stat(filepath.Dir(target)); err == nil && !info.IsDir() {
			return inTheWay(filepath.Dir(target))
		}
	}
	return nil
}

func inTheWay(path string) error {
	return fmt.Errorf("%s is not part of an earlier result, and would be overwritten; move it, or choose another --out", path)
}

func (f *Folder) isOurTable(name string) bool { return format.Ours(filepath.Join(f.dir, name)) }

// Publish moves the staged result into place, and removes what the earlier one
// had beyond it, along with all checkpoints.
func (f *Folder) Publish() error {
	tables := format.Tables(true, true)
	err := f.replace(func(name string) bool {
		return f.owns(name) || slices.Contains(tables, name) && f.isOurTable(name)
	})
	if err != nil {
		return err
	}
	return os.RemoveAll(f.Checkpoints())
}

// replace moves the staged files into place, and removes the others that are stale.
func (f *Folder) replace(stale func(name string) bool) error {
	staged := filesIn(f.Stage())
	if err := f.checkKinds(staged); err != nil { // while the earlier result is still whole
		return err
	}
	// Tables go first: they are the proof that the reports beside them are ours.
	for _, reports := range []bool{false, true} {
		for _, name := range staged {
			if f.owns(name) != reports {
				continue
			}
			target := filepath.Join(f.dir, name)
			if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
				return err
			}
			if err := os.Rename(filepath.Join(f.Stage(), name), target); err != nil {
				return err
			}
		}
	}
	for _, name := range filesIn(f.dir) {
		if slices.Contains(staged, name) || !stale(name) {
			continue
		}
		if err := os.Remove(filepath.Join(f.dir, name)); err != nil {
			return err
		}
		if inner := filepath.Dir(name); inner != "." {
			os.Remove(filepath.Join(f.dir, inner)) // succeeds only if it is now empty
		}
	}
	return nil
}

// filesIn returns the slash paths of the files in dir and in its folders, which
// is as deep as a result goes. A folder that cannot be read has none.
func filesIn(dir string) []string {
	var names []string
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !entry.IsDir() {
			names = append(names, entry.Name())
			continue
		}
		inner, _ := os.ReadDir(filepath.Join(dir, entry.Name()))
		for _, file := range inner {
			names = append(names, entry.Name()+"/"+file.Name())
		}
	}
	return names
}

// Release unlocks the folder, and removes all that is neither a result nor a
// checkpoint. Whatever it cannot remove is harmless.
func (f *Folder) Release() {
	os.RemoveAll(f.Stage())
	os.Remove(f.Checkpoints())
	// The lock's file goes while it is held, so that nobody locks it in vain.
	// Windows allows that only afterwards, and then only if nobody has it open.
	err := os.Remove(f.lock.Path())
	f.lock.Close()
	if err != nil {
		os.Remove(f.lock.Path())
	}
	os.Remove(filepath.Join(f.dir, unfinishedDir))
	for _, dir := range f.created {
		os.Remove(dir)
	}
}

// Refresh replaces the reports of the result in dir by files, which are keyed by
// slash path, and removes those others that owns calls the program's.
func Refresh(dir string, files map[string][]byte, owns func(name string) bool) error {
	f, err := Claim(dir, owns)
	if err != nil {
		return err
	}
	defer f.Release()
	for name, data := range files {
		if err := f.Put(name, data); err != nil {
			return err
		}
	}
	return f.replace(owns)
}
