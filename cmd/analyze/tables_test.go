package main

import (
	"os"
	"testing"
)

// workWithCases moves the test to a folder with the readers' synthetic tables.
func workWithCases(t *testing.T) {
	t.Helper()
	cases := t.TempDir()
	if err := os.CopyFS(cases, os.DirFS("../../readers/testdata/tables")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(cases)
}

func TestTableFlagsReachTheResult(t *testing.T) {
	workWithCases(t)
	analyze(t, 0, "time-not-first.csv --channels 4 --time 3 --no-report --out scope")
	checkAccount(t, "scope", "time-not-first.csv 4 ")

	analyze(t, 0, "rate-from-time.csv --window 40ms --no-report --out rate")
	if windows := collect(t, openResults(t, "rate").Windows()); len(windows) != 2 {
		t.Errorf("got %d windows", len(windows))
	}

	analyze(t, 0, "rows-unsorted.csv --out sorted")
	row := collect(t, openResults(t, "sorted").Series())[0]
	if row.TotalPersistence != 12 {
		t.Errorf("the total persistence is %v", row.TotalPersistence)
	}
	checkContains(t, row.Notes, "sorted", "--time none")
	checkContains(t, readFile(t, "sorted/report.html"), "the rows are sorted")

	analyze(t, 0, "series-a-row.tsv --series-in rows --label 0 --no-report --out rows")
	rows := collect(t, openResults(t, "rows").Series())
	if second := rows[1]; len(rows) != 20 || second.Record != "series-a-row.tsv#1" || second.Group != "1" || second.Label != "2" {
		t.Errorf("got %d rows, of which the second is %s", len(rows), second.Record)
	}
}

func TestInspectTellsAndWritesNothing(t *testing.T) {
	workWithCases(t)
	putFile(t, "empty.csv", "")
	checkContains(t, analyze(t, 1, "inspect long-format.csv toa5.dat empty.csv").stdout,
		"2 records: A, B", "--group-by none", "BattV  Volts  4        one in 1 h", "RECORD", "empty.csv: not read")
	checkAbsent(t, "results")
}
