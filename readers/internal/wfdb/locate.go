package wfdb

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/recording"
)

// Parts returns the files that the header at headerPath refers to: the headers
// of its segments and layout, and the signal files of them all. It leaves out
// what is missing or out of bounds, which [Open] reports.
func Parts(headerPath string) (headers, files []string, err error) {
	h, err := readHeader(headerPath)
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]bool{headerPath: true}
	add := func(list *[]string, from, name string) bool {
		found, err := locate(from, name)
		if err != nil || seen[found] {
			return false
		}
		seen[found], *list = true, append(*list, found)
		return true
	}
	addFiles := func(from string, h *header) {
		for i, s := range h.signals {
			if s.stored() && (i == 0 || s.file != h.signals[i-1].file) {
				add(&files, from, s.file)
			}
		}
	}
	addFiles(headerPath, h)
	for _, line := range h.segments {
		if line.name == noFile || !add(&headers, headerPath, headerName(line.name)) {
			continue
		}
		found := headers[len(headers)-1]
		if segment, err := readHeader(found); err == nil {
			addFiles(found, segment)
		}
	}
	return headers, files, nil
}

// headerName returns the name of the header file of the named record.
func headerName(record string) string { return strings.TrimSuffix(record, ".hea") + ".hea" }

// locate returns the path of the file that the header at headerPath calls name.
// It looks only below the header's folder.
func locate(headerPath, name string) (string, error) {
	if name == "-" {
		return "", recording.Errorf(recording.Unsupported, "samples on standard input are not supported")
	}
	spellings := recording.Spellings(name)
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
	return "", recording.Errorf(recording.Unreadable, "%w", fs.ErrNotExist)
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
	return recording.Errorf(recording.Unsupported, "it lies outside the record's folder; put it beside the header")
}
