package main

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
)

func TestRepeatedWarningsAreCounted(t *testing.T) {
	var out strings.Builder
	c := newConsole(&out, true)
	for _, record := range []string{"a", "b", "c", "d", "e"} {
		c.report(plain.Event{Kind: plain.Warning, Subject: record, Err: errors.New("odd")})
	}
	c.finish()
	c.finish() // A second call must not repeat the count.
	const want = "warning: a: odd\nwarning: b: odd\nwarning: c: odd\nwarning: 2 more records: odd\n"
	if out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestDifferentWarningsAreLimited(t *testing.T) {
	var out strings.Builder
	c := newConsole(&out, true)
	for i := range maxWarnings + 5 {
		c.report(plain.Event{Kind: plain.Warning, Subject: "a", Err: fmt.Errorf("doubt %d", i)})
	}
	c.finish()
	if lines := strings.Count(out.String(), "\n"); lines != maxWarnings+1 {
		t.Errorf("got %d lines, want %d", lines, maxWarnings+1)
	}
	checkContains(t, out.String(), "and 5 more warnings")
}
