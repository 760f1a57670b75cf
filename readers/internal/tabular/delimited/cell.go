// Package delimited is the syntax of text tables. [Rows] cuts lines into cells, [KindOf] says
// what a cell holds, and [ParseNumber] and [ParseAmount] read its value. Detection and loading
// share these, so that both see the same cells.
package delimited

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A Kind is what a cell, or a column as a whole, holds.
type Kind uint8

// These are the kinds of cell.
const (
	Blank   Kind = iota
	Missing      // a spelling of "no value"
	Number
	Date   // or a time of day
	Broken // digits and signs that make no number, as when a line is cut in the wrong places
	Word
	Amount // such as $5 or 1.2K, until its column shows whether it is a number or a word

	KindCount // the number of kinds
)

// IsText reports whether the kind is neither a number nor the lack of one.
func (k Kind) IsText() bool { return k > Number }

// KindOf classifies a cell. A mark of 0 admits either decimal mark.
func KindOf(cell []byte, mark byte) Kind {
	point, comma := mark != ',', mark != '.'
	switch {
	case len(cell) == 0:
		return Blank
	case IsMissing(cell):
		return Missing
	case point && IsNumber(cell, '.'), comma && IsNumber(cell, ','):
		return Number
	case !HasDigit(cell):
		return Word
	case point && isAmount(cell, '.'), comma && isAmount(cell, ','):
		return Amount
	case stamp.Is(cell):
		return Date
	case len(bytes.Trim(cell, "0123456789.,;|+-eE \t")) == 0 && !IsLetter(cell[0]):
		return Broken
	}
	return Word
}

// HasDigit reports whether a cell has a digit.
func HasDigit(cell []byte) bool { return bytes.ContainsAny(cell, "0123456789") }

// IsLetter reports whether c is an ASCII letter.
func IsLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

// IsWhole reports whether a cell is an integer in plain digits.
func IsWhole(cell []byte) bool {
	return HasDigit(cell) && len(bytes.Trim(cell, "-0123456789")) == 0
}

// IsMissing recognizes the usual spellings of a missing value. An infinity counts as missing,
// since no series can hold it.
func IsMissing(cell []byte) bool {
	const maxLength = len("-infinity")
	if len(cell) > maxLength || string(cell) == "Na" { // Na is sodium.
		return false
	}
	isStars := len(cell) > 1 && len(bytes.Trim(cell, "*")) == 0
	if isStars || string(cell) == "MM" { // Weather stations write these.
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

// sheetErrors are what a spreadsheet shows in place of a value that it cannot compute.
var sheetErrors = []string{"#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"}

// startsWithSheetError reports whether the first word of text is a spreadsheet's error.
func startsWithSheetError(text []byte) bool {
	for _, sheetError := range sheetErrors {
		rest, found := bytes.CutPrefix(text, []byte(sheetError))
		if found && (len(rest) == 0 || !IsLetter(rest[0])) {
			return true
		}
	}
	return false
}

// Quote returns a cell in quotes if it is a short marker, such as <0.8 or #DIV/0!. It returns ""
// for any other cell, because text may be private, and messages are stored with the results.
func Quote(cell []byte) string {
	const maxLength = 7 // A date or a telephone number is longer.
	decoded := []rune(text.Decode(cell, ""))
	hasLetter := strings.ContainsFunc(string(decoded), unicode.IsLetter)
	if len(decoded) > maxLength || (hasLetter && !startsWithSheetError(cell)) {
		return ""
	}
	return text.Quote(cell)
}

// totalPattern matches what the last rows of a spreadsheet are called.
var totalPattern = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg):?$`)

// IsTotal reports whether a cell is a word such as Total or Mean.
func IsTotal(cell []byte) bool {
	if len(cell) < len("sum") || len(cell) > len("grand totals:") || cell[len(cell)-1] <= '9' {
		return false
	}
	// This runs for each row, so the first and the last letter rule out most cells cheaply.
	first, last := cell[0]|0x20, cell[len(cell)-1]|0x20
	return strings.IndexByte("gstma", first) >= 0 && strings.IndexByte("lsmetng:", last) >= 0 && totalPattern.Match(cell)
}

// IsRemark reports whether the cells beyond a table's columns start with text. At least one
// of the cells must not be blank.
func IsRemark(cells [][]byte) bool {
	for len(cells[0]) == 0 {
		cells = cells[1:]
	}
	return KindOf(cells[0], 0) == Word
}

// Used counts the cells up to the last one that is not blank.
func Used(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// Head returns the first cell that is not blank. A repeated header is recognized by it.
func Head(cells [][]byte) string {
	for _, cell := range cells {
		cell = bytes.Trim(bytes.TrimPrefix(cell, []byte("\ufeff")), `"`)
		if len(cell) > 0 {
			return string(cell)
		}
	}
	return ""
}

// Decode returns a cell as text, without its quotes. An empty encoding is detected.
func Decode(cell []byte, encoding string) string {
	cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	if n := len(cell); n >= 2 && cell[0] == '\'' && cell[n-1] == '\'' {
		cell = cell[1 : n-1]
	}
	return strings.TrimSpace(text.Decode(cell, encoding))
}
