// Package run carries a run from its inputs to its result folder.
//
// [NewPlan] puts the records in the order of the tables, and applies the limit and the
// shard. [Plan.Execute] then works through the records, a few at a time. For each record
// it reads the header, chooses the channels, reserves memory, decodes the channels, and
// lets any idle processor take a share of the series. Package stats decides what is
// measured and which tables there are, and package memory decides what fits.
//
// All finished work goes to the checkpoint log, in whatever order it comes, and only its
// place in the log stays in memory. An assembly copies from the log into the tables, in
// the order of the plan. So a run that is resumed ends just like a run that is not, and
// memory does not grow with the results.
//
// These words are used throughout the package:
//
//   - A task is one input of the plan, and a job is one attempt at a task.
//   - A reading is an open record with the rules of its dataset applied to it. A run, an
//     inspection, an experiment and a live stream all read through it.
//   - A pass decodes as many channels of a record as the memory has room for.
//   - A part is what gets a row of series.parquet: a series, or one epoch of a series.
//   - A batch is the parts that are in memory together. A pass over a table with many
//     groups, or over the epochs of a long channel, has several batches.
package run
