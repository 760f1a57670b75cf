package experiment

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A grid is a table of text. Its first column names the rows.
type grid struct {
	Title, Note string
	Head        []string
	Rows        [][]string
}

// Quotes reports whether a column holds published figures.
func (g grid) Quotes(column int) bool { return strings.HasPrefix(g.Head[column], "Published") }

// trimmed returns g without the columns that have no figure.
func (g grid) trimmed() grid {
	for column := len(g.Head) - 1; column > 0; column-- {
		if !slices.ContainsFunc(g.Rows, func(cells []string) bool { return cells[column] != number(null) }) {
			drop := func(cells []string) []string { return slices.Concat(cells[:column], cells[column+1:]) }
			g.Head, g.Rows = drop(g.Head), each(g.Rows, drop)
		}
	}
	return g
}

// timings starts a grid of the paper's times and ours, to be filled by [grid.time].
func timings(title string) grid {
	return grid{
		Title: title,
		Note:  "Medians. The paper timed its own program, on another machine and against another baseline.",
		Head: []string{
			"", "Published n", "Published time", "Published speed-up over GUDHI",
			"Our n", "Our time", "Our speed-up over our rebuild",
		},
	}
}

// time adds the row for series of n items, or for the nearest that were run. A
// figure that the paper does not give is null.
func (g *grid) time(what string, n int, publishedSeconds, publishedSpeedUp float64, r rows) {
	r = r.nearest(n)
	g.Rows = append(g.Rows, []string{
		what, plain.Count(n), timeText(publishedSeconds), number(publishedSpeedUp),
		number(r.typical(length)), timeText(r.typical(duration)), number(r.typical(speedUp)),
	})
}
