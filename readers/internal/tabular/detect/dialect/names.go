package dialect

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// unitPattern matches a well-known unit, or any text in brackets.
var unitPattern = regexp.MustCompile(`^'?([(\[].*[)\]]|[-%1]|` +
	`([kMcmnuµμh]?(s|m|g|V|A|W|N|T|S|L|l|J|Pa|Hz|Wh|Ohm|bar|rad|mol)|h|K|°[CF]?|TS|RN|yr|mo|dy|hr|mn|ft|n?mi|kts?|mph|psi|` +
	`(?i:sec|secs|seconds?|min|deg ?[CFT]?|degrees?( ?[CF])?|celsius|[mu]?volts?|amperes?|amps|meters?|metres?|percent|unitless|` +
	`bpm|rpm|ppm|ppb|mmHg|dB|lux|UTC|a\.u\.|adu|counts?|hh:mm:ss\S*|yyyy.*))([/^²³].*| \w+-\d.*)?)'?$`)

// These patterns match the first cell of a row in the header, if it says what the row holds.
var (
	namesKey = regexp.MustCompile(`(?i)^(channel ?(titles?|names?)|signal names?)[=:]?$|^names?:$`)
	unitsKey = regexp.MustCompile(`(?i)^(y_)?units?([ _]?(names?|labels?))?[=:]?$`)
	otherKey = regexp.MustCompile(`(?i)^(ticker|\w+=)$`)

	// A namesPrefix starts a comment that goes on with the names.
	namesPrefix = regexp.MustCompile(`(?i)^ *(labels|columns|fields|names) ?(:=|:|=)\s*`)

	// A formatCode gives a column's width and type, as in 14n.
	formatCode = regexp.MustCompile(`^\d+[sdn]$`)
)

// areUnits reports whether most cells of a row are units.
func areUnits(r *row) bool {
	known, others := 0, 0
	for _, cell := range r.cells {
		if unitPattern.MatchString(text.Decode(cell, "")) {
			known++
		} else if len(cell) > 0 {
			others++
		}
	}
	return known > 0 && (known >= others || unitsKey.Match(r.cells[0]))
}

// A naming gives the columns their names and units.
type naming struct {
	names, units *row     // nil if there are none
	columnNames  []string // from the row of names, completed by other rows
	firstLine    int      // of the rows that are used
}

// chooseNames finds the names and the units among the rows of a header.
func (c *cut) chooseNames(rows []row) naming {
	var names, units *row
	for i := range rows {
		if len(rows) > 1 && areUnits(&rows[i]) {
			units = &rows[i]
		}
	}
	for i := range rows { // Among equals, the row nearest to the data wins.
		if r := &rows[i]; r != units && (names == nil || c.scoreAsNames(r) >= c.scoreAsNames(names)) {
			names = r
		}
	}
	var others []*row
	for i := range rows {
		if r := &rows[i]; r != names && r != units {
			others = append(others, r)
		}
	}
	return c.nameBy(names, units, others)
}

// nameBy returns the naming by a row of names, and a row of units that may be nil. If the names
// do not tell the columns apart, the other rows of the header complete them.
func (c *cut) nameBy(names, units *row, others []*row) naming {
	n := naming{names: names, units: units, columnNames: c.texts(names), firstLine: names.line}
	if c.set.Separator == delimited.Space { // The names may also have commas between them.
		for i, name := range n.columnNames {
			n.columnNames[i] = strings.TrimSuffix(name, ",")
		}
	}
	if units != nil {
		n.firstLine = min(n.firstLine, units.line)
	}
	if names.used > 0 && (bytes.HasSuffix(names.cells[0], []byte("=")) || namesKey.Match(names.cells[0])) {
		n.columnNames[0] = ""
	}
	needed := c.count(number) - numeric.Bit(c.count(date) == 0) // An index may go without a name.
	for _, other := range others {
		upper, lower := names, other
		if other.line < names.line {
			upper, lower = other, names
		}
		joined := joinNames(c.texts(upper), c.texts(lower))
		if have := c.distinctNames(n.columnNames); have < needed && c.distinctNames(joined) > have {
			n.columnNames, n.firstLine = joined, min(n.firstLine, other.line)
		}
	}
	return n
}

// joinNames joins two rows of names. An upper name also spans the blank cells to its right, as a
// merged cell does.
func joinNames(upper, lower []string) []string {
	names := make([]string, max(len(upper), len(lower)))
	spanning := ""
	for i := range names {
		above, below := at(upper, i), at(lower, i)
		if below == "" {
			names[i], spanning = above, ""
			continue
		}
		spanning = cmp.Or(above, spanning)
		names[i] = strings.TrimSpace(spanning + " " + below)
	}
	return names
}

// at returns texts[i], or "" if there are not so many texts.
func at(texts []string, i int) string {
	if i >= len(texts) {
		return ""
	}
	return texts[i]
}

// texts returns the cells of a row, which may be nil, as text.
func (c *cut) texts(r *row) []string { return textsOf(r, c.set.Encoding) }

func textsOf(r *row, encoding string) (texts []string) {
	if r == nil {
		return nil
	}
	for _, cell := range r.cells[:r.used] {
		texts = append(texts, delimited.Decode(cell, encoding))
	}
	return texts
}

// scoreAsNames scores a row by how well it tells the numeric columns apart.
func (c *cut) scoreAsNames(r *row) int {
	const decisive = 1 << 20
	names := c.texts(r)
	for i, name := range names {
		if formatCode.MatchString(name) {
			names[i] = ""
		}
	}
	score := 2 * c.distinctNames(names)
	switch {
	case namesKey.MatchString(at(names, 0)):
		return score + decisive
	case otherKey.MatchString(at(names, 0)):
		return score - decisive
	}
	return score + numeric.Bit(slices.ContainsFunc(names, role.IsTime))
}

// distinctNames counts the different names of the numeric columns.
func (c *cut) distinctNames(names []string) int {
	seen := map[string]bool{}
	for i, name := range names[:min(len(names), len(c.kinds))] {
		if name != "" && c.kinds[i] == number {
			seen[name] = true
		}
	}
	return len(seen)
}

var (
	// nameInWords matches a name between blanks, with its unit in brackets if it has one.
	nameInWords = regexp.MustCompile(`\S+( ?(\([^)]*\)|\[[^\]]*\]))?`)

	// columnGap separates the names above aligned columns.
	columnGap = regexp.MustCompile(`\s*\t\s*|\s{2,}`)

	wordPattern = regexp.MustCompile(`\S+`)
)

// respell cuts a row in another way, so that it has a name for each column.
func (c *cut) respell(r row) (row, bool) {
	if listed, ok := c.namesBetweenCommas(r); ok {
		return listed, true
	}
	spellings := [][][]byte{r.cells[:r.used]}
	if c.set.Separator == delimited.Space {
		line := delimited.Trim(bytes.ReplaceAll(r.raw, []byte("\u00a0"), []byte(" ")))
		var aligned [][]byte
		for _, name := range columnGap.Split(string(line), -1) {
			aligned = append(aligned, []byte(name))
		}
		spellings = append(spellings, nameInWords.FindAll(line, -1), aligned)
	}
	namesTheDates := c.kinds[0] == date && role.IsTime(at(c.texts(&r), 0))
	if c.mayLackFirstName() && !namesTheDates {
		spellings = append(spellings, slices.Concat([][]byte{nil}, spellings[0]))
	}
	for _, names := range spellings {
		if len(names) == c.width {
			r.setCells(names, &c.set)
			return r, true
		}
	}
	return r, false
}

// namesBetweenCommas recognizes names between commas above columns between blanks.
func (c *cut) namesBetweenCommas(r row) (row, bool) {
	isBlankSeparated := c.set.Separator == delimited.Space || c.set.Separator == delimited.Tab
	names := bytes.Split(bytes.TrimRight(r.raw, ", \t"), []byte(","))
	if !isBlankSeparated || c.width < 2 || len(names) != c.width {
		return r, false
	}
	for i, name := range names {
		names[i] = delimited.Trim(name)
	}
	r.setCells(names, &c.set)
	return r, true
}

// mayLackFirstName reports whether the first column may go without a name, as R writes it. A bare
// number before a comma may be half of a decimal instead.
func (c *cut) mayLackFirstName() bool {
	first := &c.rows[min(c.first, len(c.rows)-1)]
	switch {
	case c.width > 2 && c.kinds[0] != number:
		return true
	case bytes.HasPrefix(first.raw, []byte{'"'}) && c.set.Separator != delimited.None:
		return true
	}
	return c.set.Separator != delimited.Comma && c.width > 1 && c.countsUp()
}

// alignUnits returns a row of units with a cell for each name. Between blanks, a column without a
// unit has no cell, so each unit goes to the name whose middle is nearest to its own.
func (c *cut) alignUnits(names, units *row) *row {
	nameSpans, unitSpans := wordPattern.FindAllIndex(names.raw, -1), wordPattern.FindAllIndex(units.raw, -1)
	isAligned := c.set.Separator == delimited.Space && len(nameSpans) == names.used
	if !isAligned || units.used >= names.used {
		return units
	}
	cells := make([][]byte, names.used)
	for _, unit := range unitSpans {
		distance := func(name []int) int { return max(name[0]+name[1]-unit[0]-unit[1], unit[0]+unit[1]-name[0]-name[1]) }
		nearest := 0
		for i, name := range nameSpans {
			if distance(name) < distance(nameSpans[nearest]) {
				nearest = i
			}
		}
		cells[nearest] = units.raw[unit[0]:unit[1]]
	}
	aligned := *units
	aligned.setCells(cells, &c.set)
	return &aligned
}

// tidyUnit removes the brackets around a unit, and the key or the star that stands for no unit.
func tidyUnit(unit string) string {
	if unit == "*" || unitsKey.MatchString(unit) {
		return ""
	}
	for _, brackets := range []string{"()", "[]"} {
		if n := len(unit); n >= 2 && unit[0] == brackets[0] && unit[n-1] == brackets[1] {
			return unit[1 : n-1]
		}
	}
	return unit
}
