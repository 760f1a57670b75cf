package bulktest

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/recording"
)

// MatchesExpected reads each real record that the folder's table of expected results
// lists, and compares the columns that do not depend on the trees. A record's file
// name is its name plus suffix. The result maps records' names to their warnings.
func (open Reader) MatchesExpected(t *testing.T, folder, suffix string) map[string][]string {
	t.Helper()
	file, err := os.Open(sharedtest.Path(t, "expected", folder+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}

	warnings := map[string][]string{}
	for rest := rows[1:]; len(rest) > 0; {
		cell := func(column string) string { return rest[0][slices.Index(rows[0], column)] }
		name := cell("record")
		result, err := open.readAll(t, sharedtest.Path(t, "data", folder, name+suffix), 0)
		if err != nil || len(result.Series) == 0 || len(result.Series) > len(rest) {
			t.Fatalf("%s has %d series: %v", name, len(result.Series), err)
		}
		if result.Warnings != nil {
			warnings[name] = result.Warnings
		}
		for _, s := range result.Series {
			missing, items, gap := profile(&s.Samples)
			got := fmt.Sprintln(name, s.Index, s.Name, s.Length, missing, items)
			want := fmt.Sprintln(cell("record"), cell("channel_index"), cell("channel"), cell("samples"), cell("missing_samples"), cell("items"))
			if got != want {
				t.Errorf("got  %swant %s", got, want)
			}
			if wantGap, _ := strconv.ParseFloat(cell("smallest_gap"), 64); items > 1 && math.Abs(gap-wantGap) > 1e-7*wantGap {
				t.Errorf("%s, channel %d: the smallest gap is %g, want %g", name, s.Index, gap, wantGap)
			}
			rest = rest[1:]
		}
	}
	return warnings
}

// profile counts the missing samples and the runs of equal values, and finds the
// smallest difference between two distinct values.
func profile(s *recording.Samples) (missing, runs int, gap float64) {
	distinct := map[float64]bool{}
	previous := math.NaN()
	for i := range s.Len() {
		if v := s.At(i); math.IsNaN(v) {
			missing++
		} else if v != previous {
			runs++
			previous = v
			distinct[v] = true
		}
	}
	sorted := slices.Sorted(maps.Keys(distinct))
	gap = math.Inf(1)
	for i := 1; i < len(sorted); i++ {
		gap = min(gap, sorted[i]-sorted[i-1])
	}
	return missing, runs, gap
}
