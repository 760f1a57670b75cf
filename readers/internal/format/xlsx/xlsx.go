// Package xlsx reads Excel workbooks. It converts each sheet to tab-separated text,
// so that a sheet is read by the same rules as a text table.
package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/xuri/excelize/v2"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A workbook may decompress to maxExpansion times its size, plus maxExcess bytes.
// The limit stops a small file from using up the memory.
const (
	maxExpansion = 200
	maxExcess    = 16 << 20
)

// Match reports whether head is the start of a ZIP archive with the parts of a workbook.
func Match(head []byte) bool {
	if bulk.FirstInZip(head) == "" {
		return false
	}
	has := func(part string) bool { return bytes.Contains(head, []byte(part)) }
	return has("xl/workbook") || has("xl/worksheets/") || has("xl/_rels/")
}

// Open reads the workbook at path. It skips the sheets that hold no table of
// numbers, and fails if no sheet is left.
func Open(path string, opt recording.Options) (_ recording.Record, err error) {
	defer func() {
		if recover() != nil { // Package excelize panics on some damaged files.
			err = bulk.Corruptf("the workbook is damaged")
		}
	}()
	book, limit, err := openWorkbook(path)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	opt.Text.Separator = "tab"
	opt.Text.Decimal = cmp.Or(opt.Text.Decimal, "point")
	opt.Text.Encoding = text.UTF8

	sheets, err := openSheets(book, limit, opt)
	if err != nil {
		return nil, err
	}
	if len(sheets) == 1 {
		return sheets[0].Record, nil
	}
	return frame.Join(sheets), nil
}

// openSheets returns the sheets that can be read, and warns of the other sheets
// unless they are blank. If no sheet can be read, it returns the error of the first
// sheet that is not empty.
func openSheets(book *excelize.File, limit int64, opt recording.Options) ([]frame.Sheet, error) {
	var (
		sheets   []frame.Sheet
		channels int // the number of channels in sheets
		firstErr error
		warnings []error
	)
	names := book.GetSheetList()
	for _, name := range names {
		sheetOpt := opt
		if len(names) > 1 {
			sheetOpt = withSheetName(opt, name, channels)
		}
		record, err := openSheet(book, name, limit, sheetOpt)
		if err == nil {
			sheets = append(sheets, frame.Sheet{Name: name, Record: record})
			channels += len(record.Header().Channels)
			continue
		}
		if problem.ReasonOf(err) == recording.TooLarge {
			return nil, err
		}
		if !errors.Is(err, errEmptySheet) {
			warnings = append(warnings, plain.Errorf("sheet %q is passed over: %w", name, err))
		}
		if firstErr == nil || problem.ReasonOf(firstErr) == recording.Empty {
			firstErr = fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	if len(sheets) == 0 {
		return nil, cmp.Or(firstErr, bulk.Corruptf("the workbook has no sheet"))
	}
	for _, warning := range warnings {
		bulk.Warnf(opt, "%w", warning)
	}
	return sheets, nil
}

// openWorkbook opens the workbook at path. It also returns the number of bytes that
// the workbook may decompress to.
func openWorkbook(path string) (book *excelize.File, limit int64, err error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	members, err := file.Zip()
	if err != nil {
		return nil, 0, err
	}
	limit = maxExpansion*file.Size + maxExcess
	var size float64
	for _, member := range members {
		size += float64(member.Size)
	}
	if size > float64(limit) {
		return nil, 0, problem.Errorf(recording.TooLarge, "the workbook unpacks to more than %d times its size", maxExpansion)
	}
	if book, err = excelize.OpenFile(path, excelize.Options{UnzipSizeLimit: limit}); err != nil {
		return nil, 0, bulk.Corruptf("this is no workbook that can be read: %w", err)
	}
	return book, limit, nil
}

// withSheetName returns options whose notes name the sheet, and whose channel
// indices count from firstChannel, as they do in the record of the whole workbook.
func withSheetName(opt recording.Options, name string, firstChannel int) recording.Options {
	sheetOpt := opt
	sheetOpt.Warn = nil
	sheetOpt.Note = func(n recording.Note) {
		if n.Channel != recording.AllChannels {
			n.Channel += firstChannel
		}
		n.Err = plain.Errorf("sheet %q: %w", name, n.Err)
		problem.Report(opt, n)
	}
	return sheetOpt
}

var errEmptySheet = problem.Errorf(recording.Empty, "it is empty")

// openSheet returns the record of one sheet.
func openSheet(book *excelize.File, name string, limit int64, opt recording.Options) (recording.Record, error) {
	content, err := sheetText(book, name, limit, opt)
	if err != nil {
		return nil, err
	}
	open := func() (*text.Stream, error) {
		return text.Of(bytes.NewReader(content), int64(len(content))), nil
	}
	return table.Source{Format: "Excel workbook", Open: open}.Record(opt)
}
