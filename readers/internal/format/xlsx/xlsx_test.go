package xlsx

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

type sheet struct {
	name string
	rows [][]any

	// firstColumnFormat is the number format of column A, or empty.
	firstColumnFormat string
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook returns a synthetic workbook with the given sheets.
func workbook(t *testing.T, sheets ...sheet) *excelize.File {
	book := excelize.NewFile()
	t.Cleanup(func() { check(t, book.Close()) })
	check(t, book.SetSheetName("Sheet1", sheets[0].name))
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		check(t, err)
		for i, row := range s.rows {
			check(t, book.SetSheetRow(s.name, fmt.Sprint("A", i+1), &row))
		}
		if s.firstColumnFormat != "" {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &s.firstColumnFormat})
			check(t, err)
			check(t, book.SetCellStyle(s.name, "A1", fmt.Sprint("A", len(s.rows)), style))
		}
	}
	return book
}

func save(t *testing.T, sheets ...sheet) string {
	path := filepath.Join(t.TempDir(), "synthetic.xlsx")
	check(t, workbook(t, sheets...).SaveAs(path))
	return path
}

// archive returns a ZIP archive with one member.
func archive(t *testing.T, name string, content []byte) []byte {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	member, err := w.Create(name)
	check(t, err)
	_, err = member.Write(content)
	check(t, err)
	check(t, w.Close())
	return data.Bytes()
}

func TestOneSheet(t *testing.T) {
	path := save(t, sheet{name: "data", firstColumnFormat: "hh:mm:ss", rows: [][]any{
		{"time", "x", "y"},
		{0.5, 0.123456789012345, 7},
		{0.5 + 2.0/86400, -2},
		{0.5 + 4.0/86400, 1, 5},
	}}, sheet{name: "blank"})
	reader.LoadGroups(t, path).Lists(t, "time aside", "x rate=0.5 [0.123456789012345 -2 1]", "y rate=0.5 [7 NaN 5]")
}

func TestSeveralSheets(t *testing.T) {
	path := save(t,
		sheet{name: "left", rows: [][]any{{"x"}, {3}, {1}, {2}}},
		sheet{name: "about", rows: [][]any{{"Recorded at home"}, {"by the window"}}},
		sheet{name: "blank"},
		sheet{name: "right", rows: [][]any{{"x", "y"}, {6, 9}, {4, 7}, {5, 8}}},
	)
	result := reader.LoadGroups(t, path)
	result.Lists(t, "left/x [3 1 2]", "right/x [6 4 5]", "right/y [9 7 8]")
	result.Warns(t)
	if passedOver("s", bulk.Corruptf("a row is too wide")).Routine {
		t.Error("a table that cannot be read gets no warning")
	}
}

func TestSheetOfSettings(t *testing.T) {
	data := sheet{name: "data", rows: [][]any{{"x"}}}
	for i := range 60 {
		data.rows = append(data.rows, []any{i * i % 7})
	}
	settings := sheet{name: "side", rows: [][]any{{"key", "value"}, {"gain", 2}, {"mode", "auto"}, {"range", 10}, {"filter", 5}}}
	for name, c := range map[string]struct {
		sheets   []sheet
		channels int
	}{
		"settings":           {[]sheet{settings, data}, 1},
		"no larger table":    {[]sheet{settings, {name: "data", rows: data.rows[:9]}}, 3},
		"a small table":      {[]sheet{{name: "side", rows: [][]any{{"site", "v"}, {"a", 2}, {"b", 9}, {"c", 5}}}, data}, 3},
		"a faulty recording": {[]sheet{{name: "side", rows: [][]any{{"v", "site"}, {2, "a"}, {"off", "b"}, {9, "c"}, {5, "d"}}}, data}, 3},
	} {
		t.Run(name, func(t *testing.T) {
			record, err := Open(save(t, c.sheets...), recording.Options{Warn: func(message string) { t.Error(message) }})
			check(t, err)
			if got := len(record.Header().Channels); got != c.channels {
				t.Errorf("the workbook has %d channels, want %d", got, c.channels)
			}
		})
	}
}

func TestNotesNameTheSheetAndItsChannels(t *testing.T) {
	var got []string
	opt := withSheetName(recording.Options{Note: func(n recording.Note) { got = append(got, fmt.Sprint(n.Channel, " ", n.Err)) }}, "b", 3)
	opt.Note(recording.Note{Channel: 1, Err: os.ErrClosed})
	opt.Note(recording.Note{Channel: recording.AllChannels, Err: os.ErrClosed})
	if want := `4 sheet "b": file already closed|-1 sheet "b": file already closed`; strings.Join(got, "|") != want {
		t.Errorf("the notes are %q, want %q", got, want)
	}
}

func TestSheetText(t *testing.T) {
	for name, c := range map[string]struct {
		format   string
		from1904 bool
		rows     [][]any
		want     string
	}{
		"dates":           {"yyyy-mm-dd", false, [][]any{{"day"}, {43831}, {43832}}, "day\n2020-01-01\n2020-01-02\n"},
		"dates from 1904": {"yyyy-mm-dd", true, [][]any{{42369}}, "2020-01-01\n"},
		"a hidden time":   {"yyyy-mm-dd", false, [][]any{{43831.25}, {43832}}, "2020-01-01 06:00:00.000\n2020-01-02\n"},
		"midnight":        {"yyyy-mm-dd hh:mm", false, [][]any{{43831}}, "2020-01-01 00:00:00.000\n"},
		"times of day":    {"hh:mm:ss", false, [][]any{{0.5 + 0.25/86400}}, "12:00:00.250\n"},
		"durations":       {"[h]:mm:ss", false, [][]any{{0}, {1.5}}, "00:00:00.000\n36:00:00.000\n"},
		"a hidden day":    {"h:mm AM/PM", false, [][]any{{43831.5}}, "2020-01-01 12:00:00.000\n"},
		"microseconds":    {"mm:ss.000", false, [][]any{{0.0005 / 86400}}, "00:00:00.000500\n"},
		"15 digits":       {"d/m/yy h:mm", false, [][]any{{45292.0000115741}}, "2024-01-01 00:00:01.000\n"},
		"a unit":          {`0.0 "days";[Red]-0.0`, false, [][]any{{2}}, "2\n"},
		"gaps":            {"", false, [][]any{{"x"}, {}, {1}, {}, {2}, {}, {"end"}}, "x\n\n1\nNaN\n2\n\nend\n"},
		"rounded display": {"0.0", false, [][]any{{43831.125}}, "43831.125\n"},
		"ragged rows":     {"", false, [][]any{{1}, {}, {2, 3, 4}}, "1\t\t\n\t\t\n2\t3\t4\n"},
		"special signs":   {"", false, [][]any{{"a\tb\nc", `# "d"`}}, "a b c\t\"# \"\"d\"\"\"\n"},
	} {
		t.Run(name, func(t *testing.T) {
			book := workbook(t, sheet{name: "s", rows: c.rows, firstColumnFormat: c.format})
			check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &c.from1904}))
			content, err := book.WriteToBuffer()
			check(t, err)
			got, err := firstSheet(content.Bytes(), recording.Options{})
			if err != nil || got != c.want {
				t.Errorf("got %q and %v, want %q", got, err, c.want)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	good, err := os.ReadFile(save(t, sheet{name: "s", rows: [][]any{{1}, {2}}}))
	check(t, err)
	write := func(data []byte) string { return bulktest.Write(t, t.TempDir(), "bad.xlsx", data) }
	reader.Refuses(t, write(good[:len(good)/2]), recording.Truncated, "table of contents")
	reader.Refuses(t, write(archive(t, "a.txt", []byte("1"))), recording.Corrupt, "workbook")
	reader.Refuses(t, write(archive(t, "xl/workbook.xml", make([]byte, 24<<20))), recording.TooLarge, "more than 200 times")
	reader.Refuses(t, save(t, sheet{name: "blank"}), recording.Empty, `sheet "blank": it is empty`)
}

func TestMatch(t *testing.T) {
	if !Match(archive(t, "xl/workbook.xml", nil)) || Match(archive(t, "a.npy", nil)) || Match([]byte("xl/workbook")) {
		t.Error("the signature is misjudged")
	}
}
