package dialect

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/recording"
)

// bestCut returns the cut that explains the sample best.
func bestCut(s *Sample, set Settings) (*cut, error) {
	if set.Separator != 0 {
		c := cutSample(s, set, set.Separator)
		return c, c.checkNumbers(s)
	}
	single := cutSample(s, set, delimited.None)
	cuts, err := cutsIntoColumns(s, set, single.support)
	if err != nil {
		return nil, err
	}
	if len(cuts) == 0 {
		return single, single.checkNumbers(s)
	}
	isTorn := func(c *cut) bool { return slices.ContainsFunc(cuts, c.tears) }
	best := slices.MinFunc(cuts, func(a, b *cut) int {
		return cmp.Or(
			falseFirst(isTorn(a), isTorn(b)),
			falseFirst(a.header.names == nil, b.header.names == nil),
			falseFirst(a.ragged != nil, b.ragged != nil),
			cmp.Compare(a.count(broken), b.count(broken)))
	})
	if last := cuts[len(cuts)-1]; best.set.Separator == delimited.Comma && last.set.Separator == delimited.Space {
		best, err = commasOrSpaces(best, last)
		if err != nil {
			return nil, err
		}
	}
	if single.support > 0 && single.support >= best.sound {
		return oneColumnOrMore(single, best)
	}
	return best, nil
}

func falseFirst(a, b bool) int { return numeric.Bit(a) - numeric.Bit(b) }

// cutsIntoColumns returns the cuts that give several columns, in the order of their separators. It
// leaves out a separator that cuts only a title or two, judging by the support of the other cuts.
func cutsIntoColumns(s *Sample, set Settings, support int) (cuts []*cut, err error) {
	for _, separator := range delimited.Separators {
		occurs := separator.In(s.Text) || (separator == delimited.Space && delimited.Tab.In(s.Text))
		needsQuotes := byte(separator) == set.Mark // Decimal commas between commas do.
		if !occurs || (needsQuotes && !bytes.Contains(s.Text, []byte{'"'})) {
			continue
		}
		c := cutSample(s, set, separator)
		switch {
		case len(c.kinds) > 1:
			cuts = append(cuts, c)
			support = max(support, c.support)
		case c.err != nil && separator != delimited.Space && len(c.rows) > 0 && c.rows[len(c.rows)-1].used > 1:
			return nil, c.err // An open quote below the header hides the rows.
		}
	}
	return slices.DeleteFunc(cuts, func(c *cut) bool { return 2*c.support < support }), nil
}

// isTidy reports whether all rows fit, and no column is made of bits of numbers.
func (c *cut) isTidy() bool { return c.ragged == nil && c.count(broken) == 0 }

// tears reports whether c cuts through the cells of a tidy cut, as commas do in 1,5;2,5. The other
// cut's separator is then left inside the cells of c.
func (c *cut) tears(other *cut) bool {
	rank := func(s delimited.Separator) int { return slices.Index(delimited.Separators, s) }
	if rank(other.set.Separator) >= min(rank(c.set.Separator), rank(delimited.Comma)) || !other.isTidy() {
		return false
	}
	torn := 0
	for _, r := range c.rows {
		torn += numeric.Bit(slices.ContainsFunc(r.cells, other.set.Separator.In))
	}
	return 2*torn > other.support
}

// commasOrSpaces decides about lines such as "walk 1,5", in which either the comma or the space is
// inside a cell.
func commasOrSpaces(commas, spaces *cut) (*cut, error) {
	if !spaces.isTidy() || spaces.support < commas.support || spaces.first == len(spaces.rows) {
		return commas, nil
	}
	r := spaces.rows[spaces.first]
	for i, cell := range r.cells {
		if r.kinds[i] != number && delimited.Comma.In(cell) {
			return commas, nil
		}
	}
	switch names := commas.header.names; {
	case names != nil && names.line < r.line && delimited.Comma.In(names.raw):
		return commas, nil
	case commas.width > 2, !commas.isTidy(), spaces.header.names != nil, spaces.kinds[0] == date, spaces.countsUp():
		return spaces, nil
	}
	return nil, refuse(recording.Ambiguous, "the comma in line %d may separate columns or be a decimal mark", r.line).
		or("if it separates columns", "separator", "comma").
		or("if blanks do", "separator", "space")
}

// oneColumnOrMore decides about lines such as 1,5 or 1 234, which are one number or several.
func oneColumnOrMore(one, more *cut) (*cut, error) {
	separator := more.set.Separator
	example := slices.IndexFunc(one.rows, func(r row) bool { return r.has(number) && separator.In(r.cells[0]) })
	if example < 0 { // The rows that split are not numbers as they stand.
		if more.header.names != nil && one.support <= 2*more.support {
			return more, nil
		}
		return one, nil
	}
	r := &one.rows[example]
	mayBeDecimal := separator == delimited.Comma && more.width == 2 && one.set.Mark != '.' && !bytes.Contains(r.raw, []byte("."))
	if c := decideColumns(one, more, mayBeDecimal, r.line); c != nil {
		return c, nil
	}
	refusal := refuse(recording.Ambiguous, "line %d may be one number or %d columns", r.line, more.width)
	if ragged := more.ragged; ragged != nil {
		refusal = refuse(recording.Ambiguous, "line %d has %s where others have %d: either the rows are uneven, or line %d is one number",
			ragged.line, countCells(len(ragged.cells)), more.width, r.line)
	}
	if mayBeDecimal {
		refusal = refusal.or("for one number", "decimal", "comma")
	} else {
		refusal = refusal.or("for one number", "separator", "tab") // No line holds a tab, so none is cut.
	}
	return nil, refusal.or("for columns", "separator", separator.String())
}

// decideColumns returns the cut that the evidence favours, or nil. The argument mayBeDecimal says
// whether the separator in the given line could be a decimal comma.
func decideColumns(one, more *cut, mayBeDecimal bool, line int) *cut {
	isEven := (more.ragged == nil || !more.ragged.has(number)) && more.sound == one.support
	hasOneName := one.header.names != nil
	switch {
	case mayBeDecimal && one.facts.unit != "":
		return one
	case isEven && (more.set.Separator == delimited.Space || more.countsUp()):
		return more
	case more.header.names != nil && !mayBeDecimal:
		return more
	case more.header.names != nil:
		mayBeOneName := bytes.Contains(more.header.names.raw, []byte(", ")) && !more.showsTwoIntegers() // as in "Temperature, °C"
		if isEven && !mayBeOneName {
			return more
		}
		return nil
	case more.set.Separator == delimited.Comma && more.hasPaddedCell(), !isEven && (hasOneName || one.set.Mark != 0):
		return one
	case hasOneName && more.width == 2:
		one.header.findings.Warnf("line %d is read as one number, since the line above the data has one name; for two columns, pass {separator comma}", line)
		return one
	case isEven && !hasOneName && !mayBeDecimal:
		return more
	}
	return nil
}

// hasPaddedCell reports whether a later cell starts like the 05 of 1,05, which is seldom a number
// of its own.
func (c *cut) hasPaddedCell() bool {
	isPadded := func(cell []byte) bool { return len(cell) > 1 && cell[0] == '0' && delimited.HasDigit(cell[1:2]) }
	return slices.ContainsFunc(c.body(c.header.start), func(r *row) bool { return slices.ContainsFunc(r.cells[1:], isPadded) })
}

// showsTwoIntegers reports whether the second of two columns cannot be the decimals of the first.
// Decimals either have a fixed length or never end in a zero, except in a lone zero.
func (c *cut) showsTwoIntegers() bool {
	lengths, endsInZero := map[int]bool{}, false
	for _, r := range c.body(c.header.start) {
		cell := r.cells[1]
		lengths[len(cell)] = true
		endsInZero = endsInZero || (len(cell) > 1 && cell[len(cell)-1] == '0')
	}
	return len(lengths) > 1 && endsInZero && !c.hasPaddedCell()
}

// checkNumbers explains a cut that has no number at all.
func (c *cut) checkNumbers(s *Sample) error {
	switch {
	case c.support > 0:
		return nil
	case c.err != nil:
		return c.err
	case len(c.rows) <= 1:
		return problem.Errorf(recording.Empty, "there is no row of numbers, only one line of text")
	}
	switch last := c.rows[len(c.rows)-1]; {
	case last.has(noValue):
		return problem.Errorf(recording.Empty, "there is no number in the first %d lines, only missing values", last.last)
	case s.whole:
		return problem.Errorf(recording.Unsupported, "no column holds numbers, one to a cell, in any of its %d lines", last.last)
	default:
		return problem.Errorf(recording.Unsupported, "no column holds numbers in the first %d lines; if a table starts below them, pass {lines}", last.last)
	}
}
