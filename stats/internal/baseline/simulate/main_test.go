package main

import (
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestTableIsCurrent(t *testing.T) {
	source, err := os.ReadFile("../table.go")
	if err != nil {
		t.Fatal(err)
	}
	if got, want := strings.Count(string(source), "Walk{"), len(lengths()); got != want {
		t.Errorf("table.go has %d rows, want %d; run go generate", got, want)
	}
	row, err := simulate(9)
	if err != nil {
		t.Fatal(err)
	}
	// The table was made on amd64. Elsewhere, math/rand may round a draw otherwise.
	if figures, _, _ := strings.Cut(row, " //"); runtime.GOARCH == "amd64" && !strings.Contains(string(source), figures) {
		t.Errorf("table.go lacks the row %s; run go generate", figures)
	}
}
