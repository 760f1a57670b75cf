package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// withSheet returns a synthetic workbook whose only sheet has the given XML.
func withSheet(t *testing.T, sheetXML string) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"_rels/.rels":            `<Relationships><Relationship Type="x/officeDocument" Target="/xl/Book.xml"/></Relationships>`,
		"xl/book.xml":            `<workbook><sheets><sheet name="s" r:id="a"/><sheet name="again" r:id="a"/></sheets></workbook>`,
		`xl\_rels\book.xml.rels`: `<Relationships><Relationship Id="a" Type="x/worksheet" Target="../s.xml"/></Relationships>`,
		"xl/sharedStrings.xml":   `<sst><si><r><t>fl</t></r><r><t>ow</t></r><rPh><t>no</t></rPh></si><si/></sst>`,
		"xl/styles.xml":          `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
		"s.xml":                  sheetXML,
	} {
		member, err := w.Create(name)
		check(t, err)
		_, err = member.Write([]byte(content))
		check(t, err)
	}
	check(t, w.Close())
	return data.Bytes()
}

func sheetOf(rows, rest string) string {
	return "<worksheet><sheetData>" + rows + "</sheetData>" + rest + "</worksheet>"
}

// firstSheet returns the text of a workbook's first sheet.
func firstSheet(workbook []byte, opt recording.Options) (string, error) {
	b, err := openBook(&bulk.File{ReaderAt: bytes.NewReader(workbook), Size: int64(len(workbook))}, opt)
	if err != nil {
		return "", err
	}
	content, err := b.readSheet(b.sheets[0].member, opt)
	content.report(opt)
	return string(content.text), err
}

var goodSheets = map[string]struct{ xml, want, notes string }{
	"kinds of cell": {
		sheetOf(`<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="inlineStr"><v>a</v><is><t>a&amp;b</t></is></c><c t="b"><v>1</v></c>`+
			`<c t="d"><v>2024-03-01</v></c><c s="1"><v>45352</v></c><c s="1"><v>-1</v></c></row>`, ""),
		"flow\t\ta&b\t1\t2024-03-01\t2024-03-01\t-1\n", "",
	},
	"places": {sheetOf(`<row r="2"><c r="B2"><v>1</v></c><c><v>2</v></c></row><row r="9"><c r="Z9" s="1"/></row>`, ""), "\t\t\n\t1\t2\n", ""},
	"prefixes and Latin-1": {
		`<?xml version="1.0" encoding="ISO-8859-1"?><x:worksheet><x:sheetData><x:row><x:c t="str"><x:v>` + "\xb5" + `V</x:v></x:c></x:row></x:sheetData></x:worksheet>`,
		"µV\n", "",
	},
	"error values": {sheetOf(`<row><c t="e"><f>1/0</f><v>#DIV/0!</v></c></row>`, ""), "NaN\n", "is a missing sample in 1 cell"},
	"formulas":     {sheetOf(`<row><c><f>1+1</f><v>2</v></c><c><f>A1</f><v/></c></row>`, ""), "2\n", "have no stored values"},
	"empty result": {sheetOf(`<row><c><v>2</v></c><c t="str"><f>""</f><v/></c></row>`, ""), "2\n", ""},
	"merged cells": {
		sheetOf(`<row><c t="s"><v>0</v></c></row><row/><row><c t="s"><v>0</v></c><c><v>1</v></c></row><row><c r="B4"><v>2</v></c></row>`,
			`<mergeCells><mergeCell ref="A3:A7"/><mergeCell ref="A1:A2"/></mergeCells>`),
		"flow\t\n\t\nflow\t1\nflow\t2\n", "",
	},
}

func TestCells(t *testing.T) {
	for name, c := range goodSheets {
		notes := ""
		got, err := firstSheet(withSheet(t, c.xml), recording.Options{Note: func(n recording.Note) { notes += n.Err.Error() }})
		if got != c.want || err != nil || !strings.Contains(notes, c.notes) || (notes == "") != (c.notes == "") {
			t.Errorf("%s: got %q, the notes %q and %v, want %q", name, got, notes, err, c.want)
		}
	}
}

func TestDamagedSheets(t *testing.T) {
	refuses := func(xml string, reason recording.Reason, cause string) {
		t.Helper()
		reader.Refuses(t, bulktest.Write(t, t.TempDir(), "bad.xlsx", withSheet(t, xml)), reason, cause)
	}
	for xml, cause := range map[string]string{
		"":                                "breaks off at byte 0",
		"<worksheet><sheetData>":          "s.xml: its XML breaks off at byte 22",
		"<worksheet><sheetData><row r=":   "malformed in line 1",
		strings.Repeat("<a>", maxDepth+1): "nested too deeply",
		sheetOf(`<row></c>`, ""):          "tags do not match",
		sheetOf(`<row><c><v>A & B</v></c></row>`, ""):      "malformed",
		sheetOf(`<row><c t="s"><v>2</v></c></row>`, ""):    "a text that is not there",
		sheetOf(`<row r="2"/><row r="2"/>`, ""):            `the row after row 2 has the number "2"`,
		sheetOf(`<row r="2000000"/>`, ""):                  "has the number",
		sheetOf(`<row><c r="B1"/><c r="A1"/></row>`, ""):   "out of order",
		sheetOf(`<row><c r="ZZZZZZZZZZZZZZ1"/></row>`, ""): "out of order",
	} {
		refuses(xml, recording.Corrupt, cause)
	}
	refuses(sheetOf(`<row r="9000"><c r="XFD9000"><v>1</v></c></row>`, ""), recording.TooLarge, "9000 rows of 16384 cells")
}

func TestPreviewStopsEarly(t *testing.T) {
	var note error
	long := withSheet(t, sheetOf(strings.Repeat("<row><c><v>1</v></c></row>", previewRows+1), ""))
	got, err := firstSheet(long, recording.Options{Preview: true, Note: func(n recording.Note) { note = n.Err }})
	if strings.Count(got, "\n") != previewRows || !errors.Is(note, problem.ErrPartial) || err != nil {
		t.Errorf("got %d bytes, the note %v and %v", len(got), note, err)
	}
}

func TestFormatOfCode(t *testing.T) {
	for want, codes := range map[format][]string{
		plainNumber: {"General", "0.00E+00", `#,##0.00\ "m/s"`, `0\h`, "[Red]0;[Blue]-0", "@", "0.0 ms", "_-* #,##0_-", `General" days"`},
		dateOnly:    {"m/d", `yyyy"年"m"月"d"日"`, "[$-F800]dddd, mmmm dd, yyyy", "MMM", "DD.MM.YYYY;@"},
		dateAndTime: {"yyyy-mm-dd hh:mm:ss.000", `d/m/yy\ h:mm AM/PM`},
		timeOnly:    {"[h]:mm:ss", "[mm]", "mm:ss.0", "h:mm AM/PM", "[ss].00", "hh:mm:ss,000"},
	} {
		for _, code := range codes {
			if got := formatOfCode(code); got != want {
				t.Errorf("%s has the format %d, want %d", code, got, want)
			}
		}
	}
}

func FuzzSheet(f *testing.F) {
	for _, c := range goodSheets {
		f.Add(c.xml)
	}
	f.Fuzz(func(t *testing.T, xml string) {
		text, err := firstSheet(withSheet(t, xml), recording.Options{MaxMemory: 1 << 20})
		if _, hasReason := errors.AsType[*recording.Error](err); err != nil && !hasReason {
			t.Errorf("refused without a reason: %v", err)
		}
		first, _, _ := strings.Cut(text, "\n")
		for line := range strings.Lines(text) {
			if strings.Count(line, "\t") != strings.Count(first, "\t") {
				t.Fatalf("the lines of %q differ in width", text)
			}
		}
	})
}
