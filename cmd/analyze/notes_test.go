package main

import (
	"strings"
	"testing"
)

const oneLead = "a 1 100 4\na.dat 80 100\n"

func TestNotesAreNotWarnings(t *testing.T) {
	workIn(t, map[string]string{"t.csv": "time,x,y\n0,3,1\n1,9,oops\n2,5,4\n3,7,2\n4,1,8\n"})
	const args = "t.csv --stray-cells missing --no-report -q -o out"
	if stderr := analyze(t, 0, args).stderr; stderr != "" {
		t.Errorf("a run printed %q", stderr)
	}
	series := wholeTable(t, "out", "series")
	checkCells(t, "out", "series", map[string][]any{"missing_samples": {0.0, 1.0}, "warnings": {nil, nil}})
	checkContains(t, series["notes"][0].(string), "left out channel 0 (time)")
	checkContains(t, analyze(t, 0, args+" -v").stderr, "note: t.csv: left out channel 0 (time)")
}

func TestListsOfMissingMarkersAddUp(t *testing.T) {
	workIn(t, map[string]string{"t.csv": "x\n1\n77\n3\n88\n2\n55\n"})
	analyze(t, 0, "t.csv --missing 77 --missing 88,55 --no-report -o out")
	checkCells(t, "out", "series", map[string][]any{"missing_samples": {3.0}, "max_value": {3.0}})
}

func TestAFlagThatAppliesToNoInputGetsAWarning(t *testing.T) {
	workIn(t, map[string]string{"a.hea": oneLead, "a.dat": "adbc", "t.csv": "x\n1\n3\n2\n"})
	const flags = " --time none --separator comma --sample-rate 5 --no-report -q -o out"
	checkContains(t, analyze(t, 0, "a.hea"+flags).stderr,
		"warning: --time applies to none", "--separator applies to none", "--sample-rate applies to none")
	if stderr := analyze(t, 0, "a.hea t.csv"+flags).stderr; stderr != "" {
		t.Errorf("with a table among the inputs: %s", stderr)
	}
}

func TestTheFlagsThatInspectPrintsGiveTheSameRows(t *testing.T) {
	var table strings.Builder
	table.WriteString("site;date;level\n")
	for _, day := range strings.Fields("13 14 15 16 17 18") {
		table.WriteString("A;" + day + ".03.2024;1," + day[1:] + "\nB;" + day + ".03.2024;2," + day + "\n")
	}
	workIn(t, map[string]string{"t.csv": table.String()})
	_, flags, found := strings.Cut(analyze(t, 0, "inspect t.csv").stdout, "flags for this layout:")
	flags, _, _ = strings.Cut(flags, "\n")
	if !found || !strings.Contains(flags, "--separator semicolon") || !strings.Contains(flags, "--group-by site") {
		t.Fatalf("inspect gave the flags %q", flags)
	}
	if detected, pinned := analyze(t, 0, "t.csv --no-report").stdout, analyze(t, 0, "t.csv --no-report"+flags).stdout; detected != pinned {
		t.Errorf("detected:\n%s\npinned:\n%s", detected, pinned)
	}
}
