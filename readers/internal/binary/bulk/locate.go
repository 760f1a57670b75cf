package bulk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Locate returns the path of a file that the header at headerPath refers to by name.
// It looks only in and below the header's folder, so that a header cannot make the
// program read other files.
func Locate(headerPath, name string) (string, error) {
	if name == "-" {
		return "", problem.Errorf(recording.Unsupported, "samples on standard input are not supported")
	}
	spellings := filename.Spellings(name)
	for _, candidate := range spellings {
		if !filepath.IsLocal(candidate) {
			continue
		}
		found := filepath.Join(filepath.Dir(headerPath), candidate)
		info, err := os.Lstat(found)
		switch {
		case errors.Is(err, fs.ErrPermission):
			return "", err
		case err != nil:
			continue
		case info.Mode().IsRegular() && !strings.Contains(candidate, "/"):
			return found, nil // No link can be involved.
		}
		return found, checkInsideRecord(headerPath, found)
	}
	if !filepath.IsLocal(spellings[0]) {
		return "", errOutside()
	}
	return "", problem.Errorf(recording.Unreadable, "%w", fs.ErrNotExist)
}

// checkInsideRecord returns an error if symbolic links lead from file to a place
// outside the record's folder. If the header is itself a link, the folder of its
// target counts too. So does the store of git-annex or DataLad, which keep every
// file of a repository as a link into that store.
func checkInsideRecord(headerPath, file string) error {
	target, err := resolve(file)
	if err != nil {
		return err
	}
	folder, err := resolve(filepath.Dir(headerPath))
	if err != nil {
		return err
	}
	header, err := resolve(headerPath)
	if err != nil {
		return err
	}
	repository, _, annexed := strings.Cut(target, filepath.FromSlash("/.git/annex/objects/"))
	if annexed && within(repository, folder) {
		return nil
	}
	if within(folder, target) || within(filepath.Dir(header), target) {
		return nil
	}
	return errOutside()
}

// resolve returns an absolute path without symbolic links.
func resolve(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

// within reports whether the path name is in or below the folder root.
func within(root, name string) bool {
	rel, err := filepath.Rel(root, name)
	return err == nil && filepath.IsLocal(rel)
}

func errOutside() error {
	return problem.Errorf(recording.Unsupported, "it lies outside the record's folder; put it beside the header")
}
