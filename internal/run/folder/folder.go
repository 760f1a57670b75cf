// Package folder guards a result folder. One process at a time writes it, no file
// of the user's is overwritten, and the tables in it are always those of one run.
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
	created []string // folders that the claim made, the deepest first

	// change makes each change to the files while a result is replaced. Tests make it fail.
	change func(do func() error) error
}

// Claim makes the folder dir if need be, and locks it until [Folder.Release]. If
// a run was killed as it replaced the result, Claim puts the earlier one back.
func Claim(dir string) (*Folder, error) {
	f := &Folder{dir: dir, change: func(do func() error) error { return do() }}
	for path := filepath.Clean(dir); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		f.created = append(f.created, path)
	}
	var err error
	if f.lock, err = safefile.TryLock(f.private(lockFile)); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			err = e.Err
		} else if errors.Is(err, safefile.ErrLocked) {
			err = plain.Errorf("another run is writing there; wait for it, or choose another {out}")
		}
		return nil, fmt.Errorf("cannot write results to %s: %w", dir, err)
	}
	if err := cmp.Or(f.undo(), os.RemoveAll(f.Stage())); err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

func (f *Folder) private(name string) string { return filepath.Join(f.dir, unfinishedDir, name) }

// Dir returns the folder's path.
func (f *Folder) Dir() string { return f.dir }

// Stage returns the folder in which to write the new result.
func (f *Folder) Stage() string { return f.private(stageDir) }

// Checkpoints returns the folder that keeps the work of unfinished runs.
func (f *Folder) Checkpoints() string { return f.private(checkpointsDir) }

// Unfinished reports whether a run has begun in dir and not ended.
func Unfinished(dir string) bool {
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

// CheckFree returns an error if publishing the given tables, and the files that
// isCompanion accepts, would replace a file that this program did not write.
func (f *Folder) CheckFree(tables []stats.Table, isCompanion func(name string) bool) error {
	var names []string
	for _, t := range tables {
		names = append(names, t.Name)
	}
	present := filesIn(f.dir)
	earlier := slices.ContainsFunc(present, f.isOurTable)
	for _, name := range present {
		if slices.Contains(names, name) && !f.isOurTable(name) || isCompanion(name) && !earlier {
			return inTheWay(filepath.Join(f.dir, name))
		}
	}
	return f.checkKinds(names)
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
	return plain.Errorf("%s is not part of an earlier result, and would be overwritten; move it, or choose another {out}", path)
}

func (f *Folder) isOurTable(name string) bool {
	named := slices.ContainsFunc(stats.Tables(), func(t stats.Table) bool { return t.Name == name })
	return named && stats.IsTable(filepath.Join(f.dir, name))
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
	f.lock.Remove()
	os.Remove(f.private(""))
	for _, dir := range f.created {
		os.Remove(dir)
	}
}
