package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// watch returns what a display shows of 4 MB that take 25 seconds.
func watch(t *testing.T, terminal bool) string {
	var out strings.Builder
	synctest.Test(t, func(*testing.T) {
		d := New(&out)
		d.terminal = terminal
		d.Start(4e6)
		d.Advance(1e6)
		time.Sleep(15 * time.Second)
		d.Println("a warning")
		d.Advance(3e6)
		time.Sleep(10 * time.Second)
		d.Stop()
	})
	return out.String()
}

func TestLinesWithoutATerminal(t *testing.T) {
	const want = "analyzed 25%: 1.0 MB of 4.0 MB, 100 kB/s, 31s left\na warning\nanalyzed 100%: writing the results\n"
	if got := watch(t, false); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBarGivesWayToMessages(t *testing.T) {
	got := watch(t, true)
	if !strings.Contains(got, "25% |") || !strings.Contains(got, "31s left") || !strings.Contains(got, " \ra warning\n") ||
		strings.Count(got, "\n") != 1 || !strings.HasSuffix(got, " \r") {
		t.Errorf("got %q", got)
	}
}
