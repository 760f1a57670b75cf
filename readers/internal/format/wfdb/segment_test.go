package wfdb

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// withSegments saves a master header beside segments of two frames each.
func withSegments(t *testing.T, master string) string {
	line := func(start, name string) string { return "\n" + start + " 0 0 0 0 0 " + name }
	all := files{
		"r.hea":      master,
		"wide.dat":   shorts(1, 10, -32768, -128),
		"narrow.dat": "\x82\x00\x84\x85",
		"layout.hea": "layout 3 9 0" + line("~ 0 7", "A") + line("~ 0 7", "B") + line("~ 0 7", "A"),
	}
	maps.Copy(all, files{
		"wide.hea":     "wide 2 9" + line("wide.dat 16 1", "A") + line("wide.dat 16 1", "B"),
		"narrow.hea":   "narrow 2 9" + line("narrow.dat 80 1", "B") + line("narrow.dat 80 1", "A"),
		"scaled.hea":   "scaled 2 9" + line("narrow.dat 80 2(1)", "A") + line("narrow.dat 80:1 -1", "A"),
		"stranger.hea": "stranger 2 9" + line("wide.dat 16 1/uV", "A") + line("wide.dat 16 1", "C"),
		"dense.hea":    "dense 1 9" + line("wide.dat 16x2 1", "B"),
		"summed.hea":   "summed 1 9 2" + "\nwide.dat 16 1 16 0 0 7 0 A",
		"fast.hea":     "fast 1 10 2\nwide.dat 16",
		"long.hea":     "long 1 9 50000\nlong.dat 80",
		"long.dat":     strings.Repeat("x", 50_000),
	})
	return save(t, all)
}

func TestSegments(t *testing.T) {
	for _, c := range []struct {
		name, master string
		want         [][]float64
		integers     bool
		warnings     []string
	}{
		{"fixed, with gaps and a repeat", "r/5 2 9 7\n~ 1\nwide 2\n~ 1\nwide 2\n~ 1",
			[][]float64{{nan, 1, nan, nan, 1, nan, nan}, {nan, 10, -128, nan, 10, -128, nan}}, true, nil},
		{"each format keeps its own marker", "r/2 2 9\nnarrow 2\nwide 2",
			[][]float64{{2, 4, 1, nan}, {nan, 5, 10, -128}}, true, []string{"in the place of another signal"}},
		{"matched by name", "r/3 3 9 4\nlayout 0\nwide 2\nnarrow 2",
			[][]float64{{1, nan, nan, 5}, {10, -128, 2, 4}, {nan, nan, nan, nan}}, true, nil},
		{"changing gain and repeated name", "r/4 3 9 5\nlayout 0\nwide 2\n~ 1\nscaled 2",
			[][]float64{{1, nan, nan, 0.5, 1.5}, {10, -128, nan, nan, nan}, {nan, nan, nan, -5, nan}}, false, nil},
		{"doubts", "r/3 3 9 99\nlayout 0\nsummed 2\nstranger 2",
			[][]float64{{1, 10, 1, nan}, {nan, nan, nan, nan}, {nan, nan, nan, nan}}, true,
			[]string{"99 frames, and its segments add up to 4", `"C": in a segment but not in the layout`, "unit changes", "checksum"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := reader.Load(t, withSegments(t, c.master))
			result.Holds(t, c.want...)
			result.Warns(t, c.warnings...)
			if integers := result.Series[0].Samples.Int32 != nil; integers != c.integers {
				t.Errorf("held as integers: %v", integers)
			}
		})
	}
}

func TestAChangingRateSpoilsOnlyItsChannel(t *testing.T) {
	result := reader.Load(t, withSegments(t, "r/3 3 9\nlayout 0\nwide 2\ndense 2"))
	result.Holds(t, []float64{1, nan, nan, nan}, nil, []float64{nan, nan, nan, nan})
	if err := result.Series[1].Err; problem.ReasonOf(err) != recording.Unsupported {
		t.Errorf("got %v", err)
	}
}

func TestBadSegments(t *testing.T) {
	for _, c := range []struct {
		master string
		reason recording.Reason
		cause  string
	}{
		{"r/1 2 9\nabsent 2", recording.Unreadable, "segment absent: file does not exist"},
		{"r/1 2 9\nr 2", recording.Corrupt, "segments of its own"},
		{"r/1 1 9\nfast 2", recording.Corrupt, "frequency is 10"},
		{"r/1 1 9\nsummed 1", recording.Corrupt, "has 2 frames"},
		{"r/2 2 9\nwide 2\nsummed 2", recording.Corrupt, "it has 1 signals"},
		{"r/2 2 9\nlayout 0\nwide 2", recording.Corrupt, "declares 2 signals"},
		{"r/1 2 9\nwide 3", recording.Truncated, "segment wide: signal file wide.dat"},
		{"r/2 3 9\nlayout 0\n~ 5", recording.Empty, "no segment"},
		{"r/2 2 9\nwide 2\n~ 1900000000", recording.TooLarge, "3800000004 samples"},
		{"r/3 2 9\nwide 2\n~ 1900000000\n~ 1900000000", recording.TooLarge, "a series of"},
		{"r/4000 1 9" + strings.Repeat("\nlong 50000", 4000), recording.TooLarge, "200000000 samples"},
	} {
		t.Run(c.cause, func(t *testing.T) { reader.Refuses(t, withSegments(t, c.master), c.reason, c.cause) })
	}
}

func TestParts(t *testing.T) {
	path := withSegments(t, "r/6 3 9\nlayout 0\nwide 2\n~ 1\nabsent 1\nstranger 2\nwide 2")
	headers, signalFiles, err := Parts(path)
	in := func(name string) string { return filepath.Join(filepath.Dir(path), name) }
	if err != nil || !slices.Equal(headers, []string{in("layout.hea"), in("wide.hea"), in("stranger.hea")}) ||
		!slices.Equal(signalFiles, []string{in("wide.dat")}) {
		t.Errorf("got %q and %q, %v", headers, signalFiles, err)
	}
}

func TestFileNames(t *testing.T) {
	for name, want := range map[string]float64{
		"sub/x.dat": 2, `sub\x.dat`: 2, "./x.dat": 1, "elsewhere/x.dat": 1, "X.dat": 1, "old.dat": 3, "../x.dat": 1, "/data/x.dat": 1,
	} {
		result := reader.Load(t, save(t, files{
			"r.hea": "r 1\n" + name + " 16 1", "x.dat": shorts(1), "sub/x.dat": shorts(2), "OLD.DAT": shorts(3), "../x.dat": shorts(4),
		}))
		result.Holds(t, []float64{want})
		if warned := len(result.Warnings) > 0; warned == filepath.IsLocal(name) {
			t.Errorf("%s: the warnings are %q", name, result.Warnings)
		}
	}
}

func TestNothingOutsideTheFolderIsRead(t *testing.T) {
	path := save(t, files{"x.dat": shorts(1), "../secret.dat": shorts(2), "../secret.hea": "s 1 250 1\nsecret.dat 16"})
	dir := filepath.Dir(path)
	headers := []string{
		"r 1\n../secret.dat 16",
		"r 1\nsub/../../secret.dat 16",
		"r/1 1\n../secret 1",
		"r 1\n/data/secret.dat 16",
	}
	// Windows lets only some users make links.
	if os.Symlink("..", filepath.Join(dir, "up")) == nil && os.Symlink("../secret.dat", filepath.Join(dir, "link.dat")) == nil {
		headers = append(headers, "r 1\nup/secret.dat 16", "r 1\nlink.dat 16", "r/1 1\nup/secret 1")
	}
	for _, header := range headers {
		bulktest.Write(t, dir, "r.hea", header)
		reader.Refuses(t, path, recording.Unsupported, "outside the record's folder")
		if headers, signalFiles, err := Parts(path); err != nil || headers != nil || signalFiles != nil {
			t.Errorf("%q has the parts %q and %q, %v", header, headers, signalFiles, err)
		}
	}
}
