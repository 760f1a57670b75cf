// Package slurm turns a run into a job array of shards and a job that merges
// them.
//
// The whole submission is one POSIX shell script. [Plan.Script] writes it and
// [Submit] runs it, so the script that a user can print is the script that runs.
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
	WorkDir string // the folder that relative arguments refer to
	Out     string // the result folder

	Tasks      int
	MaxRunning int // the number of tasks at once; 0 for no limit

	Fetch      []string // the arguments of a run of Program that precedes the submission
	Flags      []string // the flags of every task
	Paths      []string // the inputs, which follow the flags and "--"
	MergeFlags []string

	Fresh      bool // discard interrupted shards, but not when a task is requeued
	UseAllCPUs bool // take the number of workers from the allocation

	Sbatch      []string // options for both jobs
	MergeSbatch []string // further options for the merge job
}

// maxTasks is the largest array size that Slurm can be configured to allow.
const maxTasks = 4_000_001

// reserved matches the options --array, --dependency and --wrap, in any abbreviation.
// They would override the plan.
var reserved = regexp.MustCompile(`^(-[ad]|--(ar|dep|wr))`)

// Check returns an error if the plan's counts or options are invalid.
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
		case !isOptionName(name):
			return fmt.Errorf("%q is not one sbatch option: write each as in --sbatch=--time=30", option)
		case reserved.MatchString(name):
			return fmt.Errorf("the sbatch option %s cannot be passed on: the array, its script and the dependency are set for you", name)
		}
	}
	return nil
}

// isOptionName reports whether name has the form of a single option, such as -p or --time.
func isOptionName(name string) bool {
	return strings.HasPrefix(name, "-") && strings.Trim(name, "-") != "" && !strings.Contains(name, " ")
}

// Script returns the shell script that submits both jobs.
func (p Plan) Script() string {
	var s strings.Builder
	s.WriteString("#!/bin/sh\n# Submits an array of shards, and a job that merges them once all are done.\nset -eu\n\n")
	s.WriteString(printFunction("task_script", p.taskScript()))
	s.WriteString(printFunction("merge_script", p.mergeScript()))

	fmt.Fprintf(&s, "cd %s\n", quote(p.WorkDir))
	if p.Fetch != nil { // Exit code 1 means that some records failed, which does not stop the run.
		fmt.Fprintf(&s, "%s %s || [ $? -eq 1 ]\n", quote(p.Program), quote(p.Fetch...))
	}
	fmt.Fprintf(&s, "mkdir -p %s\n", quote(p.Logs()))
	s.WriteString(p.submitArray())
	s.WriteString(p.submitMerge())
	return s.String()
}

// submitArray returns the commands that submit the array, and explain a refusal. The
// user's options come last, where they override ours.
func (p Plan) submitArray() string {
	array := fmt.Sprintf("--array=0-%d", p.Tasks-1)
	if p.MaxRunning > 0 {
		array += fmt.Sprintf("%%%d", p.MaxRunning)
	}
	command := p.sbatch("analyze", "shard-%a.log") + " " + quote(append([]string{array}, p.Sbatch...)...)
	return fmt.Sprintf(`array=$(task_script | %[1]s) || {
	most=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *//p')
	if [ "${most:-%[2]d}" -lt %[2]d ]; then
		echo "This cluster's MaxArraySize is $most: give --tasks $most or fewer." >&2
	elif [ -z "$most" ]; then
		echo "If the array was refused as invalid, --tasks may exceed the cluster's MaxArraySize." >&2
	fi
	exit 2
}
`, command, p.Tasks)
}

// submitMerge returns the commands that submit the merge job, and cancel the array if
// that fails. They take the array's job number from the output of sbatch, where it is
// followed by ";cluster" if there are several clusters.
func (p Plan) submitMerge() string {
	return fmt.Sprintf(`case $array in *';'*) set -- --clusters="${array#*;}" ;; *) set -- ;; esac
array=${array%%%%;*}
merge=$(merge_script | %s --dependency="afterok:$array" --kill-on-invalid-dep=yes %s "$@") || {
	scancel "$@" "$array"
	exit 2
}
echo "Submitted job array $array and merge job ${merge%%%%;*}${1:+ on cluster ${1#*=}}"
`, p.sbatch("analyze-merge", "merge.log"), quote(slices.Concat(p.Sbatch, p.MergeSbatch)...))
}

// Logs returns the folder of the jobs' output.
func (p Plan) Logs() string { return filepath.Join(p.Out, "logs") }

// jobsOpenLogs reports whether the jobs must open their own logs. Slurm drops the
// backslashes of a log's path, and fails a job whose log it cannot open.
func (p Plan) jobsOpenLogs() bool { return strings.Contains(p.Logs(), `\`) }

// sbatch returns the start of the command that submits a job with the given name and
// log file.
func (p Plan) sbatch(name, log string) string {
	output := strings.ReplaceAll(p.Logs(), "%", "%%") + "/" + log
	if p.jobsOpenLogs() {
		output = "/dev/null"
	}
	return quote("sbatch", "--parsable", "--requeue", "--job-name="+name, "--open-mode=append", "--output="+output)
}

// jobHead returns the first lines of a job's script. The name of the log is inserted
// without quoting, so it may contain shell variables.
func (p Plan) jobHead(log string) string {
	head := "#!/bin/sh\nset -eu\n"
	if p.jobsOpenLogs() {
		head += fmt.Sprintf("exec >>%s/%s 2>&1\n", quote(p.Logs()), log)
	}
	return head + fmt.Sprintf("cd %s\nshards=%s\n", quote(p.WorkDir), quote(filepath.Join(p.Out, "shards")))
}

// taskScript returns the script of an array task, which analyzes one shard.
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

// mergeScript returns the script of the merge job. It names each shard, because the
// folder may hold more shards from an earlier run.
func (p Plan) mergeScript() string {
	return p.jobHead("merge.log") + fmt.Sprintf(`set --
while [ $# -lt %d ]; do set -- "$@" "$shards/$#"; done
exec %s "$@"
`, p.Tasks, quote(append([]string{p.Program, "merge", "--out=" + p.Out}, p.MergeFlags...)...))
}

// printFunction returns the definition of a shell function that prints text
// unchanged.
func printFunction(name, text string) string {
	end := "END"
	for strings.Contains(text, end) {
		end += "_"
	}
	return fmt.Sprintf("%s() {\ncat <<'%s'\n%s%s\n}\n\n", name, end, text, end)
}

// bareWord matches a word that a shell reads as it is, without quotes.
var bareWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// quote joins words so that a shell reads back exactly the same words.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = quoteWord(word)
	}
	return strings.Join(quoted, " ")
}

// quoteWord quotes one word for a shell. A character that would control a terminal is
// written in octal, through printf. A line feed is an exception, since $(...) drops it.
func quoteWord(word string) string {
	if bareWord.MatchString(word) {
		return word
	}
	var s strings.Builder
	for word != "" {
		_, size := utf8.DecodeRuneInString(word)
		char := word[:size]
		word = word[size:]
		switch {
		case char == "'":
			s.WriteString(`'\''`)
		case char == "\n" || plain.Line(char) == char:
			s.WriteString(char)
		default:
			s.WriteString(`'"$(printf '`)
			for _, b := range []byte(char) {
				fmt.Fprintf(&s, `\%03o`, b)
			}
			s.WriteString(`')"'`)
		}
	}
	return "'" + s.String() + "'"
}

// Available returns an error if jobs cannot be submitted from this machine.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("there is no sbatch on the PATH: run this on the cluster, or pass --print to see the script")
	}
	return nil
}

// Submit runs the plan's script.
func Submit(ctx context.Context, p Plan, stdout, stderr io.Writer) error {
	shell := exec.CommandContext(ctx, "/bin/sh")
	shell.Stdin = strings.NewReader(p.Script())
	shell.Stdout, shell.Stderr = stdout, stderr
	if err := shell.Run(); err != nil {
		return fmt.Errorf("the jobs could not be submitted: %w", err)
	}
	return nil
}
