package readers

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/readers/internal/format/wfdb"
)

func isWFDBHeader(path string) bool { return strings.EqualFold(filepath.Ext(path), wfdbExtension) }

func withoutExtension(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// findWFDBHeader returns the path of a record's header, given the record's path
// without an extension.
func findWFDBHeader(name string) (path string, ok bool) {
	for _, ext := range []string{wfdbExtension, ".HEA", ".Hea"} {
		if isRegular(name + ext) {
			return name + ext, true
		}
	}
	return "", false
}

// wfdbInput returns the input that a WFDB header describes. If the header is
// damaged, the error is reported when the input is opened.
func wfdbInput(header string) Input {
	in := fileInput(filepath.Clean(header), formatByName(wfdbName))
	in.Name, in.Rel = withoutExtension(in.Name), withoutExtension(in.Rel)
	headers, files, _ := wfdb.Parts(in.Path)
	in.include(slices.Concat(headers, files))
	return in
}

// recordsUsing returns the records that a signal file belongs to. It first tries
// the WFDB or BrainVision header with the same base name, and then all the WFDB
// headers in the file's folder.
func recordsUsing(path string) []Input {
	path = filepath.Clean(path)
	if header, ok := findWFDBHeader(withoutExtension(path)); ok {
		if in := wfdbInput(header); len(in.Files) == 1 || in.has(path) {
			return []Input{in}
		}
	}
	for _, ext := range formatByName(brainVisionName).extensions {
		header := withoutExtension(path) + ext
		if in := fileInput(header, nil); isRegular(header) && in.has(path) {
			return []Input{in}
		}
	}
	dir := filepath.Dir(path)
	entries, _ := os.ReadDir(dir) // A folder that cannot be listed has no usable header.
	var records []Input
	for _, entry := range entries {
		header := filepath.Join(dir, entry.Name())
		if !isWFDBHeader(header) || isHidden(entry.Name()) || !isRegular(header) {
			continue
		}
		if in := wfdbInput(header); in.has(path) {
			records = append(records, in)
		}
	}
	return withoutSegments(records)
}

// withoutSegments removes the records that are segments of other records.
func withoutSegments(records []Input) []Input {
	isSegment := map[string]bool{}
	hasSegments := map[string]bool{}
	for _, in := range records {
		for _, path := range in.Files[1:] {
			if isWFDBHeader(path) {
				isSegment[path] = true
				hasSegments[in.Path] = true
			}
		}
	}
	// A valid segment has no segments of its own. Headers that name each other are
	// kept, so that opening them reports the error.
	return slices.DeleteFunc(records, func(in Input) bool { return isSegment[in.Path] && !hasSegments[in.Path] })
}
