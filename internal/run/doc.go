// Package run carries a run from its inputs to its result folder.
//
// [NewPlan] puts the records in the tables' order, and applies the limit and
// the shard. [Plan.Execute] then works through them, a few at a time. For each
// record it reads the header, chooses the channels, reserves memory, decodes
// them, and lets any idle processor take a share of the series. What is measured,
// and which tables there are, is the matter of package stats alone.
//
// All that is finished goes to the checkpoint log, in whatever order it comes,
// and only its place there stays in memory. The last step copies from the log
// into the tables, in the plan's order. So a run that is resumed ends just as
// one that is not, and memory does not grow with the results.
//
// A task is one input of the plan, and a job is a task under way. A load is those
// of its channels that are decoded in one pass. The budget is the memory that all
// loads may take together.
package run
