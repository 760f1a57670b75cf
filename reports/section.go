package reports

import "github.com/banana-tda/banana/stats"

// sectionMakers lists the sections that follow the summary, both on the page and in the
// terminal. Each function returns nil if the result has nothing for its section.
var sectionMakers = []func(*stats.Results) (*section, error){surrogateSection}

// A section presents what one setting of a run has found. Its strings are plain text,
// which each output escapes in its own way.
type section struct {
	ID, Title string // The ID is the section's anchor on the page.
	Verdicts  []verdict

	// These make a table. Its first NameColumns columns hold names, and the others numbers.
	Groups      []columnGroup
	NameColumns int
	Rows        [][]string

	Notes []string // They explain the table.
	Terms []fact   // They explain the section's words, and only the page shows them.
}

// sectionsOf returns the sections that a result has.
func sectionsOf(r *stats.Results) (sections []*section, err error) {
	for _, makeSection := range sectionMakers {
		s, err := makeSection(r)
		if err != nil {
			return nil, err
		}
		if s != nil {
			sections = append(sections, s)
		}
	}
	return sections, nil
}

// Headings returns the full name of each column.
func (s *section) Headings() []string { return fullHeadings(s.Groups) }
