package mat

import (
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// maxTextSize limits the bytes of a text variable that is kept. Longer text is no name.
const maxTextSize = 16 << 10

// wantedTexts lists the text variables that tell how to read an export; see exports.go.
var wantedTexts = map[string]bool{"data": true, "EEG.data": true, "isi_units": true, "titles": true}

// These are the types of element in which a character takes two bytes.
const uint16Type, utf16Type = 4, 17

// keepText keeps the rows of the text variable m if it is wanted. Its characters are in
// the element at position at.
func (w walker) keepText(at, end int64, m *array.Matrix) error {
	if !wantedTexts[m.Name] || m.Count() == 0 || len(m.Shape) == 0 {
		return nil
	}
	e, err := w.readTag(at, end)
	if err != nil || e.size > maxTextSize {
		return err
	}
	raw := make([]byte, e.size)
	if err := w.file.Fill(raw, e.offset, "a variable"); err != nil {
		return err
	}
	var chars []rune
	if e.kind == uint16Type || e.kind == utf16Type {
		for ; len(raw) >= 2; raw = raw[2:] {
			chars = append(chars, rune(w.order.Uint16(raw)))
		}
	} else {
		chars = []rune(bulk.Text(string(raw)))
	}
	w.texts[m.Name] = rowsOf(chars, int(min(m.Shape[0], int64(len(chars)))))
	return nil
}

// rowsOf splits a matrix of characters, which is stored column by column, into its rows.
func rowsOf(chars []rune, count int) []string {
	rows := make([]string, count)
	for i := range rows {
		var row []rune
		for k := i; k < len(chars); k += count {
			row = append(row, chars[k])
		}
		rows[i] = strings.Trim(string(row), " \x00")
	}
	return rows
}
