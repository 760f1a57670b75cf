//go:build unix

package wfdb

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/banana-tda/banana/readers/recording"
)

func TestLinksThatStayWithTheRecord(t *testing.T) {
	const header = "r 1\nr.dat 16 1"
	for name, links := range map[string]files{
		"within the folder":    {"r.hea": "sub/h", "r.dat": "sub/d"},
		"to the whole record":  {"r.hea": "../store/h", "r.dat": "../store/d"},
		"into git-annex store": {"r.hea": "sub/h", "r.dat": "../.git/annex/objects/a/d"},
	} {
		t.Run(name, func(t *testing.T) {
			path := save(t, files{"sub/empty": "", links["r.hea"]: header, links["r.dat"]: shorts(7)})
			for link, target := range links {
				if err := os.Symlink(target, filepath.Join(filepath.Dir(path), link)); err != nil {
					t.Fatal(err)
				}
			}
			reader.Load(t, path).Holds(t, []float64{7})
		})
	}
}

func TestAPipeIsRefusedWithoutWaiting(t *testing.T) {
	path := save(t, files{"r.hea": "r 1\nr.dat 16"})
	if err := syscall.Mkfifo(filepath.Join(filepath.Dir(path), "r.dat"), 0o666); err != nil {
		t.Fatal(err)
	}
	reader.Refuses(t, path, recording.Unreadable, "not a regular file")
}
