package download

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/demo"
)

// Generate writes the files of a dataset whose source is a generator. They go
// below the [DataDir] or, if that is of no use, the temporary folder.
func Generate(d catalog.Dataset, givenDataDir string) (Folder, error) {
	var errs []error
	for _, place := range []func() (string, error){
		func() (string, error) { return DataDir(givenDataDir) },
		privateTempDir,
	} {
		dir, err := place()
		if err == nil {
			dir = filepath.Join(dir, d.Name)
			var paths []string
			if paths, err = demo.Write(dir); err == nil {
				paths = slices.DeleteFunc(paths, func(rel string) bool { return !d.Match(rel) })
				return Folder{Dir: dir, Match: func(rel string) bool { return slices.Contains(paths, rel) }, Records: len(paths)}, nil
			}
		}
		errs = append(errs, err)
	}
	return Folder{}, errors.Join(errs...)
}

// privateTempDir has the same name every time, so that a run can be resumed and
// copies do not pile up. Another user could have taken that name first.
func privateTempDir() (string, error) {
	dir := filepath.Join(os.TempDir(), fmt.Sprint("banana-", os.Getuid()))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	info, err := os.Lstat(dir)
	if err != nil {
		return "", err
	}
	if !info.IsDir() || runtime.GOOS != "windows" && info.Mode().Perm() != 0o700 {
		return "", fmt.Errorf("%s is not a private folder", dir)
	}
	return dir, nil
}
