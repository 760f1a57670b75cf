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

// A result is many files, and no system renames them all at once. So it is
// replaced in four steps, and until the last, undo can go back from any point.
//
//  1. The earlier files move out, to .unfinished/earlier.
//  2. A list of the new files is put there too.
//  3. The new files move in.
//  4. That folder is renamed, and then removed.

const incomingList = ".incoming"

// Publish puts the staged result in place of the earlier one, which is its tables
// and the files that isCompanion accepts. It then removes all checkpoints.
func (f *Folder) Publish(isCompanion func(name string) bool) error {
	if err := f.Replace(func(name string) bool { return isCompanion(name) || f.isOurTable(name) }); err != nil {
		return err
	}
	return os.RemoveAll(f.Checkpoints())
}

// Replace puts the staged files in place of those that are stale. If it fails, the
// folder is as it was.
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
	return fmt.Errorf("replacing the result: %w\nthe folder is as it was; close any program that has its files open, and run this again", err)
}

func (f *Folder) swap(leaving, staged []string) error {
	earlier := f.private(earlierDir)
	if err := f.move(leaving, f.dir, earlier); err != nil {
		return err
	}
	list := []byte(strings.Join(staged, "\n"))
	if err := f.change(func() error { return safefile.WriteBytes(filepath.Join(earlier, incomingList), list) }); err != nil {
		return err
	}
	if err := f.move(staged, f.Stage(), f.dir); err != nil {
		return err
	}
	return f.change(func() error { return os.Rename(earlier, filepath.Join(f.Stage(), earlierDir)) })
}

// undo takes back whatever there is of a replacement.
func (f *Folder) undo() error {
	earlier := f.private(earlierDir)
	listPath := filepath.Join(earlier, incomingList)
	if list, err := os.ReadFile(listPath); err == nil {
		var paths []string
		for name := range strings.SplitSeq(string(list), "\n") {
			if filepath.IsLocal(name) {
				paths = append(paths, filepath.Join(f.dir, name))
			}
		}
		for _, path := range append(paths, listPath) {
			if err := f.change(func() error { return os.Remove(path) }); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	names := slices.DeleteFunc(filesIn(earlier), func(name string) bool { return name[0] == '.' }) // a list that was cut short
	if err := f.move(names, earlier, f.dir); err != nil {
		return err
	}
	return f.change(func() error { return os.RemoveAll(earlier) })
}

// move takes files from one folder to another, and removes the inner folders that
// this leaves empty.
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
			os.Remove(filepath.Dir(source)) // succeeds only if it is empty
		}
	}
	return nil
}
