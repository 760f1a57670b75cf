package readers_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers"
)

// All tables in this file are synthetic.

// interleavedTable has 40 ids that take turns. Its later lines are shorter than its first, so
// that its size promises fewer rows than it has.
func interleavedTable() string {
	const ids, rows, longRows = 40, 8000, 1200
	return "id,time,v\n" + lines(rows, func(i int) string {
		padding := ""
		if i < longRows {
			padding = strings.Repeat(" ", 40)
		}
		return fmt.Sprintf("s%d,%d,%s%d", i%ids, i/ids, padding, i*i%97)
	})
}

func TestSpillingChangesNothingAndLeavesNothing(t *testing.T) {
	path, temporary := writeTable(t, t.TempDir(), interleavedTable()), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	whole := accountOf(t, path, readers.Options{})
	for _, memory := range []int64{12_000, 400_000} { // The larger memory is full only midway.
		if a := accountOf(t, path, readers.Options{MaxMemory: memory}); len(a.series) == 0 || !slices.Equal(a.series, whole.series) {
			t.Errorf("in %d bytes: %d series, not %d: %q", memory, len(a.series), len(whole.series), a.warnings)
		}
	}
	if left, err := os.ReadDir(temporary); len(left) > 0 || err != nil {
		t.Errorf("the temporary folder has %v; error %v", left, err)
	}
}

func TestSpillingNamesAnUnusableFolder(t *testing.T) {
	path := writeTable(t, t.TempDir(), interleavedTable())
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	if a := accountOf(t, path, readers.Options{}); a.failed {
		t.Errorf("a table that fits needs no temporary folder: %q", a.warnings)
	}
	if a := accountOf(t, path, readers.Options{MaxMemory: 400_000}); !strings.Contains(fmt.Sprint(a.warnings), "TMPDIR") {
		t.Errorf("got %q", a.warnings)
	}
}

// A table whose words prove to be no ids needs less memory than one that has groups.
func TestASpilledTableMayHaveNoGroups(t *testing.T) {
	path := writeTable(t, t.TempDir(), "state,time,v\n"+lines(3000, func(i int) string {
		return fmt.Sprintf("phase%d,%d,%d", i/500, i, i*i%97)
	}))
	whole, a := accountOf(t, path, readers.Options{}), accountOf(t, path, readers.Options{MaxMemory: 50_000})
	if a.failed || !slices.Equal(a.series, whole.series) {
		t.Errorf("%d series, not %d: %q", len(a.series), len(whole.series), a.warnings)
	}
	if sampleio.DemandOf(a.record).MayHaveGroups {
		t.Error("the next read would look for ids again")
	}
	a = accountOf(t, path, readers.Options{MaxMemory: 50_000, Times: true})
	if !strings.Contains(fmt.Sprint(a.warnings), "--memory") {
		t.Errorf("the seconds do not count against the memory: %q", a.warnings)
	}
}
