// Package folder guards a result folder. It ensures that one process at a time writes
// the folder, that none of the user's files is overwritten, and that all the tables
// in the folder come from the same run.
package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats"
)

// Inside a result folder, work in progress lives under these names.
const (
	unfinishedDir  = ".unfinished"
	lockFile       = "lock"
	stageDir       = "stage"
	earlierDir     = "earlier"
	checkpointsDir = "checkpoints"
)

// A Folder is a result folder that this process alone may write.
type Folder struct {
	dir     string
	lock    *safefile.Lock
	created []string // the folders that Claim made, the deepest first

	// Every change to the files during a replacement goes through change, so that tests
	// can make any of them fail.
	change func(do func() error) error
}

// Claim makes the folder dir if needed, and locks it until [Folder.Release]. If a run
// was killed while it replaced the result, Claim restores the earlier result.
func Claim(dir string) (*Folder, error) {
	f := &Folder{dir: dir, created: missingFolders(dir)}
	f.change = func(do func() error) error { return do() }
	lock, err := safefile.TryLock(f.private(lockFile))
	if err != nil {
		return nil, fmt.Errorf("cannot write results to %s: %w", dir, lockCause(err))
	}
	f.lock = lock
	if err := cmp.Or(f.undo(), os.RemoveAll(f.Stage())); err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

// missingFolders returns dir and its parents as far as they do not exist, the deepest first.
func missingFolders(dir string) []string {
	var missing []string
	for path := filepath.Clean(dir); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = append(missing, path)
	}
	return missing
}

// lockCause returns the cause of a failure to lock a folder, in the user's terms.
func lockCause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err // The path of the lock file means nothing to the user.
	}
	if errors.Is(err, safefile.ErrLocked) {
		return plain.Errorf("another run is writing there; wait for it, or choose another {out}")
	}
	return err
}

// private returns the path of a file or folder among the work in progress.
func (f *Folder) private(name string) string { return filepath.Join(f.dir, unfinishedDir, name) }

// Dir returns the folder's path.
func (f *Folder) Dir() string { return f.dir }

// Stage returns the folder in which to write the new result.
func (f *Folder) Stage() string { return f.private(stageDir) }

// Checkpoints returns the folder that keeps the work of unfinished runs.
func (f *Folder) Checkpoints() string { return f.private(checkpointsDir) }

// Unfinished reports whether a run has begun in dir and not ended.
func Unfinished(dir string) bool {
	entries, _ := os.ReadDir(filepath.Join(dir, unfinishedDir, checkpointsDir)) // The folder is usually absent.
	return len(entries) > 0
}

// Put stages a file that is not a table, given its path with slashes. Put does not
// sync the file, because such files are many, small and easy to make again.
func (f *Folder) Put(name string, data []byte) error {
	path := filepath.Join(f.Stage(), name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// CheckFree returns an error if publishing the given tables, and the files that
// isCompanion accepts, would replace a file that this program did not write.
func (f *Folder) CheckFree(tables []stats.Table, isCompanion func(name string) bool) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	present := filesIn(f.dir)
	hasResult := slices.ContainsFunc(present, f.isOurTable)
	for _, name := range present {
		foreignTable := slices.Contains(names, name) && !f.isOurTable(name)
		foreignCompanion := isCompanion(name) && !hasResult
		if foreignTable || foreignCompanion {
			return inTheWay(filepath.Join(f.dir, name))
		}
	}
	return f.checkKinds(names)
}

// checkKinds returns an error if there is a folder at the path of one of the named
// files, or a file at the path of its folder.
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
	return plain.Errorf("%s is not part of an earlier result, and would be overwritten; move it, or choose another {out}", path)
}

// isOurTable reports whether the named file is a result table that this program
// wrote.
func (f *Folder) isOurTable(name string) bool {
	named := slices.ContainsFunc(stats.Tables(), func(t stats.Table) bool { return t.Name == name })
	return named && stats.IsTable(filepath.Join(f.dir, name))
}

// filesIn returns the paths, with slashes, of the files in dir and in its direct
// subfolders. A result goes no deeper than that. A folder that cannot be read counts
// as empty.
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

// Release unlocks the folder, and removes the work in progress except for
// checkpoints. It also removes the folders that Claim made, if they are empty. It
// ignores errors, because whatever is left behind is harmless.
func (f *Folder) Release() {
	os.RemoveAll(f.Stage())
	os.Remove(f.Checkpoints())
	f.lock.Remove()
	os.Remove(f.private(""))
	for _, dir := range f.created {
		os.Remove(dir)
	}
}
