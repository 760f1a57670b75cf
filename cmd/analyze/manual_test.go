package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "write the transcript and the generated part of the manual again")

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func checkFile(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		putFile(t, path, want)
	}
	if diff := cmp.Diff(readFile(t, path), want); diff != "" {
		t.Errorf("%s is out of step; if that is intended, run this test with -update\n%s", path, diff)
	}
}

func TestManualDefinesTheColumns(t *testing.T) {
	const path, marker = "../../docs/columns.md", "<!-- The rest is written by: go test ./cmd/analyze -run Manual -update -->\n"
	page, _, _ := strings.Cut(readFile(t, path), marker)
	page += marker
	for _, topic := range documentedTables() {
		page += fmt.Sprintf("\n## %s\n\n%s\n\n| Column | Type | Meaning |\n|---|---|---|\n", topic.Name, topic.About)
		for _, column := range documentedColumns(topic) {
			page += fmt.Sprintf("| `%s` | %s | %s |\n", column.Name, column.Type, column.Doc)
		}
	}
	checkFile(t, path, page)
}

func TestManualHasEveryFlag(t *testing.T) {
	page := readFile(t, "../../docs/command.md")
	newRootCommand().Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden && !strings.Contains(page, "`--"+f.Name+"`") && !strings.Contains(page, "`--"+f.Name+" ") {
			t.Errorf("docs/command.md does not explain --%s", f.Name)
		}
	})
}

// The transcript's commands are run again, and must print what it shows.
func TestTranscript(t *testing.T) {
	path, err := filepath.Abs("testdata/transcript.txt")
	if err != nil {
		t.Fatal(err)
	}
	workIn(t, map[string]string{
		"walks/a.csv": walkTable(1, 400, "left", "right"), "walks/b.txt": "5 5 5",
		"walks/c.wav": "", "walks/LICENSE": "words", "timed.csv": "time,x\n0,3\n1,9\n2,5\n3,7\n",
	})
	var transcript bytes.Buffer
	for line := range strings.Lines(readFile(t, path)) {
		if args, ok := strings.CutPrefix(line, "$ analyze"); ok {
			transcript.WriteString(line)
			code := execute(t.Context(), strings.Fields(args), nil, &transcript, &transcript)
			fmt.Fprintf(&transcript, "[exit %d]\n\n", code)
		}
	}
	checkFile(t, path, filepath.ToSlash(transcript.String()))
}

func TestHelpShowsSwitchesPlainly(t *testing.T) {
	for _, sub := range append(newRootCommand().Commands(), &cobra.Command{}) {
		if help := analyze(t, 0, sub.Name()+" --help").stdout; strings.Contains(help, "[=") || help == "" {
			t.Errorf("analyze %s --help:\n%s", sub.Name(), help)
		}
	}
}
