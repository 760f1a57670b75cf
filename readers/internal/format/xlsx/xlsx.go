// Package xlsx reads Excel's workbooks. Each sheet is written out as tab-separated
// text, and so is read by the very rules of a text table.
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

// A workbook may unpack to so many times its size, and a little more.
const maxExpansion, maxExcess = 200, 16 << 20

// Match reports whether head is the start of a ZIP archive with the parts of a workbook.
func Match(head []byte) bool {
	return bulk.FirstInZip(head) != "" && (bytes.Contains(head, []byte("xl/workbook")) || bytes.Contains(head, []byte("xl/worksheets/")) ||
		bytes.Contains(head, []byte("xl/_rels/")))
}

// Open reads the workbook at path. Of several sheets, those are passed over that
// hold no table of numbers.
func Open(path string, opt recording.Options) (_ recording.Record, err error) {
	defer func() {
		if recover() != nil {
			err = bulk.Corruptf("the workbook is damaged")
		}
	}()
	book, limit, err := open(path)
	if err != nil {
		return nil, err
	}
	defer book.Close()
	opt.Text.Separator, opt.Text.Decimal, opt.Text.Encoding = "tab", cmp.Or(opt.Text.Decimal, "point"), text.UTF8

	var sheets []frame.Sheet
	var firstErr error
	var passed []error
	names, channels := book.GetSheetList(), 0
	for _, name := range names {
		record, err := openSheet(book, name, limit, sheetOptions(opt, name, channels, len(names) > 1))
		switch reason := problem.ReasonOf(err); {
		case err == nil:
			sheets, channels = append(sheets, frame.Sheet{Name: name, Record: record}), channels+len(record.Header().Channels)
			continue
		case reason == recording.TooLarge:
			return nil, err
		case !errors.Is(err, errBlank):
			passed = append(passed, plain.Errorf("sheet %q is passed over: %w", name, err))
		}
		if firstErr == nil || problem.ReasonOf(firstErr) == recording.Empty {
			firstErr = fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	if len(sheets) == 0 {
		return nil, cmp.Or(firstErr, bulk.Corruptf("the workbook has no sheet"))
	}
	for _, why := range passed {
		bulk.Warnf(opt, "%w", why)
	}
	if len(sheets) == 1 {
		return sheets[0].Record, nil
	}
	return frame.Join(sheets), nil
}

// open also returns how many bytes the workbook may unpack to.
func open(path string) (book *excelize.File, limit int64, err error) {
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
		size += float64(member.UncompressedSize64)
	}
	if size > float64(limit) {
		return nil, 0, problem.Errorf(recording.TooLarge, "the workbook unpacks to more than %d times its size", maxExpansion)
	}
	if book, err = excelize.OpenFile(path, excelize.Options{UnzipSizeLimit: limit}); err != nil {
		return nil, 0, bulk.Corruptf("this is no workbook that can be read: %w", err)
	}
	return book, limit, nil
}

// sheetOptions has the notes of a sheet name it, if it is one of several, and count
// its channels from first.
func sheetOptions(opt recording.Options, name string, first int, several bool) recording.Options {
	own := opt
	if several {
		own.Warn, own.Note = nil, func(n recording.Note) {
			if n.Channel != recording.AllChannels {
				n.Channel += first
			}
			problem.Notef(opt, n.Group, n.Channel, "sheet %q: %w", name, n.Err)
		}
	}
	return own
}

var errBlank = problem.Errorf(recording.Empty, "it is empty")

func openSheet(book *excelize.File, name string, limit int64, opt recording.Options) (recording.Record, error) {
	content, err := writeOut(book, name, limit, opt)
	if err != nil {
		return nil, err
	}
	return table.Source{Format: "Excel workbook", Open: func() (*text.Stream, error) {
		return text.Of(bytes.NewReader(content), int64(len(content))), nil
	}}.Record(opt)
}
