package delimited

import (
	"bytes"
	"math"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// IsNumber reports whether a cell is a number with the given decimal mark.
func IsNumber(cell []byte, mark byte) bool {
	_, ok := ParseNumber(cell, mark)
	return ok
}

// ParseNumber reads a number with the given decimal mark. The other mark, a space or an
// apostrophe may group the digits before the decimal mark, in threes only.
func ParseNumber(cell []byte, mark byte) (float64, bool) {
	if len(cell) == 0 || cell[len(cell)-1] == ',' { // "5." is a number, but "5," is a number and a separator.
		return 0, false
	}
	if looksLikeTime(cell) {
		return 0, false
	}
	if v, ok := text.Cell(cell, mark); ok {
		return v, true
	}
	if !HasDigit(cell) {
		return 0, false
	}
	var buffer [64]byte
	plain, ok := appendPlain(buffer[:0], strings.TrimSpace(text.Decode(cell, "")), rune(mark))
	if !ok {
		return 0, false
	}
	return text.Number(plain)
}

// looksLikeTime reports whether a digit is followed by a sign that dates and times have, and no
// number has. Detection tries each cell in several ways, so a quick refusal pays.
func looksLikeTime(cell []byte) bool {
	for i := 1; i < len(cell); i++ {
		isSign := cell[i] == '-' || cell[i] == '/' || cell[i] == ':'
		if isSign && cell[i-1]-'0' <= 9 {
			return true
		}
	}
	return false
}

// groupDigits is the number of digits between two signs that group the thousands.
const groupDigits = 3

// appendPlain spells a number as strconv does. It checks the groups of digits, and leaves the
// rest of the syntax to strconv.
func appendPlain(plain []byte, s string, mark rune) ([]byte, bool) {
	if inner, ok := strings.CutPrefix(s, "'"); ok { // It is quoted, or marked as text for a spreadsheet.
		s = strings.TrimSuffix(inner, "'")
	}
	var (
		whole   = true // still before the mark and the exponent
		run     int    // digits since the last grouping sign
		grouper rune   // the grouping sign, or 0 before the first
	)
	for _, c := range s {
		switch {
		case c >= '0' && c <= '9':
			run++
		case c != mark && isGrouper(c):
			endsFirst := grouper == 0 && run >= 1 && run <= groupDigits && plain[len(plain)-run] != '0'
			endsLater := c == grouper && run == groupDigits
			if !whole || (!endsFirst && !endsLater) {
				return nil, false
			}
			grouper, run = c, 0
			continue
		case whole && grouper != 0 && run != groupDigits:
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
	return plain, !whole || grouper == 0 || run == groupDigits
}

// isGrouper reports whether c may stand between groups of digits.
func isGrouper(c rune) bool { return strings.ContainsRune(",.'’", c) || unicode.Is(unicode.Zs, c) }

// A Style is what a number shows of the decimal mark.
type Style uint8

// These are the styles.
const (
	Unmarked    Style = iota // 1234
	WithPoint                // 1.5, 0.123 or 1,234.5
	WithComma                // 1,5, 0,123 or 1.234,5
	EitherPoint              // 1.234
	EitherComma              // 1,234

	StyleCount // the number of styles
)

// StyleOf returns the style of a cell that is a number with one decimal mark or with both.
func StyleOf(cell []byte) Style {
	switch point, comma := IsNumber(cell, '.'), IsNumber(cell, ','); {
	case point && !comma:
		return WithPoint
	case comma && !point:
		return WithComma
	case bytes.IndexByte(cell, '.') >= 0:
		return EitherPoint
	case bytes.IndexByte(cell, ',') >= 0:
		return EitherComma
	}
	return Unmarked
}

var (
	// amountSigns ends with the euro and the pound in Windows-1252.
	amountSigns = []string{"%", "$", "€", "£", "¥", "₹", "₩", "\x80", "\xa3"}
	magnitudes  = map[byte]float64{'K': 1e3, 'k': 1e3, 'M': 1e6, 'B': 1e9, 'T': 1e12}
)

// ParseAmount reads a number that has a sign of currency or of per cent, which it returns as the
// unit, or a letter for thousands or millions.
func ParseAmount(cell []byte, mark byte) (v float64, unit string, ok bool) {
	const maxLength = 40
	if len(cell) < 2 || len(cell) > maxLength {
		return 0, "", false
	}
	cell, sign := cutLoss(cell, mark)
	cell, unit = cutUnit(cell)
	scale := 0.0
	if len(cell) > 1 {
		scale = magnitudes[cell[len(cell)-1]]
	}
	if scale == 0 {
		v, ok = ParseNumber(cell, mark)
		return sign * v, unit, ok && unit != ""
	}
	v, ok = ParseNumber(cell[:len(cell)-1], mark)
	return sign * math.Round(v*scale*1e3) / 1e3, unit, ok // Rounding makes 1.1K exactly 1100.
}

// cutLoss removes the minus of -$5, or the brackets in which accountants write a loss.
func cutLoss(cell []byte, mark byte) (rest []byte, sign float64) {
	switch {
	case cell[0] == '(' && cell[len(cell)-1] == ')':
		return cell[1 : len(cell)-1], -1
	case cell[0] == '-' && !HasDigit(cell[1:2]) && cell[1] != mark:
		return cell[1:], -1
	}
	return cell, 1
}

// cutUnit removes a sign of currency from either end of a cell, or a sign of per cent from its end.
func cutUnit(cell []byte) (rest []byte, unit string) {
	for _, sign := range amountSigns {
		rest, found := bytes.CutSuffix(cell, []byte(sign))
		if !found && sign != "%" {
			rest, found = bytes.CutPrefix(cell, []byte(sign))
		}
		if found {
			return bytes.Trim(rest, " \u00a0"), text.Decode([]byte(sign), "")
		}
	}
	return cell, ""
}

// isAmount leaves out 5K and 2B, which are more often labels.
func isAmount(cell []byte, mark byte) bool {
	_, unit, ok := ParseAmount(cell, mark)
	return ok && (unit != "" || bytes.IndexByte(cell, mark) >= 0)
}
