package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// These are the numbers of columns and rows of a sheet in Excel.
	maxColumns = 1 << 14
	maxRows    = 1 << 20

	// previewRows is the number of rows that are read for Options.Preview.
	previewRows = 5000
)

// errPreviewEnds stops the reading of a sheet of which enough has been seen.
var errPreviewEnds = errors.New("the preview ends")

// A cell is the content of one element c.
type cell struct {
	isOpen      bool // whether the cell has yet to be added to the grid
	column      int  // from 0
	kind, style string
	value       []byte
	hasFormula  bool
}

// A sheetReader reads the cells of one sheet into a grid.
type sheetReader struct {
	*book
	opt  recording.Options
	grid grid
	row  int // the number of the current row, from 1
	cell cell
	text []byte // a buffer for the text of a cell

	content sheetContent
}

// A sheetContent is what has been read of a sheet.
type sheetContent struct {
	// text is the sheet as tab-separated text, with the same number of cells on every line.
	// Each line has the number of its row.
	text []byte

	numbers, words int  // the cells that hold a number or a date, and the other filled cells
	numbersLead    bool // the first column has a number or a date
	isPartial      bool // only a preview was read
	errorCells     int
	uncalculated   map[int]int // for each column, the number of formulas without a value
}

// readSheet returns the content of a sheet.
func (b *book) readSheet(member string, opt recording.Options) (sheetContent, error) {
	r := sheetReader{book: b, opt: opt, content: sheetContent{uncalculated: map[int]int{}}}
	err := b.read(member, r.visit)
	if errors.Is(err, errPreviewEnds) {
		r.content.isPartial, err = true, nil
	}
	if err := cmp.Or(err, r.addCell()); err != nil {
		return sheetContent{}, err
	}
	r.content.text = r.grid.lines()
	return r.content, nil
}

// visit takes the next element of the sheet.
func (r *sheetReader) visit(p *xmlPart) error {
	switch {
	case p.is("row", "c"):
		return cmp.Or(r.addCell(), r.startCell(p))
	case p.is("c", "v"), p.isStringText():
		r.cell.value = p.appendText(r.cell.value)
	case p.is("c", "is"): // Some writers put a copy of the text before it.
		r.cell.value = r.cell.value[:0]
	case p.is("c", "f"):
		r.cell.hasFormula = true
	case p.is("sheetData", "row"):
		return cmp.Or(r.addCell(), r.startRow(p))
	case p.is("mergeCells", "mergeCell"):
		return cmp.Or(r.addCell(), r.merge(p.attribute("ref")))
	}
	return nil
}

// startRow starts the row whose element has begun. A row need not state its number.
func (r *sheetReader) startRow(p *xmlPart) error {
	next := r.row + 1
	if stated := p.attribute("r"); stated != "" {
		number, err := strconv.Atoi(stated)
		if err != nil || number < next || number > max(next, maxRows) {
			return p.damaged("the row after row %d has the number %.20q", r.row, stated)
		}
		next = number
	}
	if r.opt.Preview && len(r.grid.rows) >= previewRows {
		return errPreviewEnds
	}
	r.row, r.cell.column = next, -1
	return nil
}

// startCell starts the cell whose element has begun. A cell need not state its place.
func (r *sheetReader) startCell(p *xmlPart) error {
	next := r.cell.column + 1
	column := next
	if place := p.attribute("r"); place != "" {
		column, _ = parsePlace(place)
	}
	if column < next || column >= maxColumns || r.row == 0 {
		return p.damaged("the cells of row %d are out of order", r.row)
	}
	r.cell = cell{isOpen: true, column: column, kind: p.attribute("t"), style: p.attribute("s"), value: r.cell.value[:0]}
	return nil
}

// parsePlace returns the column, from 0, and the row, from 1, of a place such as AB12.
// The column is −1 and the row is 0 if they are absent.
func parsePlace(place string) (column, row int) {
	const letters = 26
	for place != "" && place[0] >= 'A' && place[0] <= 'Z' && column <= maxColumns {
		column = column*letters + int(place[0]-'A') + 1
		place = place[1:]
	}
	row, _ = strconv.Atoi(place)
	return column - 1, row
}

// addCell adds the latest cell to the grid, unless that has been done.
func (r *sheetReader) addCell() error {
	c := &r.cell
	if !c.isOpen {
		return nil
	}
	c.isOpen = false
	isNumber, err := r.spell(c)
	if err != nil {
		return err
	}
	if len(r.text) == 0 {
		if c.hasFormula && c.kind != "str" { // A formula may give an empty string.
			r.content.uncalculated[c.column]++
		}
		return nil
	}
	r.content.count(c.column, r.text, isNumber)
	r.grid.add(r.row, c.column, r.text, isNumber)
	return r.checkSize()
}

// checkSize returns an error if the grid has grown beyond a limit.
func (r *sheetReader) checkSize() error {
	size := r.grid.size()
	if size > r.limit {
		return problem.Errorf(recording.TooLarge, "a sheet has %d rows of %d cells, which is out of all proportion to the file", len(r.grid.rows), r.grid.width)
	}
	return checkMemory(size, r.opt)
}

// spell sets r.text to the text of a cell, and reports whether the cell holds a number.
func (r *sheetReader) spell(c *cell) (isNumber bool, err error) {
	r.text = r.text[:0]
	switch {
	case len(c.value) == 0:
	case c.kind == "s":
		index, err := strconv.Atoi(string(bytes.TrimSpace(c.value)))
		if err != nil || index < 0 || index >= len(r.strings) {
			return false, bulk.Corruptf("the workbook is damaged: a cell in row %d refers to a text that is not there", r.row)
		}
		r.text = appendEscaped(r.text, r.strings[index])
	case c.kind == "e":
		r.content.errorCells++
		r.text = append(r.text, missingCell...)
	case c.kind == "" || c.kind == "n":
		r.text = r.appendNumber(r.text, c)
		return true, nil
	default:
		r.text = appendEscaped(r.text, string(c.value))
	}
	return false, nil
}

// appendNumber appends the number of a cell as it is stored, or as a date or a time.
func (r *sheetReader) appendNumber(dst []byte, c *cell) []byte {
	value := string(c.value)
	style, _ := strconv.Atoi(cmp.Or(c.style, "0"))
	if style < 0 || style >= len(r.styles) || r.styles[style] == plainNumber {
		return appendEscaped(dst, value)
	}
	if days, err := strconv.ParseFloat(strings.TrimSpace(value), 64); err == nil {
		if text, ok := r.appendTime(dst, days, r.styles[style]); ok {
			return text
		}
	}
	return appendEscaped(dst, value)
}

// appendEscaped appends a text with spaces in place of its control characters. It quotes
// the text if the table reader could take a character in it for a quote or a comment sign.
func appendEscaped(dst []byte, text string) []byte {
	text = strings.ReplaceAll(text, "_x000D_", "\r") // XML cannot hold this character itself.
	if strings.ContainsFunc(text, unicode.IsControl) {
		text = strings.Join(strings.FieldsFunc(text, unicode.IsControl), " ")
	}
	if strings.ContainsAny(text, `"#%/;`) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return append(dst, text...)
}

// merge takes a range of merged cells, such as A2:A101.
func (r *sheetReader) merge(places string) error {
	from, to, _ := strings.Cut(places, ":")
	column, firstRow := parsePlace(from)
	lastColumn, lastRow := parsePlace(to)
	if column == lastColumn {
		r.grid.repeatDown(column, firstRow, lastRow)
	}
	return r.checkSize()
}

// count counts a filled cell. Some writers store numbers and dates as text.
func (c *sheetContent) count(column int, cell []byte, isNumber bool) {
	if !isNumber {
		_, isNumber = text.Number(cell)
	}
	if column == 0 && !c.numbersLead {
		c.numbersLead = isNumber || stamp.Is(cell)
	}
	c.numbers += numeric.Bit(isNumber)
	c.words += numeric.Bit(!isNumber)
}

// report tells of the rows that were not read, and of the cells that have no value.
func (c *sheetContent) report(opt recording.Options) {
	if c.isPartial {
		bulk.NotePartial(opt, previewRows, "row")
	}
	if c.errorCells > 0 {
		bulk.Notef(opt, "an error value, such as #DIV/0!, is a missing sample in %s", plain.Noun(c.errorCells, "cell", "cells"))
	}
	for _, column := range slices.Sorted(maps.Keys(c.uncalculated)) {
		problem.Warnf(opt, "", column, "the formulas have no stored values; open the workbook in Excel or LibreOffice, and save it again")
	}
}
