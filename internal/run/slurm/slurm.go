// Package slurm turns a run into a job array of shards and a job that merges
// them.
//
// The whole submission is one POSIX shell script. [Plan.Script] writes it and
// [Submit] runs it, so what a user can print is what is otherwise done.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A Plan describes a sharded run. Its paths are absolute.
type Plan struct {
	Program string // the analyze command
	WorkDir string // against which the arguments are meant
	Out     string // the result folder

	Tasks      int
	MaxRunning int // tasks at once; 0 for any number

	Fetch      []string // arguments of a run of Program before anything is submitted
	Flags      []string // of every task
	Paths      []string // follow the flags and "--"
	MergeFlags []string

	Fresh      bool // discard interrupted shards, but not when a task is requeued
	UseAllCPUs bool // take the number of workers from the allocation

	Sbatch      []string // options for both jobs
	MergeSbatch []string // for the merge alone, after those
}

// maxTasks is the most that Slurm can be configured to allow in an array.
const maxTasks = 4_000_001

// reserved matches the options that would undo the plan, however abbreviated.
var reserved = regexp.MustCompile(`^(-[ad]|--(ar|dep|wr))`)

// Check reports what is wrong with the counts and options of the plan.
func (p Plan) Check() error {
	if p.Tasks < 1 || p.Tasks > maxTasks {
		return fmt.Errorf("--tasks must be from 1 to %d", maxTasks)
	}
	if p.MaxRunning < 0 {
		return errors.New("--max-running cannot be negative")
	}
	for _, option := range slices.Concat(p.Sbatch, p.MergeSbatch) {
		name, _, _ := strings.Cut(option, "=")
		switch {
		case !strings.HasPrefix(name, "-") || strings.Trim(name, "-") == "" || strings.Contains(name, " "):
			return fmt.Errorf("%q is not one sbatch option: write each as in --sbatch=--time=30", option)
		case reserved.MatchString(name):
			return fmt.Errorf("the sbatch option %s cannot be passed on: the array, its script and the dependency are set for you", name)
		}
	}
	return nil
}

// Script returns the shell script that submits both jobs.
func (p Plan) Script() string {
	var s strings.Builder
	s.WriteString("#!/bin/sh\n# Submits an array of shards, and a job that merges them once all are done.\nset -eu\n\n")
	s.WriteString(printer("task_script", p.taskScript()))
	s.WriteString(printer("merge_script", p.mergeScript()))

	fmt.Fprintf(&s, "cd %s\n", quote(p.WorkDir))
	if p.Fetch != nil {
		fmt.Fprintf(&s, "%s %s || [ $? -eq 1 ]\n", quote(p.Program), quote(p.Fetch...))
	}
	array := fmt.Sprintf("--array=0-%d", p.Tasks-1)
	if p.MaxRunning > 0 {
		array += fmt.Sprintf("%%%d", p.MaxRunning)
	}
	// The user's options come last, where they override ours. sbatch prints the
	// job's number, and with several clusters ";cluster" after it.
	fmt.Fprintf(&s, `mkdir -p %s
array=$(task_script | %s %s) || {
	most=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *//p')
	if [ "${most:-%[4]d}" -lt %[4]d ]; then
		echo "This cluster's MaxArraySize is $most: give --tasks $most or fewer." >&2
	elif [ -z "$most" ]; then
		echo "If the array was refused as invalid, --tasks may exceed the cluster's MaxArraySize." >&2
	fi
	exit 2
}
case $array in *';'*) set -- --clusters="${array#*;}" ;; *) set -- ;; esac
array=${array%%%%;*}
merge=$(merge_script | %[5]s --dependency="afterok:$array" --kill-on-invalid-dep=yes %[6]s "$@") || {
	scancel "$@" "$array"
	exit 2
}
echo "Submitted job array $array and merge job ${merge%%%%;*}${1:+ on cluster ${1#*=}}"
`, quote(p.Logs()),
		p.sbatch("analyze", "shard-%a.log"), quote(append([]string{array}, p.Sbatch...)...), p.Tasks,
		p.sbatch("analyze-merge", "merge.log"), quote(slices.Concat(p.Sbatch, p.MergeSbatch)...))
	return s.String()
}

// Logs returns the folder of the jobs' output.
func (p Plan) Logs() string { return filepath.Join(p.Out, "logs") }

// logsItself reports whether the jobs must open their own logs. Slurm drops the
// backslashes of a log's path, and fails a job whose log it cannot open.
func (p Plan) logsItself() bool { return strings.Contains(p.Logs(), `\`) }

func (p Plan) sbatch(name, log string) string {
	output := strings.ReplaceAll(p.Logs(), "%", "%%") + "/" + log
	if p.logsItself() {
		output = "/dev/null"
	}
	return quote("sbatch", "--parsable", "--requeue", "--job-name="+name, "--open-mode=append", "--output="+output)
}

// jobHead starts a job's script. The name of its log is in the shell's words.
func (p Plan) jobHead(log string) string {
	head := "#!/bin/sh\nset -eu\n"
	if p.logsItself() {
		head += fmt.Sprintf("exec >>%s/%s 2>&1\n", quote(p.Logs()), log)
	}
	return head + fmt.Sprintf("cd %s\nshards=%s\n", quote(p.WorkDir), quote(filepath.Join(p.Out, "shards")))
}

func (p Plan) taskScript() string {
	script := p.jobHead(`"shard-$SLURM_ARRAY_TASK_ID.log"`)
	command := fmt.Sprintf(`%s --shard="$SLURM_ARRAY_TASK_ID/%d" --out="$shards/$SLURM_ARRAY_TASK_ID"`,
		quote(append([]string{p.Program}, p.Flags...)...), p.Tasks)
	if p.UseAllCPUs {
		command += ` --workers="${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"`
	}
	if p.Fresh {
		script += `if [ "${SLURM_RESTART_COUNT:-0}" = 0 ]; then fresh=true; else fresh=false; fi` + "\n"
		command += ` --fresh="$fresh"`
	}
	if len(p.Paths) > 0 {
		command += " -- " + quote(p.Paths...)
	}
	return script + "status=0\n" + command + ` || status=$?
# 1 means that the shard is written and some inputs failed, which the merge reports.
[ "$status" -eq 1 ] || exit "$status"
`
}

// mergeScript names each shard, for the folder may hold more from an earlier run.
func (p Plan) mergeScript() string {
	return p.jobHead("merge.log") + fmt.Sprintf(`set --
while [ $# -lt %d ]; do set -- "$@" "$shards/$#"; done
exec %s "$@"
`, p.Tasks, quote(append([]string{p.Program, "merge", "--out=" + p.Out}, p.MergeFlags...)...))
}

// printer returns a shell function that prints text, whatever text holds.
func printer(name, text string) string {
	end := "END"
	for strings.Contains(text, end) {
		end += "_"
	}
	return fmt.Sprintf("%s() {\ncat <<'%s'\n%s%s\n}\n\n", name, end, text, end)
}

var bareWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote writes words so that a shell reads back exactly those. What would act on
// a terminal is spelled in octal, but for a line feed, which $(...) would drop.
func quote(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if bareWord.MatchString(word) {
			continue
		}
		quoted[i] = "'"
		for word != "" {
			_, size := utf8.DecodeRuneInString(word)
			switch char := word[:size]; {
			case char == "'":
				quoted[i] += `'\''`
			case char == "\n" || plain.Line(char) == char:
				quoted[i] += char
			default:
				quoted[i] += `'"$(printf '`
				for _, b := range []byte(char) {
					quoted[i] += fmt.Sprintf(`\%03o`, b)
				}
				quoted[i] += `')"'`
			}
			word = word[size:]
		}
		quoted[i] += "'"
	}
	return strings.Join(quoted, " ")
}

// Available reports an error if jobs cannot be submitted from this machine.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("there is no sbatch on the PATH: run this on the cluster, or pass --print to see the script")
	}
	return nil
}

// Submit runs the plan's script.
func Submit(ctx context.Context, p Plan, stdout, stderr io.Writer) error {
	shell := exec.CommandContext(ctx, "/bin/sh")
	shell.Stdin, shell.Stdout, shell.Stderr = strings.NewReader(p.Script()), stdout, stderr
	if err := shell.Run(); err != nil {
		return fmt.Errorf("the jobs could not be submitted: %w", err)
	}
	return nil
}
