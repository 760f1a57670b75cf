package wfdb

import (
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// Parts returns the files that the header at headerPath refers to: the headers of its
// segments and layout, and all signal files. It leaves out the files that are absent
// or outside the record's folder, which [Open] reports.
func Parts(headerPath string) (headers, files []string, err error) {
	h, err := readHeader(headerPath)
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]bool{headerPath: true}
	// locateNew finds a file that the header at from names, unless it was found before.
	locateNew := func(from, name string) (path string, ok bool) {
		path, err := bulk.Locate(from, name)
		if err != nil || seen[path] {
			return "", false
		}
		seen[path] = true
		return path, true
	}
	addFiles := func(from string, h *header) {
		for i, s := range h.signals {
			sameAsPrevious := i > 0 && s.file == h.signals[i-1].file
			if !s.isStored() || sameAsPrevious {
				continue
			}
			if path, ok := locateNew(from, s.file); ok {
				files = append(files, path)
			}
		}
	}
	addFiles(headerPath, h)
	for _, line := range h.segments {
		if line.name == noFile {
			continue
		}
		path, ok := locateNew(headerPath, headerName(line.name))
		if !ok {
			continue
		}
		headers = append(headers, path)
		if segment, err := readHeader(path); err == nil {
			addFiles(path, segment)
		}
	}
	return headers, files, nil
}

// headerName returns the name of the header file of the named record.
func headerName(record string) string { return strings.TrimSuffix(record, ".hea") + ".hea" }
