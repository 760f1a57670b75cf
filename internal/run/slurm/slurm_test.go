//go:build unix

package slurm

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
)

// awkward holds words that a shell would act on if they were not quoted.
var awkward = []string{"", "a b", "it's", `"`, "$(echo no)", "`echo no`", "$HOME", "*", "~", `\`, "a;b", "x\nEND\nEND_\n", "\r\n", "é\xff", "\x1b[2J%s\u202e"}

// A cluster has stand-ins for the commands, which note their arguments.
type cluster struct {
	t   *testing.T
	dir string
}

func newCluster(t *testing.T) (cluster, Plan) {
	c := cluster{t, filepath.Join(t.TempDir(), "my 100% 'own' $dir")}
	if err := os.Mkdir(c.dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for name, body := range map[string]string{
		"analyze":  `printf '%s\0' "$@" >analyze.args; exit "${STATUS:-0}"`,
		"scontrol": `echo "MaxArraySize            = 2"`,
		"scancel":  `printf '%s\0' "$@" >scancel.args`,
		"sbatch": `job=array; [ -e array.sh ] && job=merge
			cat >$job.sh; printf '%s\0' "$@" >$job.args
			[ "${REFUSE:-}" != $job ] && echo "7;site"`,
	} {
		if err := os.WriteFile(filepath.Join(c.dir, name), []byte("#!/bin/sh\n"+body+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", c.dir+":"+os.Getenv("PATH"))
	return c, Plan{Program: filepath.Join(c.dir, "analyze"), WorkDir: c.dir, Out: filepath.Join(c.dir, "out"), Tasks: 3}
}

func (c cluster) args(name string) []string {
	text, _ := os.ReadFile(filepath.Join(c.dir, name+".args"))
	return strings.Split(strings.TrimSuffix(string(text), "\x00"), "\x00")
}

// runJob runs a submitted script and returns its exit code.
func (c cluster) runJob(name string, env ...string) int {
	job := exec.Command("/bin/sh", filepath.Join(c.dir, name+".sh"))
	job.Env = env
	_ = job.Run()
	return job.ProcessState.ExitCode()
}

func (c cluster) submit(p Plan) {
	c.t.Helper()
	var out bytes.Buffer
	if err := Submit(c.t.Context(), p, &out, &out); err != nil || out.String() != "Submitted job array 7 and merge job 7 on cluster site\n" {
		c.t.Fatalf("%v: %s", err, &out)
	}
}

func (c cluster) expect(name string, want ...string) {
	c.t.Helper()
	if got := c.args(name); len(got) < len(want) || !slices.Equal(got[len(got)-len(want):], want) {
		c.t.Errorf("%s got %q, want it to end with %q", name, got, want)
	}
}

func TestEveryArgumentArrivesAsItIs(t *testing.T) {
	c, p := newCluster(t)
	p.Fetch, p.Flags, p.Paths, p.MergeFlags = awkward, awkward, awkward, []string{"--no-report"}
	p.MaxRunning, p.Sbatch, p.MergeSbatch = 2, []string{"--comment=it's $x"}, []string{"--mem=1G"}
	t.Setenv("STATUS", "1") // a fetch that lacks a record stops nothing
	c.submit(p)
	c.expect("analyze", awkward...)
	c.expect("array", "--output="+strings.ReplaceAll(p.Out, "%", "%%")+"/logs/shard-%a.log", "--array=0-2%2", p.Sbatch[0])
	c.expect("merge", "--dependency=afterok:7", "--kill-on-invalid-dep=yes", p.Sbatch[0], "--mem=1G", "--clusters=site")

	c.runJob("array", "SLURM_ARRAY_TASK_ID=1")
	c.expect("analyze", slices.Concat(awkward, []string{"--shard=1/3", "--out=" + p.Out + "/shards/1", "--"}, awkward)...)
	c.runJob("merge")
	c.expect("analyze", "merge", "--out="+p.Out, "--no-report", p.Out+"/shards/0", p.Out+"/shards/1", p.Out+"/shards/2")
}

func TestOnlyAShardWithoutResultsFails(t *testing.T) {
	c, p := newCluster(t)
	c.submit(p)
	for status, want := range map[string]int{"0": 0, "1": 0, "2": 2, "130": 130} {
		if got := c.runJob("array", "SLURM_ARRAY_TASK_ID=0", "STATUS="+status); got != want {
			t.Errorf("exit code %s becomes %d, want %d", status, got, want)
		}
	}
}

func TestRequeuedTaskIsNotFresh(t *testing.T) {
	c, p := newCluster(t)
	p.Fresh, p.UseAllCPUs = true, true
	c.submit(p)
	c.runJob("array", "SLURM_ARRAY_TASK_ID=0", "SLURM_CPUS_PER_TASK=4")
	c.expect("analyze", "--workers=4", "--fresh=true")
	c.runJob("array", "SLURM_ARRAY_TASK_ID=0", "SLURM_RESTART_COUNT=1")
	c.expect("analyze", "--workers=1", "--fresh=false")
}

func TestRefusedMergeCancelsTheArray(t *testing.T) {
	c, p := newCluster(t)
	t.Setenv("REFUSE", "merge")
	if err := Submit(t.Context(), p, nil, nil); err == nil {
		t.Error("no error")
	}
	c.expect("scancel", "--clusters=site", "7")
}

func TestRefusedArrayNamesTheLimit(t *testing.T) {
	t.Setenv("REFUSE", "array")
	for tasks := 2; tasks <= 3; tasks++ {
		_, p := newCluster(t)
		p.Tasks = tasks
		var out bytes.Buffer
		if err := Submit(t.Context(), p, &out, &out); err == nil || strings.Contains(out.String(), "MaxArraySize is 2") != (p.Tasks == 3) {
			t.Errorf("%d tasks: %v: %s", p.Tasks, err, &out)
		}
	}
}

func TestTheScriptDoesNotActOnATerminal(t *testing.T) {
	for line := range strings.SplitSeq(Plan{Tasks: 1, Paths: awkward, Out: "\x1b]0;x\a"}.Script(), "\n") {
		if line = strings.TrimLeft(line, "\t"); plain.Line(line) != line {
			t.Errorf("%q", line)
		}
	}
}

func TestCheck(t *testing.T) {
	for option, valid := range map[string]bool{
		"--time=30": true, "-pshort": true, "--comment=a b": true, "--account=lab": true, "--deadline=noon": true,
		"short": false, "--": false, "-p short": false, "--array=1": false, "-a1": false, "--dep=after:1": false, "--wrap=x": false,
	} {
		if err := (Plan{Tasks: 1, MergeSbatch: []string{option}}).Check(); (err == nil) != valid {
			t.Errorf("%q gives %v", option, err)
		}
	}
	if (Plan{}).Check() == nil {
		t.Error("a plan of no tasks is accepted")
	}
}
