package xlsx

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// Excel stores a date as a number of days, so only the cell's display format
	// shows that it is a date. Formatting cells is slow, so only the first
	// dateDetectionRows rows are formatted. Below them, each column keeps its type.
	dateDetectionRows = 200

	// previewRows is the number of rows that are read for Options.Preview.
	previewRows = 5000
)

// These are the layouts in which times are written, besides [time.DateOnly].
const (
	clockLayout = "15:04:05.000"
	fullLayout  = "2006-01-02 15:04:05.000"
)

// sheetText returns a sheet as tab-separated text, with the same number of cells on
// every line. It fails if the text would be longer than limit bytes.
func sheetText(book *excelize.File, sheet string, limit int64, opt recording.Options) ([]byte, error) {
	stored, storedErr := book.Rows(sheet)
	shown, shownErr := book.Rows(sheet)
	if err := cmp.Or(storedErr, shownErr); err != nil {
		return nil, bulk.Corruptf("the sheet is damaged: %w", err)
	}
	defer stored.Close()
	defer shown.Close()
	properties, _ := book.GetWorkbookProps() // Without properties, the calendar is the usual one.
	w := writer{
		from1904: properties.Date1904 != nil && *properties.Date1904,
		layouts:  map[int]string{},
	}
	for stored.Next() {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err == nil && len(w.ends) < dateDetectionRows && shown.Next() {
			var formatted []string
			formatted, err = shown.Columns()
			w.findDates(cells, formatted)
		}
		if err != nil {
			return nil, bulk.Corruptf("row %d is damaged: %w", len(w.ends)+1, err)
		}
		w.add(cells)
		size := int64(len(w.text) + len(w.ends)*w.width) // an upper bound, with the padding
		if size > limit {
			return nil, problem.Errorf(recording.TooLarge, "sheet %q has %d rows of %d cells, which is out of all proportion to the file", sheet, len(w.ends), w.width)
		}
		if err := bulk.CheckMemory(size/2, opt); err != nil {
			return nil, err
		}
		if opt.Preview && len(w.ends) == previewRows {
			bulk.NotePartial(opt, previewRows, "row")
			break
		}
	}
	if err := stored.Error(); err != nil {
		return nil, bulk.Corruptf("the sheet is damaged: %w", err)
	}
	if w.width == 0 {
		return nil, errEmptySheet
	}
	return w.padded(), nil
}

// A writer collects the rows of a sheet as tab-separated text.
type writer struct {
	from1904 bool           // whether the workbook counts days from 1904 instead of 1900
	layouts  map[int]string // the time layout of each column that holds dates or times

	text   []byte // the rows, without padding or line ends
	ends   []int  // the offset in text at which each row ends
	widths []int  // the number of cells in each row
	width  int    // the number of cells in the widest row
}

// findDates updates the columns' time layouts from one row, which is given both as
// it is stored and as Excel displays it.
func (w *writer) findDates(cells, formatted []string) {
	for i := range min(len(cells), len(formatted)) {
		days, err := strconv.ParseFloat(cells[i], 64)
		if err != nil {
			continue
		}
		if looksLikeTime(formatted[i]) {
			w.layouts[i] = nextLayout(w.layouts[i], days, formatted[i])
		} else {
			delete(w.layouts, i)
		}
	}
}

// looksLikeTime reports whether a cell is displayed as a date or a time of day.
func looksLikeTime(formatted string) bool {
	_, err := strconv.ParseFloat(formatted, 64)
	return err != nil && stamp.Is([]byte(formatted))
}

// nextLayout returns the time layout of a column after one more cell. The current
// layout is empty for the column's first time.
func nextLayout(current string, days float64, formatted string) string {
	switch {
	case current == clockLayout, current == "" && days < 1:
		return clockLayout
	case current == fullLayout, days != math.Trunc(days), strings.Contains(formatted, ":"):
		return fullLayout
	}
	return time.DateOnly
}

// add appends a row.
func (w *writer) add(cells []string) {
	for i, cell := range cells {
		if i > 0 {
			w.text = append(w.text, '\t')
		}
		if layout := w.layouts[i]; layout != "" {
			cell = w.formatDate(cell, layout)
		}
		w.text = append(w.text, escape(cell)...)
	}
	w.ends = append(w.ends, len(w.text))
	w.widths = append(w.widths, len(cells))
	w.width = max(w.width, len(cells))
}

// escape replaces the control characters of a cell with spaces. It quotes the cell
// if the table reader could take a character in it for a quote or a comment sign.
func escape(cell string) string {
	cell = strings.Join(strings.FieldsFunc(cell, unicode.IsControl), " ")
	if strings.ContainsAny(cell, `"#%/;`) {
		return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
	}
	return cell
}

// formatDate formats a cell that holds a number of days, rounded to the millisecond.
// It returns any other cell unchanged.
func (w *writer) formatDate(cell, layout string) string {
	const (
		maxDays            = 3e6 // just beyond the year 9999, where Excel's calendar ends
		millisecondsPerDay = 86_400_000
	)
	days, err := strconv.ParseFloat(cell, 64)
	isDate := err == nil && days >= 0 && days < maxDays
	if !isDate {
		return cell
	}
	if days != math.Trunc(days) && layout == time.DateOnly {
		layout = fullLayout
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	milliseconds := int64(math.Round(days * millisecondsPerDay))
	return time.UnixMilli(epoch.UnixMilli() + milliseconds).UTC().Format(layout)
}

// padded returns the rows as lines, each filled with empty cells to the same width.
func (w *writer) padded() []byte {
	var text []byte
	start := 0
	for row, end := range w.ends {
		text = append(text, w.text[start:end]...)
		missingCells := w.width - max(w.widths[row], 1) // An empty line already has one cell.
		text = append(text, strings.Repeat("\t", missingCells)...)
		text = append(text, '\n')
		start = end
	}
	return text
}
