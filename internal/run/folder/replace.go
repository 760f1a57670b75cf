package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/safefile"
)

// A result has many files, and no system can rename them all at once. So a result is
// replaced in four steps. Before the last step, undo can go back from any point.
//
//  1. The earlier files are moved to .unfinished/earlier.
//  2. A list of the new files is written to the same folder.
//  3. The new files are moved into the result folder.
//  4. The folder .unfinished/earlier is moved into the stage, which Release removes.

// incomingList is the name of the list that step 2 writes.
const incomingList = ".incoming"

// Publish replaces the earlier result with the staged result, and then removes all
// checkpoints. The earlier result consists of its tables and the files that
// isCompanion accepts.
func (f *Folder) Publish(isCompanion func(name string) bool) error {
	stale := func(name string) bool { return isCompanion(name) || f.isOurTable(name) }
	if err := f.Replace(stale); err != nil {
		return err
	}
	return os.RemoveAll(f.Checkpoints())
}

// Replace removes the files that stale accepts, and puts the staged files in their
// place. If it fails, it restores the folder.
func (f *Folder) Replace(stale func(name string) bool) error {
	staged := filesIn(f.Stage())
	if err := f.checkKinds(staged); err != nil {
		return err
	}
	leaving := slices.DeleteFunc(filesIn(f.dir), func(name string) bool { return !stale(name) })
	err := f.swap(leaving, staged)
	if err == nil {
		return nil
	}
	if f.undo() != nil {
		return fmt.Errorf("replacing the result: %w\nthe earlier one is kept in %s, and the next run puts it back", err, f.private(earlierDir))
	}
	return fmt.Errorf("replacing the result: %w\nthe folder is unchanged; close any program that has its files open, and run this again", err)
}

// swap carries out the four steps of a replacement.
func (f *Folder) swap(leaving, staged []string) error {
	earlier := f.private(earlierDir)
	if err := f.move(leaving, f.dir, earlier); err != nil {
		return err
	}
	list := []byte(strings.Join(staged, "\n"))
	writeList := func() error { return safefile.WriteBytes(filepath.Join(earlier, incomingList), list) }
	if err := f.change(writeList); err != nil {
		return err
	}
	if err := f.move(staged, f.Stage(), f.dir); err != nil {
		return err
	}
	return f.change(func() error { return os.Rename(earlier, filepath.Join(f.Stage(), earlierDir)) })
}

// undo reverses the steps of an unfinished replacement, if there is one.
func (f *Folder) undo() error {
	earlier := f.private(earlierDir)
	if err := f.removeIncoming(filepath.Join(earlier, incomingList)); err != nil {
		return err
	}
	// A hidden file is the remainder of a list whose writing was interrupted.
	names := slices.DeleteFunc(filesIn(earlier), func(name string) bool { return name[0] == '.' })
	if err := f.move(names, earlier, f.dir); err != nil {
		return err
	}
	return f.change(func() error { return os.RemoveAll(earlier) })
}

// removeIncoming removes the new files that the list names, and then the list itself.
func (f *Folder) removeIncoming(listPath string) error {
	list, err := os.ReadFile(listPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	var paths []string
	for name := range strings.SplitSeq(string(list), "\n") {
		if filepath.IsLocal(name) {
			paths = append(paths, filepath.Join(f.dir, name))
		}
	}
	for _, path := range append(paths, listPath) {
		err := f.change(func() error { return os.Remove(path) })
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// move moves the named files from one folder to another, and removes the subfolders
// that become empty.
func (f *Folder) move(names []string, from, to string) error {
	for _, name := range names {
		source, target := filepath.Join(from, name), filepath.Join(to, name)
		if err := f.change(func() error { return os.MkdirAll(filepath.Dir(target), 0o777) }); err != nil {
			return err
		}
		if err := f.change(func() error { return os.Rename(source, target) }); err != nil {
			return err
		}
		if filepath.Dir(name) != "." {
			os.Remove(filepath.Dir(source)) // This succeeds only if the subfolder is empty.
		}
	}
	return nil
}
