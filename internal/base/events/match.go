package events

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// NamesRecords reports whether the table has the column record.
func (t *Table) NamesRecords() bool { return t.hasRecord }

// For returns the events of the record with the given name or path, or nil if it has
// none. They are in the order of the rows of each spelling of the name. A table without
// the column record gives all its events to every record.
//
// A cell of the column record matches if it is the record's name, or an end of the name
// that starts after a slash. The cell may omit the extension, or add that of a WFDB header.
func (t *Table) For(record string) []Event {
	if !t.hasRecord {
		return slices.Clone(t.byRecord[""])
	}
	var found []Event
	for _, cell := range spellings(record) {
		found = append(found, t.byRecord[cell]...)
	}
	return found
}

// Check compares the column record with the names of all the records of a run. It
// returns one warning for the cells that match no record, and one for the cells that
// match several records.
func (t *Table) Check(records []string) (warnings []error) {
	matches := map[string]int{}
	for _, record := range records {
		for _, cell := range spellings(record) {
			if t.byRecord[cell] != nil {
				matches[cell]++
			}
		}
	}
	var unknown, ambiguous []string
	for _, cell := range t.records {
		switch {
		case matches[cell] == 0:
			unknown = append(unknown, cell)
		case matches[cell] > 1:
			ambiguous = append(ambiguous, cell)
		}
	}
	if len(unknown) > 0 {
		warnings = append(warnings, fmt.Errorf("the table of events names records that are not among the inputs: %s", examples(unknown)))
	}
	if len(ambiguous) > 0 {
		warnings = append(warnings, fmt.Errorf(
			"names in the table of events fit several records, and each of those gets the events; add the folder to %s", examples(ambiguous)))
	}
	return warnings
}

// examples lists the first few names, and counts the others.
func examples(names []string) string {
	const maxShown = 3
	var shown []string
	for _, name := range names[:min(len(names), maxShown)] {
		shown = append(shown, fmt.Sprintf("%.80q", name))
	}
	list := strings.Join(shown, ", ")
	if len(names) > maxShown {
		list += fmt.Sprintf(" and %d more", len(names)-maxShown)
	}
	return list
}

// cleanName returns a record's name with forward slashes and without a leading "./".
func cleanName(name string) string {
	if name == "" {
		return ""
	}
	return path.Clean(strings.ReplaceAll(name, `\`, "/"))
}

// spellings returns the different cells that match a record.
func spellings(record string) []string {
	var cells []string
	for rest, ok := cleanName(record), true; ok; _, rest, ok = strings.Cut(rest, "/") {
		unpacked := strings.TrimSuffix(rest, ".gz")
		stem := strings.TrimSuffix(unpacked, path.Ext(unpacked))
		for _, cell := range []string{rest, unpacked, stem, rest + ".hea"} {
			if cell != "" && !slices.Contains(cells, cell) {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}
