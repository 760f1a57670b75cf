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

// Generate writes the files of a dataset whose source is a generator. It writes them
// below the [DataDir] or, if that fails, below the temporary folder.
func Generate(d catalog.Dataset, givenDataDir string) (Folder, error) {
	folder, dataErr := generateBelow(d, func() (string, error) { return DataDir(givenDataDir) })
	if dataErr == nil {
		return folder, nil
	}
	folder, tempErr := generateBelow(d, privateTempDir)
	if tempErr != nil {
		return Folder{}, errors.Join(dataErr, tempErr)
	}
	return folder, nil
}

// generateBelow writes the dataset's folder into the folder that findParent returns.
func generateBelow(d catalog.Dataset, findParent func() (string, error)) (Folder, error) {
	parent, err := findParent()
	if err != nil {
		return Folder{}, err
	}
	dir := filepath.Join(parent, d.Name)
	paths, err := demo.Write(dir)
	if err != nil {
		return Folder{}, err
	}
	paths = slices.DeleteFunc(paths, func(rel string) bool { return !d.Match(rel) })
	match := func(rel string) bool { return slices.Contains(paths, rel) }
	return Folder{Dir: dir, Match: match, Records: len(paths)}, nil
}

// privateTempDir returns a temporary folder that only this user can use. The folder
// has the same name every time, so that a run can be resumed and copies do not pile
// up. Another user could have taken that name first, so its permissions are checked.
func privateTempDir() (string, error) {
	const ownerOnly = 0o700
	dir := filepath.Join(os.TempDir(), fmt.Sprint("banana-", os.Getuid()))
	if err := os.MkdirAll(dir, ownerOnly); err != nil {
		return "", err
	}
	info, err := os.Lstat(dir)
	if err != nil {
		return "", err
	}
	private := runtime.GOOS == "windows" || info.Mode().Perm() == ownerOnly
	if !info.IsDir() || !private {
		return "", fmt.Errorf("%s is not a private folder", dir)
	}
	return dir, nil
}
