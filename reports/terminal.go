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
// says whether each dataset differs from a random walk. Any cycles and peaks are summed up
// before that table, and any labels and surrogates after it.
func WriteSummary(w io.Writer, r *stats.Results) error {
	o, readErr := outlineOf(r)
	var parts []string
	for _, s := range o.Answers {
		parts = append(parts, s.terminal())
	}
	parts = append(parts, o.Summary.terminal())
	for _, s := range o.Details {
		parts = append(parts, s.terminal())
	}
	_, err := io.WriteString(w, strings.Join(parts, "\n"))
	return cmp.Or(err, readErr)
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
	var tables []string
	for _, t := range s.Tables {
		tables = append(tables, t.terminal())
	}
	return strings.TrimPrefix(strings.Join(tables, "\n")+terminalVerdicts(s.Verdicts), "\n")
}

// terminal returns the table and its notes as text for a terminal.
func (t *table) terminal() string {
	grid := textTable{groups: t.Groups, nameColumns: t.NameColumns}
	for _, row := range t.Rows {
		cells := slices.Clone(row)
		cells[0] = plain.Line(cells[0])
		for i := 1; i < t.NameColumns; i++ {
			cells[i] = plain.Shorten(cells[i], nameWidth)
		}
		grid.rows = append(grid.rows, cells)
	}
	grid.shortenFirstColumn()
	text := grid.String() + textIf(len(t.Notes) > 0, "\n")
	for _, n := range t.Notes {
		text += wrap(plain.Line(n))
	}
	return text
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
	s, err := surveyOf(r)
	if err != nil || len(s.all) == 0 {
		return err
	}
	settings := &r.Run.Settings
	withLabels := len(s.byLabel()) > 0
	t := table{Groups: []columnGroup{{"", []string{"record"}}, {"", []string{"channel"}}}}
	if withLabels {
		t.Groups = append(t.Groups, columnGroup{"", []string{"label"}})
	}
	t.NameColumns = len(t.Groups)
	// The length gives way to other columns, so that a line still fits.
	withLength := !withLabels && (!settings.Cycles || !settings.Peaks)
	if withLength {
		t.Groups = append(t.Groups, columnGroup{"", []string{"samples"}})
	}
	t.Groups = append(t.Groups, seriesHeadings(settings)...)
	for columns, err := range readColumns[seriesColumns](r, seriesTable) {
		if err != nil {
			return err
		}
		row := seriesRow{seriesColumns: columns}
		if i := len(t.Rows); i < len(s.all) {
			row.peaks = s.all[i].peakTotals()
		}
		cells := []string{textIf(len(r.Summaries) > 1, "%s:", row.Dataset) + row.Record, channelName(row.Channel, row.ChannelIndex)}
		if withLabels {
			cells = append(cells, row.Label)
		}
		if withLength {
			cells = append(cells, plain.Count(row.Samples))
		}
		t.Rows = append(t.Rows, append(cells, seriesCells(settings, &row)...))
	}
	_, err = io.WriteString(w, t.terminal())
	return err
}

// seriesHeadings returns the columns that [seriesCells] fills. The columns about cycles and
// peaks replace the columns about trees, so that a line still fits.
func seriesHeadings(settings *stats.Settings) []columnGroup {
	cycleColumns := columnGroup{"", []string{"period", "mark", "confidence", "cycles"}}
	peakColumn := columnGroup{"", []string{peakNoun(settings) + "s"}}
	switch {
	case settings.Cycles && settings.Peaks:
		return []columnGroup{cycleColumns, peakColumn}
	case settings.Cycles:
		return []columnGroup{cycleColumns}
	case settings.Peaks:
		return []columnGroup{peakColumn, {"prominence", []string{"mean", "max"}}}
	}
	return []columnGroup{{"critical", []string{"fraction"}}, {"max depth", []string{"up", "ratio"}}, {"ordinary", []string{"pairs"}}}
}

// seriesCells returns the numbers in the line of a series.
func seriesCells(settings *stats.Settings, s *seriesRow) []string {
	cycleCells := []string{formatPeriod(s), plain.Line(cmp.Or(s.CycleMark, undefined)), formatConfidence(s.CycleConfidence), plain.Count(s.cycleCount())}
	peaks := plain.Count(s.peaks.count)
	switch {
	case settings.Cycles && settings.Peaks:
		return append(cycleCells, peaks)
	case settings.Cycles:
		return cycleCells
	case settings.Peaks:
		return []string{peaks, significant(s.peaks.meanProminence(), 3), significant(s.peaks.maxProminence(), 3)}
	}
	return []string{fixed(s.CriticalFraction, 3), strconv.Itoa(s.Up.MaxDepth), fixed(s.Up.MaxDepthRatio, 2), plain.Count(s.OrdinaryPairs)}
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
func (t textTable) headings() []string { return (&table{Groups: t.groups}).Columns() }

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
		if line = strings.TrimRight(line, " "); line != "" { // The groups may have no titles.
			b.WriteString(line + "\n")
		}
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
