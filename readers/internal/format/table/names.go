package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

var unitPattern = regexp.MustCompile(`^'?([(\[].*[)\]]|[-%1]|` +
	`([kMcmnuµμh]?(s|m|g|V|A|W|N|T|S|L|l|J|Pa|Hz|Wh|Ohm|bar|rad|mol)|h|K|°[CF]?|TS|RN|yr|mo|dy|hr|mn|ft|n?mi|kts?|mph|psi|` +
	`(?i:sec|secs|seconds?|min|deg ?[CFT]?|degrees?( ?[CF])?|celsius|[mu]?volts?|amperes?|amps|meters?|metres?|percent|unitless|` +
	`bpm|rpm|ppm|ppb|mmHg|dB|lux|UTC|a\.u\.|adu|counts?|hh:mm:ss\S*|yyyy.*))([/^²³].*| \w+-\d.*)?)'?$`)

// What the first cell of a row of the header can say that the row holds.
var (
	namesKey = regexp.MustCompile(`(?i)^(channel ?(titles?|names?)|signal names?)[=:]?$|^names?:$`)
	unitsKey = regexp.MustCompile(`(?i)^(y_)?units?([ _]?(names?|labels?))?[=:]?$`)
	otherKey = regexp.MustCompile(`(?i)^(ticker|\w+=)$`)

	// A namesPrefix starts a comment that goes on with the names.
	namesPrefix = regexp.MustCompile(`(?i)^ *(labels|columns|fields|names) ?(:=|:|=)\s*`)

	// A formatCode gives a column's width and type, as in 14n.
	formatCode = regexp.MustCompile(`^\d+[sdn]$`)
)

// areUnits reports whether most of w's cells are well-known or bracketed units.
func areUnits(w *row) bool {
	known, others := 0, 0
	for _, cell := range w.cells {
		if unitPattern.MatchString(text.Decode(cell, "")) {
			known++
		} else if len(cell) > 0 {
			others++
		}
	}
	return known > 0 && (known >= others || unitsKey.Match(w.cells[0]))
}

// chooseNames finds the names and the units among the rows of a header, and
// returns the place of the first row that it uses.
func (r *reading) chooseNames(header []row) (first int) {
	units := len(header) - 1
	for units >= 0 && (len(header) == 1 || !areUnits(&header[units])) {
		units--
	}
	names := -1
	for i := range header { // of equals, the nearest to the data
		if i != units && (names < 0 || r.likeNames(&header[i]) >= r.likeNames(&header[names])) {
			names = i
		}
	}
	if r.names, first = &header[names], names; units >= 0 {
		r.units, first = &header[units], min(names, units)
	}

	r.titlesOf = make([]string, r.names.used)
	for i := range r.titlesOf {
		r.titlesOf[i] = r.label(r.names, i)
	}
	if len(r.titlesOf) > 0 && (strings.HasSuffix(r.titlesOf[0], "=") || namesKey.MatchString(r.titlesOf[0])) {
		r.titlesOf[0] = ""
	}
	// Names that repeat are told apart by another row, as pandas writes its levels.
	for i := range header {
		if joined := r.joined(&header[min(i, names)], &header[max(i, names)]); i != names && i != units &&
			r.distinct(r.titlesOf) < r.count(number)-1+numeric.Bit(r.count(date) > 0) && r.distinct(joined) > r.distinct(r.titlesOf) {
			r.titlesOf, first = joined, min(first, i)
		}
	}
	return first
}

// likeNames scores a row by how well it tells the columns of numbers apart.
func (r *reading) likeNames(w *row) (score int) {
	const decisive = 1 << 20
	names := make([]string, w.used)
	for i := range names {
		if names[i] = r.label(w, i); formatCode.MatchString(names[i]) {
			names[i] = ""
		}
	}
	switch {
	case w.used == 0:
	case namesKey.MatchString(names[0]):
		score = decisive
	case otherKey.MatchString(names[0]):
		score = -decisive
	case slices.ContainsFunc(names, role.IsTime):
		score = 1
	}
	return score + 2*r.distinct(names)
}

// distinct counts the different names of the columns of numbers.
func (r *reading) distinct(names []string) int {
	seen := map[string]bool{}
	for i, name := range names[:min(len(names), len(r.kinds))] {
		if name != "" && r.kinds[i] == number {
			seen[name] = true
		}
	}
	return len(seen)
}

func (r *reading) joined(upper, lower *row) []string {
	names := make([]string, max(upper.used, lower.used))
	for i := range names {
		names[i] = strings.TrimSpace(r.label(upper, i) + " " + r.label(lower, i))
	}
	return names
}

// label returns cell i of a row of names or units as text.
func (s *settings) label(w *row, i int) string {
	if w == nil || i >= len(w.cells) {
		return ""
	}
	return s.decode(w.cells[i])
}

// decode returns a cell as text, without its quotes.
func (s *settings) decode(cell []byte) string {
	cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	if n := len(cell); n >= 2 && cell[0] == '\'' && cell[n-1] == '\'' {
		cell = cell[1 : n-1]
	}
	return strings.TrimSpace(text.Decode(cell, s.encoding))
}

func trimBrackets(unit string) string {
	if n := len(unit); n >= 2 && (unit[0] == '(' && unit[n-1] == ')' || unit[0] == '[' && unit[n-1] == ']') {
		return unit[1 : n-1]
	}
	return unit
}
