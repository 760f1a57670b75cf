package folder

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var (
	earlierFiles = []string{"a.table", "b.table", "gone.table", "figures/1", "figures/2"}
	laterFiles   = []string{"a.table", "b.table", "new.table", "figures/1", "figures/3"}
)

// write replaces the result in dir by files that hold the name of their run. Its
// changes to the folder fail where fails says so.
func write(t *testing.T, dir, run string, names []string, fails func() bool) error {
	t.Helper()
	f, err := Claim(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer f.lock.Unlock() // as a kill does
	for _, name := range names {
		if err := f.Put(name, []byte(run)); err != nil {
			t.Fatal(err)
		}
	}
	f.change = func(do func() error) error {
		if fails() {
			return errors.New("injected")
		}
		return do()
	}
	return f.Publish(func(name string) bool { return name != "mine" && !strings.HasPrefix(name, ".") })
}

// runsIn returns the files in dir by the run that wrote them.
func runsIn(dir string) map[string][]string {
	runs := map[string][]string{}
	for _, name := range filesIn(dir) {
		if run, _ := os.ReadFile(filepath.Join(dir, name)); name[0] != '.' && name != "mine" {
			runs[string(run)] = append(runs[string(run)], name)
		}
	}
	return runs
}

func checkHolds(t *testing.T, dir, run string, names []string) {
	t.Helper()
	if got := runsIn(dir); !maps.EqualFunc(got, map[string][]string{run: slices.Sorted(slices.Values(names))}, slices.Equal) {
		t.Fatalf("the folder holds %v, want the %s result", got, run)
	}
	if _, err := os.Stat(filepath.Join(dir, "mine")); err != nil {
		t.Fatal(err)
	}
}

// One change fails, or all do from one on, as after a kill; or one fails and the
// kill comes while it is undone.
func TestEveryChangeFailsInTurn(t *testing.T) {
	never := func() bool { return false }
	for killAfter := range 30 {
		if testing.Short() && killAfter%7 != 0 {
			continue
		}
		for first := 1; ; first++ {
			dir := t.TempDir()
			if err := errors.Join(os.WriteFile(filepath.Join(dir, "mine"), nil, 0o666), write(t, dir, "earlier", earlierFiles, never)); err != nil {
				t.Fatal(err)
			}
			var changes int
			err := write(t, dir, "later", laterFiles, func() bool { changes++; return changes == first || changes > first+killAfter })
			if err == nil {
				checkHolds(t, dir, "later", laterFiles)
				if first < 20 {
					t.Fatalf("only %d changes could fail", first)
				}
				break
			}
			if runs := runsIn(dir); len(runs) > 1 {
				t.Fatalf("change %d: the folder holds %v", first, runs)
			}
			if changes <= first+killAfter {
				checkHolds(t, dir, "earlier", earlierFiles)
			}

			f, err := Claim(dir)
			if err != nil {
				t.Fatal(err)
			}
			f.Release()
			checkHolds(t, dir, "earlier", earlierFiles)
			if err := write(t, dir, "later", laterFiles, never); err != nil {
				t.Fatal(err)
			}
			checkHolds(t, dir, "later", laterFiles)
		}
	}
}
