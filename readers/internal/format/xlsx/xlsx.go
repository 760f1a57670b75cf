// Package xlsx reads Excel workbooks. It converts each sheet to tab-separated text,
// so that a sheet is read by the same rules as a text table.
//
// A workbook is a ZIP archive of XML files. Some are shared by all sheets (book.go), and
// one has the cells of each sheet (sheet.go), which are collected in a grid (grid.go).
// The package reads the XML itself, because excelize drops checksum and XML errors, does
// not tell a streamed cell's type or format, and leaves files in the temporary folder.
package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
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
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	b, err := openBook(file, opt)
	if err != nil {
		return nil, err
	}
	opt.Text.Separator = "tab"
	opt.Text.Decimal = cmp.Or(opt.Text.Decimal, "point")
	opt.Text.Encoding = text.UTF8

	sheets, err := b.openSheets(opt)
	if err != nil {
		return nil, err
	}
	if len(sheets) == 1 {
		return sheets[0].Record, nil
	}
	return frame.Join(sheets), nil
}

// openSheets returns the sheets that can be read, and tells of the other sheets
// unless they are blank. If no sheet can be read, it returns the error of the first
// sheet that is not empty. Damage to any sheet fails the workbook.
func (b *book) openSheets(opt recording.Options) ([]frame.Sheet, error) {
	contents, err := b.readSheets(opt)
	if err != nil {
		return nil, err
	}
	var (
		sheets   []frame.Sheet
		channels int // the number of channels in sheets
		firstErr error
		remarks  []recording.Note
	)
	for i, content := range contents {
		name, sheetOpt := b.sheets[i].name, opt
		if len(b.sheets) > 1 {
			sheetOpt = withSheetName(opt, name, channels)
		}
		if slices.ContainsFunc(contents, content.mayDescribe) && !content.readsCleanly(opt) {
			remarks = append(remarks, passedOver(name, errSettings))
			continue
		}
		content.report(sheetOpt)
		record, err := openText(content.text, sheetOpt)
		if err == nil {
			sheets = append(sheets, frame.Sheet{Name: name, Record: record})
			channels += len(record.Header().Channels)
			continue
		}
		if problem.ReasonOf(err) == recording.TooLarge {
			return nil, err
		}
		if !errors.Is(err, errEmptySheet) {
			remarks = append(remarks, passedOver(name, err))
		}
		if firstErr == nil || errors.Is(firstErr, errEmptySheet) {
			firstErr = fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	if len(sheets) == 0 {
		return nil, cmp.Or(firstErr, bulk.Corruptf("the workbook has no sheet"))
	}
	for _, remark := range remarks {
		problem.Report(opt, remark)
	}
	return sheets, nil
}

// readSheets returns the content of each sheet.
func (b *book) readSheets(opt recording.Options) (contents []sheetContent, err error) {
	for _, part := range b.sheets {
		content, err := b.readSheet(part.member, opt)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", part.name, err)
		}
		contents = append(contents, content)
	}
	return contents, nil
}

// passedOver returns the remark on a sheet that could not be read. It is routine if the sheet
// has no numbers, as a cover sheet does.
func passedOver(name string, cause error) recording.Note {
	reason := problem.ReasonOf(cause)
	return recording.Note{
		Channel: recording.AllChannels,
		Err:     plain.Errorf("sheet %q is passed over: %w", name, cause),
		Routine: reason == recording.Unsupported || reason == recording.Empty,
	}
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

// openText returns the record of a sheet's text.
func openText(content []byte, opt recording.Options) (recording.Record, error) {
	if len(content) == 0 {
		return nil, errEmptySheet
	}
	open := func() (*text.Stream, error) {
		return text.Of(bytes.NewReader(content), int64(len(content))), nil
	}
	return table.Source{Format: "Excel workbook", Open: open}.Record(opt)
}
