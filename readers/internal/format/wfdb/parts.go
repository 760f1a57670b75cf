package wfdb

import (
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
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
		found, err := bulk.Locate(from, name)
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
