package events

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// spell writes events as text.
func spell(found []Event) string { return strings.Trim(fmt.Sprint(found), "[]") }

func mustParse(t *testing.T, text string) *Table {
	t.Helper()
	table, err := parseTable([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// savedTables has the same two events, as different programs and people save them.
var savedTables = map[string]string{
	"plain":       "start,end,label\n0,1.5s,é a\n2m,,b\n",
	"Excel":       "\ufeffsep=;\r\nLabel;Start;End;\r\né a;0;1,5 s;\r\nb;2m;2m;\r\n;;;\r\n",
	"old Windows": "start\tend\tlabel\r0\t1500ms\t\xe9 a\r2m\t\tb",
	"R":           `"","start","end","label"` + "\n" + `"1",0,"1.5s","é a"` + "\n" + `"2","120s",,"b"`,
	"by hand":     "# scored on Monday\n\nstart   end   label\n0   1.5s  \"é a\"\n2m  2m    b\n",
	"spaced":      "start, end, label\n0, 1.5s, \"é a\"\n2m, , b\n",
	"bars":        "start|end|label|note\n0|1.5s|é a|x\n2m||b\n",
	"seconds":     "start_seconds,end_seconds,label\n0,1.5,é a\n120,,b\n",
	"UTF-16":      "\xff\xfe" + widened("start,end,label\n0,1.5s,\xe9 a\n2m,,b\n"),
}

// widened converts Latin-1 to UTF-16LE.
func widened(text string) string {
	var wide []byte
	for _, b := range []byte(text) {
		wide = append(wide, b, 0)
	}
	return string(wide)
}

func TestTablesHoweverSaved(t *testing.T) {
	for name, text := range savedTables {
		t.Run(name, func(t *testing.T) {
			table := mustParse(t, text)
			if got := spell(table.For("any")); got != "{0 1.5s é a} {120s 120s b}" || table.Warnings != nil {
				t.Errorf("got %s, with the warnings %v", got, table.Warnings)
			}
		})
	}
}

func TestBadRowsCostNoOtherRow(t *testing.T) {
	table := mustParse(t, "start,end,label\n9,3,a\n10,20,b\nMaria,3,c\n1,2,d,e\n1s,0,f\n"+strings.Repeat(",1,g\n", 10))
	want := `line 2 is left out: its end, 3, is before its start, 9
line 4 is left out: the start is neither the index of a sample nor a duration such as 90s
line 5 is left out: it has 4 cells, and the header has 3
line 6 is left out: its end, 0, is before its start, 1s
line 7 is left out: the start is neither the index of a sample nor a duration such as 90s
14 rows are left out in all`
	if got := errors.Join(table.Warnings...).Error(); got != want || spell(table.For("")) != "{10 20 b}" {
		t.Errorf("got the events %v, and the warnings\n%s", table.For(""), got)
	}
}

func TestRefusedTables(t *testing.T) {
	path := filepath.Join(t.TempDir(), "events.csv")
	if _, err := ReadTable(path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	for text, cause := range map[string]string{
		"":                                   "must name the columns start, end and label",
		"onset,duration,label\n1,2,a":        "must name the columns start, end and label",
		"PK\x03\x04\x00":                     "must be text",
		"start,end,label\n":                  "has no events",
		"start,end,label\n3,1,a":             "no row is an event; line 2",
		"start,end,label\n0,10,a\n10,12.5,b": "line 3: a decimal number has no unit; write times as in 1.5s",
		"start,end,label\n0,10,\"a\n10,12,b": "line 2",
	} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := ReadTable(path)
		if err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gave %v, want …%s…", text, err, cause)
		}
	}
}

func TestRecordsAreMatchedByName(t *testing.T) {
	table := mustParse(t, `record,start,end,label
100,1,2,a
.\night\b.edf,1,2,b
c,1,2,c
101.hea,1,2,d
absent,1,2,e
`)
	want := map[string]string{
		"db/100": "a", "db/2100": "", "/data/night/b.edf": "b", "day/b.edf": "", "x/c.csv.gz": "c", "y/c.wav": "c", "101": "d",
	}
	var records []string
	for record, labels := range want {
		records = append(records, record)
		got := ""
		for _, e := range table.For(record) {
			got += e.Label
		}
		if got != labels {
			t.Errorf("%s has the events %q, want %q", record, got, labels)
		}
	}
	endsWith := func(warning error, end string) bool { return strings.HasSuffix(warning.Error(), end) }
	if warnings := table.Check(records); !slices.EqualFunc(warnings, []string{`inputs: "absent"`, `folder to "c"`}, endsWith) {
		t.Errorf("the warnings are %q", warnings)
	}
}

func FuzzTable(f *testing.F) {
	for _, text := range savedTables {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		table, err := parseTable(raw)
		if err != nil {
			return
		}
		for _, found := range table.byRecord {
			for _, e := range found {
				if e.End.IsBefore(e.Start) || !utf8.ValidString(e.Label) {
					t.Fatalf("the table has the event %+v", e)
				}
			}
		}
	})
}
