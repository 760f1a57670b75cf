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
	// A date is stored as a number, and only how it is shown tells. That is slow to
	// work out, so below these rows a column stays what it was.
	shownRows = 200

	previewRows = 5000
)

// writeOut returns a sheet as lines of one width, with tabs between the cells.
func writeOut(book *excelize.File, sheet string, limit int64, opt recording.Options) ([]byte, error) {
	stored, storedErr := book.Rows(sheet)
	shown, shownErr := book.Rows(sheet)
	if err := cmp.Or(storedErr, shownErr); err != nil {
		return nil, bulk.Corruptf("the sheet is damaged: %w", err)
	}
	defer stored.Close()
	defer shown.Close()
	properties, _ := book.GetWorkbookProps() // the usual calendar, if it does not tell
	w := writer{from1904: properties.Date1904 != nil && *properties.Date1904}
	for stored.Next() {
		cells, err := stored.Columns(excelize.Options{RawCellValue: true})
		if err == nil && len(w.ends) < shownRows && shown.Next() {
			var formatted []string
			formatted, err = shown.Columns()
			w.findDates(cells, formatted)
		}
		if err != nil {
			return nil, bulk.Corruptf("row %d is damaged: %w", len(w.ends)+1, err)
		}
		w.add(cells)
		size := int64(len(w.text) + len(w.ends)*w.width)
		if size > limit {
			return nil, problem.Errorf(recording.TooLarge, "sheet %q has %d rows of %d cells, which is out of all proportion to the file", sheet, len(w.ends), w.width)
		}
		if err := bulk.CheckMemory(size/2, opt); err != nil {
			return nil, err
		}
		if opt.Preview && len(w.ends) == previewRows {
			bulk.Warnf(opt, "only the first %d rows were looked at", previewRows)
			break
		}
	}
	if err := stored.Error(); err != nil {
		return nil, bulk.Corruptf("the sheet is damaged: %w", err)
	}
	if w.width == 0 {
		return nil, errBlank
	}
	return w.padded(), nil
}

type writer struct {
	from1904 bool
	layouts  map[int]string // of the columns of dates or times

	text   []byte
	ends   []int // of each row in text
	widths []int
	width  int
}

func (w *writer) findDates(cells, formatted []string) {
	if w.layouts == nil {
		w.layouts = map[int]string{}
	}
	for i := range min(len(cells), len(formatted)) {
		days, err := strconv.ParseFloat(cells[i], 64)
		_, plainErr := strconv.ParseFloat(formatted[i], 64)
		switch {
		case err != nil:
		case plainErr == nil || !stamp.Is([]byte(formatted[i])):
			delete(w.layouts, i)
		case days < 1 && w.layouts[i] == "" || w.layouts[i] == clockLayout:
			w.layouts[i] = clockLayout
		case days != math.Trunc(days) || w.layouts[i] == fullLayout || strings.Contains(formatted[i], ":"):
			w.layouts[i] = fullLayout
		default:
			w.layouts[i] = time.DateOnly
		}
	}
}

const clockLayout, fullLayout = "15:04:05.000", "2006-01-02 15:04:05.000"

func (w *writer) add(cells []string) {
	for i, cell := range cells {
		if i > 0 {
			w.text = append(w.text, '\t')
		}
		if layout := w.layouts[i]; layout != "" {
			cell = w.date(cell, layout)
		}
		if cell = strings.Join(strings.FieldsFunc(cell, unicode.IsControl), " "); strings.ContainsAny(cell, `"#%/;`) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		w.text = append(w.text, cell...)
	}
	w.ends, w.widths, w.width = append(w.ends, len(w.text)), append(w.widths, len(cells)), max(w.width, len(cells))
}

// date spells a number of days, to the millisecond.
func (w *writer) date(cell, layout string) string {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return cell
	}
	if days != math.Trunc(days) && layout == time.DateOnly {
		layout = fullLayout
	}
	zero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		zero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.UnixMilli(zero.UnixMilli() + int64(math.Round(days*86_400_000))).UTC().Format(layout)
}

func (w *writer) padded() []byte {
	var text []byte
	start := 0
	for row, end := range w.ends {
		text = append(text, w.text[start:end]...)
		text = append(append(text, strings.Repeat("\t", w.width-max(w.widths[row], 1))...), '\n')
		start = end
	}
	return text
}
