// Package reports turns a result folder into what people read.
//
// [WriteSummary] and [WriteSeries] write for a terminal. [Tables] gives the
// summary as Markdown and LaTeX, and [Page] the offline HTML report with its
// figures as files. All of them work from the folder alone, without the
// recordings, and give the same bytes for the same result.
//
// Names of datasets, records, channels and units come from users' files. Every
// output shows them as text, whatever they hold.
package reports
