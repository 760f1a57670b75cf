// Package banana does all that the command analyze does, for a Go program:
// [Analyze] takes recordings, and writes a folder of Parquet tables and reports.
//
// The data flows through five stages, each a package that can be used alone:
//
//   - readers turns files into named series.
//   - preprocess drops missing samples, merges runs, and breaks ties with noise.
//   - bananatree holds the trees and the persistence diagram, and updates them.
//   - stats measures them, and writes and reads the tables.
//   - reports turns the tables into text, a page and figures.
//
// The paper's words, such as item, banana and trail, are defined in package
// bananatree. These are our own:
//
//   - A record is one recording, or one group of rows in a table of many.
//   - A series is one channel of a record.
//   - A result is the folder that a run writes, and a shard is one part of a run.
//   - The baseline is what unbiased random walks of the same length give.
//   - An exhibit is what a result keeps of a series that its report draws.
package banana
