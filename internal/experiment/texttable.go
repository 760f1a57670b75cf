package experiment

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A textTable is a table of text. Its first column names the rows.
type textTable struct {
	Title, Note string
	Head        []string
	Rows        [][]string
}

// IsPublished reports whether a column holds published figures.
func (g textTable) IsPublished(column int) bool {
	return strings.HasPrefix(g.Head[column], "Published")
}

// trimmed returns g without the columns that have no figure.
func (g textTable) trimmed() textTable {
	for column := len(g.Head) - 1; column > 0; column-- {
		hasFigure := func(cells []string) bool { return cells[column] != numberText(null) }
		if slices.ContainsFunc(g.Rows, hasFigure) {
			continue
		}
		drop := func(cells []string) []string { return slices.Concat(cells[:column], cells[column+1:]) }
		g.Head = drop(g.Head)
		g.Rows = mapSlice(g.Rows, drop)
	}
	return g
}

// timingTable returns an empty table for the paper's times and our times.
// [textTable.addTiming] fills it.
func timingTable(title string) textTable {
	return textTable{
		Title: title,
		Note:  "Medians. The paper timed its own program, on another machine and against another baseline.",
		Head: []string{
			"", "Published n", "Published time", "Published speed-up over GUDHI",
			"Our n", "Our time", "Our speed-up over our rebuild",
		},
	}
}

// addTiming adds a row for series of n items, or for the nearest length that was run.
// The caller passes null for a figure that the paper does not give.
func (g *textTable) addTiming(what string, n int, publishedSeconds, publishedSpeedUp float64, r rows) {
	r = r.nearest(n)
	g.Rows = append(g.Rows, []string{
		what, plain.Count(n), timeText(publishedSeconds), numberText(publishedSpeedUp),
		numberText(r.typical(length)), timeText(r.typical(duration)), numberText(r.typical(speedUp)),
	})
}
