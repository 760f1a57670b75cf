package table

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A kind is what a cell, or a column as a whole, holds. Those after number are text.
type kind uint8

const (
	blank   kind = iota
	missing      // a spelling of "no value"
	number
	date   // or a time of day
	broken // digits and signs that make no number, as when a line is cut in the wrong places
	word
	amount // as in $5 or 1.2K, until its column shows whether it is a number or a word
	kinds
)

// kindOf classifies a cell. A mark of 0 admits either decimal mark.
func kindOf(cell []byte, mark byte) kind {
	switch {
	case len(cell) == 0:
		return blank
	case isMissing(cell):
		return missing
	case mark != ',' && isNumber(cell, '.'), mark != '.' && isNumber(cell, ','):
		return number
	case !hasDigit(cell):
		return word
	case mark != ',' && isAmount(cell, '.'), mark != '.' && isAmount(cell, ','):
		return amount
	case stamp.Is(cell):
		return date
	case len(bytes.Trim(cell, "0123456789.,;|+-eE \t")) == 0 && !isLetter(cell[0]):
		return broken
	}
	return word
}

func hasDigit(cell []byte) bool { return bytes.ContainsAny(cell, "0123456789") }

// isMissing recognizes the usual spellings of a missing value. An infinity is
// one, since no finite series can hold it.
func isMissing(cell []byte) bool {
	const longest = len("-infinity")
	if len(cell) > longest || string(cell) == "Na" { // sodium
		return false
	}
	if string(cell) == "MM" || len(cell) > 1 && len(bytes.Trim(cell, "*")) == 0 { // as weather stations write
		return true
	}
	switch strings.ToLower(text.Decode(cell, "")) {
	case "nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "n.a.", "n.a", "<na>", "#n/a", "#na", "#nv", "#n/a n/a",
		"null", "none", "nil", "nat", "missing", `\n`, "-", "--", "---", "–", "—", ".", "..", "?", "\u00a0",
		"inf", "-inf", "+inf", "infinity", "-infinity", "+infinity", "∞", "-∞",
		"1.#ind", "-1.#ind", "1.#inf", "-1.#inf", "1.#qnan", "-1.#qnan":
		return true
	}
	return false
}

func isNumber(cell []byte, mark byte) bool {
	_, ok := parseNumber(cell, mark)
	return ok
}

// parseNumber reads a number with the given decimal mark. The other mark, a
// space or an apostrophe may group the digits before it, in threes only.
func parseNumber(cell []byte, mark byte) (float64, bool) {
	if len(cell) == 0 || cell[len(cell)-1] == ',' { // 5. is a number, but 5, is one with its separator
		return 0, false
	}
	if v, ok := text.Cell(cell, mark); ok {
		return v, true
	}
	if !hasDigit(cell) {
		return 0, false
	}
	var buffer [64]byte
	plain, ok := appendPlain(buffer[:0], strings.TrimSpace(text.Decode(cell, "")), rune(mark))
	if !ok {
		return 0, false
	}
	return text.Number(plain)
}

// appendPlain spells a number as strconv does. It checks the groups of digits,
// and leaves the rest of the syntax to strconv.
func appendPlain(plain []byte, s string, mark rune) ([]byte, bool) {
	if inner, ok := strings.CutPrefix(s, "'"); ok { // quoted, or marked as text for a spreadsheet
		s = strings.TrimSuffix(inner, "'")
	}
	var (
		whole   = true // still before the mark and the exponent
		run     int    // digits since the last group sign
		grouper rune
	)
	for _, c := range s {
		isGrouper := c == ',' || c == '.' || c == '\'' || c == '’' || c != '\t' && unicode.Is(unicode.Zs, c)
		switch {
		case c >= '0' && c <= '9':
			run++
		case isGrouper && c != mark:
			first := grouper == 0 && run >= 1 && run <= 3 && plain[len(plain)-run] != '0'
			if !whole || !first && (c != grouper || run != 3) {
				return nil, false
			}
			grouper, run = c, 0
			continue
		case whole && grouper != 0 && run != 3:
			return nil, false
		case c == '-' || c == '−' || c == '–':
			c, run = '-', 0
		case c == '+':
			run = 0
		case c == mark:
			c, whole = '.', false
		case c == 'e' || c == 'E':
			whole = false
		case c == 'D' && !whole && strings.ContainsAny(s[1:], "+-"): // Fortran's exponent
			c = 'e'
		default:
			return nil, false
		}
		plain = append(plain, byte(c))
	}
	return plain, !whole || grouper == 0 || run == 3
}
