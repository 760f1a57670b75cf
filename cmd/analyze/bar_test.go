package main

import (
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/banana-tda/banana/internal/base/plain"
)

// watch returns what a console prints during the first 25 seconds of a 4 MB download
// that takes 40 seconds. The output is a terminal of the given width, or a file if
// columns is 0.
func watch(t *testing.T, columns int) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		c := newConsole(&out, false)
		if columns > 0 {
			c.bar.columns = func() int { return columns }
		}
		for second := range int64(25) {
			c.report(plain.Event{Kind: plain.Progress, Subject: "physionet", Stage: "downloading", Done: second * 1e5, Total: 4e6})
			time.Sleep(time.Second)
			if second == 15 {
				c.report(plain.Event{Kind: plain.Warning, Subject: "a", Err: errors.New("b")})
			}
		}
		c.finish()
	})
	return out.String()
}

func TestLinesWithoutATerminal(t *testing.T) {
	const want = "physionet: downloading 25%, 1.0 MB of 4.0 MB, 31s left\nwarning: a: b\nphysionet: downloading 50%, 2.0 MB of 4.0 MB, 21s left\n"
	if got := watch(t, 0); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBarFitsTheTerminalAndGivesWayToMessages(t *testing.T) {
	for _, columns := range []int{20, 50, 80, 200} {
		got := watch(t, columns)
		if !strings.Contains(got, "25% |") || !strings.Contains(got, " \rwarning: a: b\n") || strings.Count(got, "\n") != 1 || !strings.HasSuffix(got, " \r") {
			t.Errorf("got %q", got)
		}
		for line := range strings.FieldsFuncSeq(got, func(r rune) bool { return r == '\r' || r == '\n' }) {
			if plain.Width(line) >= columns {
				t.Fatalf("%q wraps at %d columns", line, columns)
			}
		}
	}
}
