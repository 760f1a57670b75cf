package banana

import "io"

// Options say what to analyze, and how. Each field is the command's flag of that
// name, and its zero value is the command's default. Only Paths or Datasets is needed.
type Options struct {
	// Paths are files or folders, with "-" for Stdin. Datasets are names from
	// datasets.yaml or from Config. One path with one dataset is a copy of it.
	Paths, Datasets []string
	Stdin           io.Reader // nil for the standard input

	// Out is the result folder. The default is named after the datasets or the first
	// path, inside "results". An interrupted run there is resumed.
	Out string

	// These select series, in place of the datasets' own rules.
	Channels   string // "all", "first", or names and indices between commas
	MinSamples *int64 // skip shorter series
	Limit      int    // take only so many records of each dataset
	From, To   string // take only this stretch, in samples or as durations such as "90s"

	SampleRate float64 // in hertz, for series that have none
	Ties       string  // "noise", the default, or "position"
	Seed       *uint64 // of the noise; the default is 1

	// These add to the result.
	Diagrams        bool    // write pairs.parquet
	MinPersistence  float64 // keep there only the pairs that last longer
	Window, Step    string  // write windows.parquet; in samples or as durations
	WindowStructure bool    // with the shape of both trees
	Cycles          bool    // find the period, and write cycles.parquet
	Features        bool    // write features.parquet
	Quantiles       bool    // fill the quartile columns
	NoReport        bool    // leave out report.html and its figures

	// These override what is detected in a table. A column is a name, or an index from 0.
	GroupBy    string // the columns of ids, between commas, or "none"
	SeriesIn   string // "columns" or "rows"
	Label      string // the column of classes, or "last"
	Time       string // the column that orders the rows, or "none"
	Lines      string // "A:B", from 1, with either end open
	HeaderLine int    // the line of the names, from 1
	Header     string // "yes" or "no"
	Separator  string // "comma", "semicolon", "tab", "space" or "bar"
	Decimal    string // "point" or "comma"
	Encoding   string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"

	Missing string // further markers of a missing sample, between commas, each also as COLUMN=MARKER
	Salvage bool   // read the whole part of a truncated file

	// Nothing is downloaded unless Yes is set or Ask, which is shown the size and
	// the licence, returns nil.
	Config  string // a YAML file of more datasets
	DataDir string // the default is $BANANA_DATA_DIR, else the user's cache folder
	Offline bool
	Yes     bool
	Ask     func(offer string) error

	// These change no row, except that a series fails if it cannot fit in Memory.
	Workers        int    // the default is the usable processors
	Memory         int64  // bytes for the series in work; the default is half of what the process may use
	Shard, Shards  int    // do only one of so many parts, counted from 0
	Fresh          bool   // discard an interrupted run instead of resuming it
	Strict         bool   // stop at the first input that fails
	WindowStrategy string // "maintain" or "rebuild" forces one way from a window to the next

	// OnEvent, unless nil, hears how the run goes. It is called by one goroutine at a
	// time, and holds up the run while it lasts.
	OnEvent func(Event)
}

// An Event is news of a run.
type Event struct {
	Kind    string // Progress, Note, Warning or Failure
	Subject string // the input, the series or the dataset, if it is about one
	Err     error  // what there is to say; for Progress, nil or why it has stalled

	// Progress is made in stages, such as "downloading" and "analyzing". The counts
	// are of bytes, or else of Files. Total is 0 if it is not known.
	Stage       string
	Done, Total int64
	Files       bool
}

// The kinds of [Event].
const (
	Progress = "progress"
	Note     = "note"    // a remark on the run
	Warning  = "warning" // a doubt about an input, which the notes column repeats
	Failure  = "failure" // an input or a series without a result, which skipped.parquet repeats
)
