package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/experiment"
	"github.com/banana-tda/banana/stats"
)

func TestRealUpdatesSelectsSeriesAsTheMainCommandDoes(t *testing.T) {
	log := "time,a,b\n"
	for i := range 40 {
		log += fmt.Sprintf("2025-01-01T00:00:%02d,%d,%d\n", i, i*i%7, i*i%11)
	}
	for _, c := range []struct {
		flags    string
		code     int
		channels []string
	}{
		{"", exitDone, []string{"a", "b"}},
		{"--channels first", exitDone, []string{"a"}},
		{"--channels b,c", exitDone, []string{"b"}},
		{"--min-samples 41", exitNoResults, nil},
	} {
		out := t.TempDir()
		args := append([]string{"experiment", "real-updates", "-", "--quick", "--out", out}, strings.Fields(c.flags)...)
		var stdout, stderr bytes.Buffer
		if code := execute(t.Context(), args, strings.NewReader(log), &stdout, &stderr); code != c.code {
			t.Fatalf("%q: exit %d, want %d\n%s", c.flags, code, c.code, &stderr)
		}
		if c.code == exitNoResults {
			if left, _ := os.ReadDir(out); len(left) > 0 || !strings.Contains(stderr.String(), "no series to measure") {
				t.Errorf("%q: left %v, and said %s", c.flags, left, &stderr)
			}
			continue
		}
		var channels []string
		for row, err := range stats.ReadRows[experiment.Row](filepath.Join(out, "real-updates.parquet")) {
			if err != nil {
				t.Fatal(err)
			}
			channels = append(channels, row.Channel)
		}
		if channels = slices.Compact(channels); !slices.Equal(channels, c.channels) {
			t.Errorf("%q: measured %q, want %q", c.flags, channels, c.channels)
		}
		if !strings.Contains(stdout.String(), "over our own static rebuild") {
			t.Errorf("%q: the speed-ups are not labelled:\n%s", c.flags, &stdout)
		}
	}
}
