package table

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// choose returns the reading of the sample that explains it best.
func choose(s *sample, set settings) (*reading, error) {
	if set.separator != 0 {
		r := read(s, set, set.separator)
		return r, r.checkNumbers(s)
	}
	single := read(s, set, none)
	var candidates []*reading
	support := single.support
	for _, sep := range separators {
		if !bytes.Contains(s.text, []byte{byte(sep)}) && (sep != space || !bytes.Contains(s.text, []byte{'\t'})) {
			continue
		}
		if byte(sep) == set.mark && !bytes.Contains(s.text, []byte{'"'}) {
			continue // decimal commas between commas need quotes
		}
		switch r := read(s, set, sep); {
		case len(r.kinds) > 1:
			candidates, support = append(candidates, r), max(support, r.support)
		case r.err != nil && sep != space && len(r.rows) > 0 && r.rows[len(r.rows)-1].used > 1:
			return nil, r.err // an open quote below the header hides the rows
		}
	}
	// A separator that cuts only a title or two is not the table's.
	candidates = slices.DeleteFunc(candidates, func(r *reading) bool { return 2*r.support < support })
	if len(candidates) == 0 {
		return single, single.checkNumbers(s)
	}
	isTorn := func(r *reading) bool { return slices.ContainsFunc(candidates, r.tears) }
	best := slices.MinFunc(candidates, func(a, b *reading) int {
		return cmp.Or(
			trueFirst(!isTorn(a), !isTorn(b)),
			trueFirst(a.names != nil, b.names != nil),
			trueFirst(a.ragged == nil, b.ragged == nil),
			cmp.Compare(a.count(broken), b.count(broken)))
	})
	if last := candidates[len(candidates)-1]; best.separator == comma && last.separator == space {
		var err error
		if best, err = commasOrSpaces(best, last); err != nil {
			return nil, err
		}
	}
	if single.support > 0 && single.support >= best.sound {
		return oneColumnOrMore(single, best)
	}
	return best, nil
}

// commasOrSpaces decides about lines such as "walk 1,5", in which either the
// comma or the space is inside a cell.
func commasOrSpaces(commas, spaces *reading) (*reading, error) {
	if !spaces.isTidy() || spaces.support < commas.support || spaces.first == len(spaces.rows) {
		return commas, nil
	}
	w := spaces.rows[spaces.first]
	for i, cell := range w.cells {
		if w.kinds[i] != number && bytes.IndexByte(cell, ',') >= 0 {
			return commas, nil
		}
	}
	switch {
	case commas.names != nil && commas.names.line < w.line && bytes.IndexByte(commas.names.raw, ',') >= 0:
		return commas, nil
	case commas.width > 2, !commas.isTidy(), spaces.names != nil, spaces.kinds[0] == date, spaces.countsUp():
		return spaces, nil
	}
	return nil, problem.Errorf(recording.Ambiguous,
		"line %d: in %s the comma may part columns or be a decimal mark; pass {separator comma} or {separator space}", w.line, text.Quote(w.raw))
}

// isTidy reports whether all rows fit, and no column is made of bits of numbers.
func (r *reading) isTidy() bool { return r.ragged == nil && r.count(broken) == 0 }

// tears reports whether r cuts through the cells of a tidy reading, as commas do
// in 1,5;2,5, and so leaves that one's separator inside its own cells.
func (r *reading) tears(other *reading) bool {
	if slices.Index(separators, other.separator) >= min(slices.Index(separators, r.separator), slices.Index(separators, comma)) || !other.isTidy() {
		return false
	}
	torn := 0
	for _, w := range r.rows {
		if slices.ContainsFunc(w.cells, func(c []byte) bool { return bytes.IndexByte(c, byte(other.separator)) >= 0 }) {
			torn++
		}
	}
	return 2*torn > other.support
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// oneColumnOrMore decides about lines such as 1,5 or 1 234, which are one number
// or several.
func oneColumnOrMore(one, more *reading) (*reading, error) {
	example := slices.IndexFunc(one.rows, func(w row) bool {
		return w.has(number) && bytes.IndexByte(w.cells[0], byte(more.separator)) >= 0
	})
	if example < 0 { // the rows that split are not numbers as they stand
		if more.names != nil && one.support <= 2*more.support {
			return more, nil
		}
		return one, nil
	}
	w := one.rows[example]
	even, titled := (more.ragged == nil || !more.ragged.has(number)) && more.sound == one.support, one.names != nil
	decimals := more.separator == comma && more.width == 2 && one.mark != '.' && !bytes.Contains(w.raw, []byte("."))

	switch {
	case decimals && one.unit != "":
		return one, nil
	case even && (more.separator == space || more.countsUp()):
		return more, nil
	case more.names != nil && decimals && bytes.Contains(more.names.raw, []byte(", ")): // as in "Temperature, °C"
	case more.names != nil && (even || !decimals):
		return more, nil
	case more.names != nil:
	case more.hasPaddedCell() && more.separator == comma, !even && (titled || one.mark != 0):
		return one, nil
	case titled && more.width == 2:
		one.doubt("line %d: %s is read as one number, since the line above the data has one name; for two columns, pass {separator comma}",
			w.line, text.Quote(w.raw))
		return one, nil
	case even && !titled && !decimals:
		return more, nil
	}
	if more.ragged != nil {
		w = *more.ragged
		return nil, problem.Errorf(recording.Ambiguous,
			"line %d has %s where others have %d: either rows are uneven, or %s is one number; if it is, pass "+settingForOne(decimals),
			w.line, cells(len(w.cells)), more.width, text.Quote(one.rows[example].raw))
	}
	return nil, problem.Errorf(recording.Ambiguous,
		"line %d: %s may be one number or %d columns; pass "+settingForOne(decimals)+" for one, or {separator %s} for columns",
		w.line, text.Quote(w.raw), more.width, more.separator)
}

func settingForOne(decimals bool) string {
	if decimals {
		return "{decimal comma}"
	}
	return "{separator tab}" // which no line holds, so that none is cut
}

// countsUp reports whether the first column numbers a fair count of rows.
func (r *reading) countsUp() bool {
	const fair = 10
	body := r.body()
	firsts := make([][]byte, len(body))
	for i, w := range body {
		firsts[i] = w.cells[0]
	}
	return len(body) >= fair && consecutive(firsts)
}

// consecutive reports whether each cell is a number one above the last.
func consecutive(cells [][]byte) bool {
	var last float64
	for i, cell := range cells {
		v, ok := text.Number(cell)
		if !ok || i > 0 && v != last+1 || bytes.ContainsAny(cell, ".eE") {
			return false
		}
		last = v
	}
	return true
}

// hasPaddedCell reports whether a later cell starts like the 05 of 1,05, which
// is seldom a number of its own.
func (r *reading) hasPaddedCell() bool {
	return slices.ContainsFunc(r.body(), func(w *row) bool {
		return slices.ContainsFunc(w.cells[1:], func(c []byte) bool { return len(c) > 1 && c[0] == '0' && hasDigit(c[1:2]) })
	})
}

// checkNumbers explains a reading that has no number at all.
func (r *reading) checkNumbers(s *sample) error {
	switch {
	case r.support > 0:
		return nil
	case r.err != nil:
		return r.err
	case len(r.rows) <= 1:
		return problem.Errorf(recording.Empty, "there is no row of numbers, only one line of text")
	}
	last := r.rows[len(r.rows)-1]
	if last.has(missing) {
		return problem.Errorf(recording.Empty, "there is no number in the first %d lines, only missing values", last.last)
	}
	if s.whole {
		return problem.Errorf(recording.Unsupported, "no column holds numbers, one to a cell, in any of its %d lines", last.last)
	}
	return problem.Errorf(recording.Unsupported, "no column holds numbers in the first %d lines; if a table starts below them, pass {lines}", last.last)
}
