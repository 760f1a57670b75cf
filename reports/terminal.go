package reports

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

const terminalWidth = 80

// WriteSummary writes the summary table for a terminal: a row a dataset, with
// the published row below it where there is one.
func WriteSummary(w io.Writer, r *stats.Results) error {
	s := summarize(r)
	t := textTable{groups: slices.Concat([]columnGroup{{"", []string{"dataset"}}}, s.Groups), names: 1}
	for _, row := range s.Rows {
		label := plain.Shorten(row.Dataset, 24)
		if row.Published {
			label = "  published"
		}
		t.rows = append(t.rows, append([]string{label}, row.Cells...))
	}
	text := t.String() + "\n"
	for _, n := range s.Notes {
		if n.Dataset != "" {
			n.Text = n.Dataset + ": " + n.Text
		}
		text += wrap(plain.Line(n.Text))
	}
	_, err := io.WriteString(w, text)
	return err
}

// WriteSeries writes a line for every series, for a terminal. It suits a result
// of a few series, and writes nothing for one of none.
func WriteSeries(w io.Writer, r *stats.Results) error {
	t := textTable{names: 2, groups: []columnGroup{
		{"", []string{"record"}},
		{"", []string{"channel"}},
		{"", []string{"samples"}},
		{"critical", []string{"fraction"}},
		{"max depth", []string{"up", "ratio"}},
		{"ordinary", []string{"pairs"}},
	}}
	if r.Run.Settings.Cycles { // in place of the last two, so that a line still fits
		t.groups = append(t.groups[:4], columnGroup{"", []string{"period", "periodicity", "cycles"}})
	}
	for s, err := range r.Series() {
		if err != nil {
			return err
		}
		if len(r.Summaries) > 1 {
			s.Record = s.Dataset + ":" + s.Record
		}
		last := []string{strconv.Itoa(s.Up.MaxDepth), fixed(s.Up.MaxDepthRatio, 2), plain.Count(s.OrdinaryPairs)}
		if r.Run.Settings.Cycles && s.Cycles != nil {
			last = []string{period(&s), fixed(s.Periodicity, 2), plain.Count(*s.Cycles)}
		}
		t.rows = append(t.rows, append([]string{
			plain.Line(s.Record), plain.Shorten(channelName(s.Channel, s.ChannelIndex), 24), plain.Count(s.Samples), fixed(s.CriticalFraction, 3),
		}, last...))
	}
	if len(t.rows) == 0 {
		return nil
	}
	t.shortenFirstColumn()
	_, err := io.WriteString(w, t.String())
	return err
}

// A textTable has two lines of headings. Its cells are safe for a terminal.
type textTable struct {
	groups []columnGroup
	names  int // how many columns, from the first, hold names and are set flush left
	rows   [][]string
}

// shortenFirstColumn fits the table to a terminal, as far as names stay of use.
func (t textTable) shortenFirstColumn() {
	const least = 24
	room := max(least, t.widths(1)[0]-(t.width(1)-terminalWidth))
	for _, row := range t.rows {
		row[0] = plain.Shorten(row[0], room)
	}
}

func (t textTable) headings() (cells []string) {
	for _, g := range t.groups {
		cells = append(cells, g.Columns...)
	}
	return cells
}

// widths returns those of the columns, given the gap between two of one group.
func (t textTable) widths(gap int) []int {
	widths := make([]int, len(t.headings()))
	for _, row := range append([][]string{t.headings()}, t.rows...) {
		for i, cell := range row {
			widths[i] = max(widths[i], plain.Width(cell))
		}
	}
	rest := widths
	for _, g := range t.groups {
		own := rest[:len(g.Columns)]
		for span(own, gap) < plain.Width(g.Title) {
			own[slices.Index(own, slices.Min(own))]++
		}
		rest = rest[len(own):]
	}
	return widths
}

func span(widths []int, gap int) int {
	total := gap * (len(widths) - 1)
	for _, w := range widths {
		total += w
	}
	return total
}

func (t textTable) width(gap int) int { return span(t.widths(gap), gap) + len(t.groups) - 1 }

// String sets the table with the widest gaps that fit a terminal. Groups stand
// one space further apart than columns do.
func (t textTable) String() string {
	gap := 2
	if t.width(gap) > terminalWidth {
		gap = 1
	}
	widths := t.widths(gap)
	var b strings.Builder
	line := func(set func(g columnGroup, first int, widths []int) string) {
		var parts []string
		first := 0
		for _, g := range t.groups {
			parts = append(parts, set(g, first, widths[first:first+len(g.Columns)]))
			first += len(g.Columns)
		}
		b.WriteString(strings.TrimRight(strings.Join(parts, spaces(gap+1)), " ") + "\n")
	}
	row := func(cells []string) {
		line(func(_ columnGroup, first int, widths []int) string {
			var parts []string
			for i, width := range widths {
				cell := cells[first+i]
				if fill := spaces(width - plain.Width(cell)); first+i < t.names {
					parts = append(parts, cell+fill)
				} else {
					parts = append(parts, fill+cell)
				}
			}
			return strings.Join(parts, spaces(gap))
		})
	}

	line(func(g columnGroup, _ int, widths []int) string {
		fill := span(widths, gap) - plain.Width(g.Title)
		return spaces(fill-fill/2) + g.Title + spaces(fill/2)
	})
	row(t.headings())
	line(func(_ columnGroup, _ int, widths []int) string { return strings.Repeat("-", span(widths, gap)) })
	for _, cells := range t.rows {
		row(cells)
	}
	return b.String()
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
			done, line = done+line+"\n", "  "+word
		default:
			line += " " + word
		}
	}
	return done + line + "\n"
}
