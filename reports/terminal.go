package reports

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// These are widths in terminal columns.
const (
	terminalWidth = 80 // the width that tables and notes should fit

	// nameWidth is the width to which the names of datasets and channels are shortened.
	// The names of records get the rest of the line, but at least this width.
	nameWidth = 24

	wideGap   = 2 // between the columns of a group
	narrowGap = 1 // used instead if the table would be too wide
)

// WriteSummary writes the summary for a terminal. Its table has a row for each dataset,
// followed by any published figures and by the figures of random walks. The text below it
// says whether each dataset differs from a random walk, and what any surrogates show.
func WriteSummary(w io.Writer, r *stats.Results) error {
	text := summarize(r).terminal()
	sections, sectionsErr := sectionsOf(r)
	for _, s := range sections {
		text += "\n" + s.terminal()
	}
	_, err := io.WriteString(w, text)
	return cmp.Or(err, sectionsErr)
}

// terminal returns the summary as text for a terminal.
func (s summary) terminal() string {
	nameGroup := columnGroup{Columns: []string{"dataset"}}
	t := textTable{groups: append([]columnGroup{nameGroup}, s.Groups...), nameColumns: 1}
	for _, row := range s.Rows {
		label := plain.Shorten(row.Dataset, nameWidth)
		if row.Reference != "" {
			label = "  " + row.Reference
		}
		t.rows = append(t.rows, append([]string{label}, row.Cells...))
	}
	text := t.String() + "\n"
	for _, n := range s.Notes {
		text += wrap(plain.Line(n.fullText()))
	}
	return text + terminalVerdicts(s.Verdicts)
}

// terminal returns the section as text for a terminal.
func (s *section) terminal() string {
	t := textTable{groups: s.Groups, nameColumns: s.NameColumns}
	for _, row := range s.Rows {
		cells := slices.Clone(row)
		for i, name := range cells[:s.NameColumns] {
			cells[i] = plain.Shorten(name, nameWidth)
		}
		t.rows = append(t.rows, cells)
	}
	text := t.String() + "\n"
	for _, n := range s.Notes {
		text += wrap(plain.Line(n))
	}
	return text + terminalVerdicts(s.Verdicts)
}

// terminalVerdicts returns each verdict after an empty line, with a list of its reasons
// below its headline.
func terminalVerdicts(verdicts []verdict) (text string) {
	for _, v := range verdicts {
		text += "\n" + wrap(plain.Line(v.Headline))
		for _, reason := range v.Reasons {
			text += wrap("- " + reason)
		}
	}
	return text
}

// WriteSeries writes a table with a line for every series, for a terminal. It is meant
// for a result of a few series. It writes nothing if the result has no series.
func WriteSeries(w io.Writer, r *stats.Results) error {
	t := textTable{nameColumns: 2, groups: []columnGroup{
		{"", []string{"record"}},
		{"", []string{"channel"}},
		{"", []string{"samples"}},
		{"critical", []string{"fraction"}},
	}}
	// The columns about cycles replace the columns about trees, so that a line still fits.
	withCycles := r.Run.Settings.Cycles
	if withCycles {
		t.groups = append(t.groups, columnGroup{"", []string{"period", "periodicity", "cycles"}})
	} else {
		t.groups = append(t.groups, columnGroup{"max depth", []string{"up", "ratio"}}, columnGroup{"ordinary", []string{"pairs"}})
	}
	for s, err := range r.Series() {
		if err != nil {
			return err
		}
		record := s.Record
		if len(r.Summaries) > 1 {
			record = s.Dataset + ":" + record
		}
		channel := plain.Shorten(channelName(s.Channel, s.ChannelIndex), nameWidth)
		cells := []string{plain.Line(record), channel, plain.Count(s.Samples), fixed(s.CriticalFraction, 3)}
		if withCycles && s.Cycles != nil {
			cells = append(cells, formatPeriod(&s), fixed(s.Periodicity, 2), plain.Count(*s.Cycles))
		} else {
			cells = append(cells, strconv.Itoa(s.Up.MaxDepth), fixed(s.Up.MaxDepthRatio, 2), plain.Count(s.OrdinaryPairs))
		}
		t.rows = append(t.rows, cells)
	}
	if len(t.rows) == 0 {
		return nil
	}
	t.shortenFirstColumn()
	_, err := io.WriteString(w, t.String())
	return err
}

// A textTable is a table for a terminal. It has two lines of headings: the titles of the
// groups, and the names of the columns. Its cells must already be escaped.
type textTable struct {
	groups      []columnGroup
	nameColumns int // this many leading columns are aligned left, and the others right
	rows        [][]string
}

// shortenFirstColumn shortens the cells of the first column until the table fits a
// terminal, but not below nameWidth.
func (t textTable) shortenFirstColumn() {
	excess := t.width(narrowGap) - terminalWidth
	room := max(nameWidth, t.widths(narrowGap)[0]-excess)
	for _, row := range t.rows {
		row[0] = plain.Shorten(row[0], room)
	}
}

// headings returns the names of all columns.
func (t textTable) headings() (cells []string) {
	for _, g := range t.groups {
		cells = append(cells, g.Columns...)
	}
	return cells
}

// widths returns the width of each column, given the gap between the columns of a group.
func (t textTable) widths(gap int) []int {
	widths := make([]int, len(t.headings()))
	for _, row := range append([][]string{t.headings()}, t.rows...) {
		for i, cell := range row {
			widths[i] = max(widths[i], plain.Width(cell))
		}
	}
	// If a group is narrower than its title, its narrowest columns are widened.
	for i, own := range splitByGroup(t.groups, widths) {
		for span(own, gap) < plain.Width(t.groups[i].Title) {
			own[slices.Index(own, slices.Min(own))]++
		}
	}
	return widths
}

// span returns the total width of adjacent columns, including the gaps between them.
func span(widths []int, gap int) int {
	total := gap * (len(widths) - 1)
	for _, w := range widths {
		total += w
	}
	return total
}

// width returns the width of the whole table.
func (t textTable) width(gap int) int { return span(t.widths(gap), gap) + len(t.groups) - 1 }

// String formats the table, with wide gaps if it then still fits a terminal. Groups are
// one space further apart than the columns within a group.
func (t textTable) String() string {
	gap := wideGap
	if t.width(gap) > terminalWidth {
		gap = narrowGap
	}
	widths := t.widths(gap)

	var titles, rules []string
	for i, own := range splitByGroup(t.groups, widths) {
		width := span(own, gap)
		titles = append(titles, centred(t.groups[i].Title, width))
		rules = append(rules, strings.Repeat("-", width))
	}
	lines := [][]string{titles, t.formatRow(t.headings(), widths, gap), rules}
	for _, cells := range t.rows {
		lines = append(lines, t.formatRow(cells, widths, gap))
	}

	var b strings.Builder
	for _, groups := range lines {
		line := strings.Join(groups, spaces(gap+1))
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return b.String()
}

// formatRow pads the cells of a row to their widths, and returns the text of each group.
func (t textTable) formatRow(cells []string, widths []int, gap int) (groups []string) {
	padded := make([]string, len(cells))
	for i, cell := range cells {
		fill := spaces(widths[i] - plain.Width(cell))
		if i < t.nameColumns {
			padded[i] = cell + fill
		} else {
			padded[i] = fill + cell
		}
	}
	for _, own := range splitByGroup(t.groups, padded) {
		groups = append(groups, strings.Join(own, spaces(gap)))
	}
	return groups
}

// splitByGroup splits a slice that has an element for each column into a subslice for
// each group.
func splitByGroup[T any](groups []columnGroup, columns []T) [][]T {
	parts := make([][]T, len(groups))
	for i, g := range groups {
		parts[i] = columns[:len(g.Columns)]
		columns = columns[len(g.Columns):]
	}
	return parts
}

// centred pads text on both sides to the given width.
func centred(text string, width int) string {
	fill := width - plain.Width(text)
	return spaces(fill-fill/2) + text + spaces(fill/2)
}

func spaces(n int) string { return strings.Repeat(" ", n) }

// wrap breaks a paragraph at spaces, and indents the lines after the first.
func wrap(paragraph string) string {
	var done, line string
	for i, word := range strings.Split(paragraph, " ") {
		switch {
		case i == 0:
			line = word
		case plain.Width(line)+1+plain.Width(word) > terminalWidth:
			done += line + "\n"
			line = "  " + word
		default:
			line += " " + word
		}
	}
	return done + line + "\n"
}
