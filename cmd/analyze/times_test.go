package main

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
)

// unevenTable is synthetic. Its first time is 1709287200 seconds after the start of 1970.
const unevenTable = `when,state,stage,v
2024-03-01 10:00:00,rest,1,0
2024-03-01 10:00:01,rest,1,5
2024-03-01 10:00:03,rest,1,1
2024-03-01 10:00:10,walk,1,2
2024-03-01 10:00:11.5,walk,2,7
2024-03-01 10:00:20,walk,2,3
`

// checkRowTexts compares some columns of a table with the wanted text of each row.
func checkRowTexts(t *testing.T, path string, columns []string, want ...string) {
	t.Helper()
	var got []string
	for _, row := range tabletest.Read(t, path).Rows() {
		var cells []any
		for _, name := range columns {
			cells = append(cells, row[name])
		}
		got = append(got, fmt.Sprint(cells))
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", path, diff)
	}
}

func TestATableGivesItsTimesToTheRows(t *testing.T) {
	workIn(t, map[string]string{"a.csv": unevenTable})
	analyze(t, 0, "a.csv --channels v --peaks --window 3 --step 3 --no-report --out out")
	moment := []string{"seconds", "timestamp"}
	checkRowTexts(t, "out/series.parquet", []string{"start_timestamp"}, "[1.7092872e+15]")
	checkRowTexts(t, "out/peaks.parquet", moment, "[1 1.709287201e+15]", "[11.5 1.7092872115e+15]")
	checkRowTexts(t, "out/windows.parquet", moment, "[0 1.7092872e+15]", "[10 1.70928721e+15]")
}

func TestAColumnGivesEvents(t *testing.T) {
	workIn(t, map[string]string{"a.csv": unevenTable, "b.npy": "\x93NUMPY"})
	columns := []string{"channel", "label", "start_index", "start_seconds"}
	analyze(t, 0, "a.csv --events column:state --channels v --no-report --out words")
	checkRowTexts(t, "words/series.parquet", columns, "[v rest 0 0]", "[v walk 3 10]")
	analyze(t, 0, "a.csv --events column:stage --no-report --out numbers")
	checkRowTexts(t, "numbers/series.parquet", columns, "[v 1 0 0]", "[v 2 4 11.5]")

	checkContains(t, analyze(t, 1, "a.csv --events column:mood --out unknown").stderr, `there is no column "mood" for --events`)
	checkContains(t, analyze(t, 1, "b.npy --events column:state --out array").stderr, "--events column:state needs a table")
}
