package table

import (
	"bytes"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
)

// IsProse reports whether the start of a text is words rather than data. It is if fewer than half
// of its lines look like rows, and no three consecutive lines do.
func IsProse(head []byte) bool {
	var lines, rows, consecutive int
	for line := range bytes.FieldsFuncSeq(head, isAnyOf("\r\n")) {
		if _, isComment := delimited.CommentBody(line); isComment || len(delimited.Trim(line)) == 0 {
			continue
		}
		lines++
		if !looksLikeRow(line) {
			consecutive = 0
			continue
		}
		rows++
		consecutive++
		if consecutive == minTableRows {
			return false
		}
	}
	return 2*rows < lines
}

// looksLikeRow reports whether a line has a number between separators, or at least as many
// numbers as words.
func looksLikeRow(line []byte) bool {
	numbers, words := 0, 0
	for field := range bytes.FieldsFuncSeq(line, isAnyOf(",;|\t")) {
		if delimited.IsNumber(bytes.Trim(field, `"`), '.') && field[0] != ' ' {
			return true
		}
		for token := range bytes.FieldsSeq(field) {
			kind := delimited.KindOf(bytes.Trim(token, `"[]`), 0)
			numbersItem := bytes.HasSuffix(token, []byte(".")) // as in a numbered list
			numbers += numeric.Bit(kind == delimited.Number && !numbersItem)
			words += numeric.Bit(kind == delimited.Word)
		}
	}
	return numbers > 0 && numbers >= words
}

func isAnyOf(set string) func(rune) bool {
	return func(c rune) bool { return strings.ContainsRune(set, c) }
}
