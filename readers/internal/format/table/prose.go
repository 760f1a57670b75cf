package table

import (
	"bytes"
	"strings"
)

// IsProse reports whether the start of a text is words rather than data: less
// than half of its lines look like rows, and never three on end.
func IsProse(head []byte) bool {
	const aTable = 3
	lines, rows, run := 0, 0, 0
	for line := range bytes.FieldsFuncSeq(head, isAnyOf("\r\n")) {
		if _, comment := commentBody(line); comment || len(trim(line)) == 0 {
			continue
		}
		if lines++; !looksLikeRow(line) {
			run = 0
			continue
		}
		rows++
		if run++; run == aTable {
			return false
		}
	}
	return 2*rows < lines
}

// looksLikeRow reports whether a line has a number between separators, or no
// fewer numbers than words.
func looksLikeRow(line []byte) bool {
	numbers, words := 0, 0
	for field := range bytes.FieldsFuncSeq(line, isAnyOf(",;|\t")) {
		if isNumber(bytes.Trim(field, `"`), '.') && field[0] != ' ' {
			return true
		}
		for token := range bytes.FieldsSeq(field) {
			switch kindOf(bytes.Trim(token, `"[]`), 0) {
			case number:
				if !bytes.HasSuffix(token, []byte(".")) { // as in a numbered list
					numbers++
				}
			case word:
				words++
			}
		}
	}
	return numbers > 0 && numbers >= words
}

func isAnyOf(set string) func(rune) bool {
	return func(c rune) bool { return strings.ContainsRune(set, c) }
}
