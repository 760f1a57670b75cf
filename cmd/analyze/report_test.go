package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReportRemakesWhatTheRunWrote(t *testing.T) {
	workIn(t, map[string]string{"in/a.csv": walkTable(1, 500, "x", "y")})
	ran := analyze(t, 0, "in --out out")
	written := make(map[string][]byte)
	for _, name := range []string{"report.html", "summary.md", "summary.tex", "figures/series-1-tree.pdf"} {
		path := filepath.Join("out", name)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		written[path] = data
		putFile(t, path, "spoiled")
	}
	putFile(t, "out/figures/mine.svg", "mine")
	written["out/figures/mine.svg"] = []byte("mine")
	if err := os.RemoveAll("in"); err != nil {
		t.Fatal(err)
	}

	again := analyze(t, 0, "report out")
	if !strings.Contains(again.stdout, "2 series from 1 record") || !strings.HasSuffix(ran.stdout, again.stdout) {
		t.Errorf("printed:\n%s\nwhere the run printed:\n%s", again.stdout, ran.stdout)
	}
	for path, want := range written {
		if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s is not as it was: %v", path, err)
		}
	}
}

func TestReportRefusals(t *testing.T) {
	workIn(t, map[string]string{"in/a.csv": walkTable(1, 50, "x")})
	analyze(t, 0, "in --out out --no-report")
	putFile(t, "out/exhibits.json", "{")
	for line, want := range map[string]string{
		"report":         "name one result folder",
		"report in":      "no complete result",
		"report nowhere": "nowhere",
		"report out":     "exhibits.json: is damaged",
	} {
		if got := analyze(t, 2, line).stderr; !strings.Contains(got, want) {
			t.Errorf("analyze %s: %q lacks %q", line, got, want)
		}
	}
}
