// Package banana gives a Go program what the analyze command does:
// [Analyze] reads recordings, and writes a folder of Parquet tables and reports.
//
// The data flows through five stages. Each stage is a package that can be used alone:
//
//   - readers turns files into named series.
//   - preprocess drops missing samples, merges runs of equal samples, and breaks ties.
//   - bananatree builds and updates the trees and the persistence diagram.
//   - stats measures the trees, and writes and reads the tables.
//   - reports turns the tables into text, an HTML page and figures.
//
// Package bananatree defines the paper's terms, such as item, banana and trail.
// This module adds the following terms:
//
//   - A record is one recording, or one group of rows in a table of many recordings.
//   - A series is one channel of a record.
//   - A result is the folder that a run writes, and a shard is one part of a run.
//   - The baseline of a statistic is its value in unbiased random walks of the same length.
//   - An exhibit is the data that a result keeps in order to draw one series in its report.
package banana
