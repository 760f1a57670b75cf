package run

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"

	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/run/folder"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// digestBytes is how much of a hash a digest keeps. Two digests never agree by chance.
const digestBytes = 16

// cutTo leaves the plan with only the tasks of one shard.
func (p *Plan) cutTo(index, count int) {
	names, states := sha256.New(), sha256.New()
	for _, t := range p.tasks {
		fmt.Fprintf(names, "%q %q %d\n", t.rules.dataset.Name, t.input.Name, t.input.Bytes)
	}
	p.tasks = shard(p.tasks, index, count)
	for _, t := range p.tasks {
		fmt.Fprintln(states, t.key())
	}
	p.run.Shard = &stats.Shard{
		Index: index, Count: count,
		Inputs: fmt.Sprintf("%x", names.Sum(nil)[:digestBytes]), State: fmt.Sprintf("%x", states.Sum(nil)[:digestBytes]),
	}
}

// transient lists the failures that another attempt at the same files may not meet.
var transient = []recording.Reason{
	recording.Unreadable, recording.TooLarge, recording.OutOfMemory, recording.Changed, recording.Fault, download.Failed,
}

// finishedShard returns the result in opt.Out if the plan is a shard that would
// only write the same result again, and otherwise nil.
func (p *Plan) finishedShard(opt Options) *stats.Results {
	if p.run.Shard == nil || folder.Unfinished(opt.Out) {
		return nil
	}
	results, err := stats.Open(opt.Out)
	if err != nil || !reflect.DeepEqual(results.Run, p.run) {
		return nil
	}
	failures, err := failuresOf(results)
	isWorthRepeating := func(row stats.Skipped) bool {
		return opt.Strict || slices.Contains(transient, recording.Reason(row.Reason))
	}
	if err != nil || slices.ContainsFunc(failures, isWorthRepeating) {
		return nil
	}
	opt.Listener.Notef("this shard is complete, for the same inputs, settings and version; {fresh} does it again")
	tellFailures(opt.Listener, failures)
	return results
}

// shard returns the tasks of one shard. The tasks are dealt from the largest down, each to
// the shard that has the fewest bytes so far.
func shard(tasks []task, index, count int) []task {
	bySize := make([]int, len(tasks))
	for i := range bySize {
		bySize[i] = i
	}
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(tasks[b].weight(), tasks[a].weight()) })

	loads := make([]int64, min(count, len(tasks)))
	mine := make([]bool, len(tasks))
	for _, i := range bySize {
		lightest := slices.Index(loads, slices.Min(loads))
		loads[lightest] += tasks[i].weight()
		mine[i] = lightest == index
	}
	var part []task
	for i, t := range tasks {
		if i > 0 && tasks[i-1].rules == t.rules && tasks[i-1].input.Name == t.input.Name {
			mine[i] = mine[i-1] // A merge wants each name in one shard only.
		}
		if mine[i] {
			part = append(part, t)
		}
	}
	return part
}
