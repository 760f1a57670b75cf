package bulk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Locate returns the path of the file that the header at headerPath calls name.
// It looks only below the header's folder.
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
			return found, nil
		}
		return found, confine(headerPath, found)
	}
	if !filepath.IsLocal(spellings[0]) {
		return "", errOutside()
	}
	return "", problem.Errorf(recording.Unreadable, "%w", fs.ErrNotExist)
}

// confine refuses a file that links lead out of the record's folder tree. That
// tree is where the header is, and where it leads if it is a link itself.
// git-annex and DataLad keep every file as a link into their store.
func confine(headerPath, file string) error {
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
	roots := []string{folder, filepath.Dir(header)}
	if repository, _, ok := strings.Cut(target, filepath.FromSlash("/.git/annex/objects/")); ok && within(repository, folder) {
		return nil
	}
	if slices.ContainsFunc(roots, func(root string) bool { return within(root, target) }) {
		return nil
	}
	return errOutside()
}

func resolve(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func within(root, name string) bool {
	rel, err := filepath.Rel(root, name)
	return err == nil && filepath.IsLocal(rel)
}

func errOutside() error {
	return problem.Errorf(recording.Unsupported, "it lies outside the record's folder; put it beside the header")
}
