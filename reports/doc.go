// Package reports turns a result folder into text, an HTML page and figures.
//
// [WriteSummary] and [WriteSeries] write text for a terminal. [Tables] returns the summary
// as Markdown and LaTeX, and [Page] returns the offline HTML report and the files of its
// figures. These functions need only the result folder, not the recordings, and they give
// the same bytes for the same result. What they have read of a [stats.Results] is kept
// while it is in use, so open a folder again if its files have changed.
//
// The names of datasets, records, channels and units come from users' files. Every output
// escapes these names, so that they appear as text whatever characters they contain.
package reports
