package main

import (
	"bytes"
	"strings"
	"testing"
)

func TestSlurmCommandLine(t *testing.T) {
	t.Setenv("PATH", "")
	t.Setenv("BANANA_DATA_DIR", "store")
	for _, test := range []struct {
		args string
		code int
		want string
	}{
		{"--tasks 2 --print -- --dataset all --limit 3 -y", exitDone, " fetch --data-dir=store --limit=3 --yes=true all ||"},
		{"--tasks 2 --print -- --dataset all --events annotations", exitDone, " fetch --data-dir=store --events=annotations all ||"},
		{"--tasks 2 --print -- --dataset demo,pamap2 --seed 7 -o x", exitDone, " --dataset=demo,pamap2 --seed=7 --no-report --offline --data-dir=store --shard="},
		{"--tasks 2 --print -- . --workers 3 --fresh", exitDone, `ID" --fresh="$fresh" -- . ||`},
		{"--tasks 2 -- .", exitNoResults, "no sbatch"},
		{"--tasks 2 .", exitNoResults, "after --"},
		{"--tasks 2 --partition short -- .", exitNoResults, "--sbatch=--partition=short"},
		{"-- .", exitNoResults, "--tasks must"},
		{"--tasks 2 --", exitNoResults, "nothing to analyze"},
		{"--tasks 2 -- . --tie position", exitNoResults, "unknown flag"},
		{"--tasks 2 -- . --shard 0/2", exitNoResults, "--shard"},
		{"--tasks 2 -- -", exitNoResults, "standard input"},
		{"--tasks 2 -- absent", exitNoResults, "absent"},
		{"--tasks 2 -- --dataset absent", exitNoResults, "unknown dataset"},
	} {
		var out bytes.Buffer
		code := execute(t.Context(), strings.Fields("slurm "+test.args), nil, &out, &out)
		if code != test.code || !strings.Contains(out.String(), test.want) {
			t.Errorf("slurm %s exits %d, want %d and %q:\n%s", test.args, code, test.code, test.want, &out)
		}
	}
}

func TestSlurmTakesARecordByItsBareName(t *testing.T) {
	workIn(t, map[string]string{"rec.hea": "rec 1 100 2\nrec.dat 16\n", "rec.dat": "abcd"})
	var out bytes.Buffer
	if code := execute(t.Context(), strings.Fields("slurm --tasks 2 --print -- rec"), nil, &out, &out); code != exitDone {
		t.Errorf("exit %d:\n%s", code, &out)
	}
}
