package readers

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/readers/internal/format/wfdb"
)

func isHeader(path string) bool { return strings.EqualFold(filepath.Ext(path), headerExtension) }

func withoutExtension(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// headerOf returns the header of the record with the given bare name.
func headerOf(name string) (path string, ok bool) {
	for _, ext := range []string{headerExtension, ".HEA", ".Hea"} {
		if isRegular(name + ext) {
			return name + ext, true
		}
	}
	return "", false
}

// wfdbInput returns the record that a header describes. If the header is
// damaged, opening the input says how.
func wfdbInput(header string) Input {
	in := fileInput(filepath.Clean(header), formatNamed(wfdbName))
	in.Name, in.Rel = withoutExtension(in.Name), withoutExtension(in.Rel)
	headers, files, _ := wfdb.Parts(in.Path)
	in.include(slices.Concat(headers, files))
	return in
}

// recordsUsing returns the record that is named like a signal file or, failing
// that, those beside the file that use it.
func recordsUsing(path string) []Input {
	path = filepath.Clean(path)
	if header, ok := headerOf(withoutExtension(path)); ok {
		if in := wfdbInput(header); len(in.Files) == 1 || in.has(path) {
			return []Input{in}
		}
	}
	if header := withoutExtension(path) + ".vhdr"; isRegular(header) {
		if in := fileInput(header, nil); in.has(path) {
			return []Input{in}
		}
	}
	dir := filepath.Dir(path)
	entries, _ := os.ReadDir(dir) // a folder that cannot be listed offers no header
	var records []Input
	for _, entry := range entries {
		if header := filepath.Join(dir, entry.Name()); isHeader(header) && !isHidden(entry.Name()) && isRegular(header) {
			if in := wfdbInput(header); in.has(path) {
				records = append(records, in)
			}
		}
	}
	return withoutSegments(records)
}

// withoutSegments drops the records that are parts of others.
func withoutSegments(records []Input) []Input {
	segments := map[string]bool{}
	nested := map[string]bool{}
	for _, in := range records {
		for _, path := range in.Files[1:] {
			if isHeader(path) {
				segments[path], nested[in.Path] = true, true
			}
		}
	}
	// Segments have no segments. Headers that name each other are kept, to fail.
	return slices.DeleteFunc(records, func(in Input) bool { return segments[in.Path] && !nested[in.Path] })
}
