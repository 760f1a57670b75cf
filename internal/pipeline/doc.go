// Package pipeline carries a run from its inputs to its tables.
//
// [NewPlan] puts the records in the tables' order, and applies the limit and
// the shard. [Plan.Execute] then works through them, a few at a time. For each
// record it reads the header, chooses the channels, reserves memory, decodes
// them, and lets any idle worker take a share of the series. A worker
// preprocesses a series, builds and measures its trees, and encodes its pairs
// and windows.
//
// All that is finished goes to the checkpoint log, in whatever order it comes,
// and only its place there stays in memory. The last step copies from the log
// into the tables, in the plan's order. So a run that is resumed ends just as
// one that is not, and memory does not grow with the results.
package pipeline
