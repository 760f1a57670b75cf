package banana

import "io"

// Options say what to analyze, and how. Each field corresponds to the command's flag
// of the same name, and its zero value selects the command's default. Only Paths or
// Datasets is required.
type Options struct {
	// Paths lists files or folders; the path "-" stands for Stdin. Datasets lists
	// names from datasets.yaml or from Config. If there is one path and one dataset,
	// the path is taken to be a local copy of the dataset.
	Paths, Datasets []string
	Stdin           io.Reader // nil means os.Stdin

	// Out is the result folder. By default it is inside "results", and is named after
	// the datasets or the first path. An interrupted run in this folder is resumed.
	Out string

	// These options select series. They override the datasets' own rules.
	Channels   string // "all", "first", or a comma-separated list of names and indices
	MinSamples *int64 // skip series that have fewer samples
	Limit      int    // take at most this many records of each dataset
	From, To   string // take only this part of each series, in samples or as durations such as "90s"

	// These options cut each recording into epochs, each of which is a record of its own.
	Epochs string // the length of epochs that follow each other, in samples or as a duration
	Events string // "annotations", "annotations:EXT", "column:NAME" or the path of a table of events
	Around string // take the stretch "A:B" around the start of each event, such as "-0.2s:0.6s"

	SampleRate float64 // the rate in hertz of series that have no rate of their own
	Ties       string  // how ties are broken: "noise" (the default) or "position"
	Seed       *uint64 // the seed of the tie-breaking noise; the default is 1

	// These options choose what the result contains.
	Diagrams        bool    // write pairs.parquet
	MinPersistence  float64 // keep in pairs.parquet only the pairs of greater persistence
	Window, Step    string  // write windows.parquet; both are in samples or are durations
	WindowStructure bool    // add the shape of both trees to each window
	Cycles          bool    // find the period, and write cycles.parquet
	Period          string  // the shortest and the longest cycle, as "MIN:MAX" in samples or as durations; it implies Cycles
	Mark            string  // what marks a cycle: "peak", "trough" or "event"; without Peaks it implies Cycles
	Peaks           bool    // write peaks.parquet
	MinProminence   string  // keep only the peaks of at least this prominence, such as "0.2", "0.5sd" or "10%"; it implies Peaks
	Features        bool    // write features.parquet
	Quantiles       bool    // fill the quartile columns
	Surrogates      string  // write surrogates.parquet for "all" models, or some of "rounded,steps,spectrum"
	SurrogateCount  int     // the surrogates for each series and model; the default is 99
	NoReport        bool    // do not write report.html and its figures

	// These options override what is detected in a table. A column is given by its
	// name, or by its index counted from 0.
	GroupBy    string // a comma-separated list of the columns that identify a record, or "none"
	SeriesIn   string // "columns", "rows" or "grid"
	Label      string // the column of class labels, or "last"; or a comment of a WFDB header, such as "Dx"
	Time       string // the column that orders the rows, or "none"
	Lines      string // the lines to read, as "A:B", counted from 1; either end may be omitted
	HeaderLine int    // the line that has the column names, counted from 1
	Header     string // whether the first row has the column names: "yes" or "no"
	Separator  string // "comma", "semicolon", "tab", "space" or "bar"
	Decimal    string // "point" or "comma"
	StrayCells string // what a cell that is not a number does in a numeric column: "fail" (the default) or "missing"
	Encoding   string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"

	// Missing is a comma-separated list of additional markers of a missing sample.
	// An entry of the form COLUMN=MARKER applies to one column only.
	Missing string
	Salvage bool // read the intact part of a truncated file

	// These options control datasets and downloads. Nothing is downloaded unless Yes
	// is set or Ask returns nil. Ask receives a text that gives the size and the licence.
	Config  string // a YAML file that defines more datasets
	DataDir string // where downloads go; the default is $BANANA_DATA_DIR, or else the user's cache folder
	Offline bool   // make no network request
	Yes     bool   // download without asking
	Ask     func(offer string) error

	// These options do not change any row, except that a series fails if it does not
	// fit in Memory.
	Workers        int    // the default is the number of usable processors
	Memory         int64  // bytes for all series in progress; the default is half of what the process may use
	Shard, Shards  int    // split the run into Shards parts, and do only part Shard, counted from 0
	Fresh          bool   // discard an interrupted run instead of resuming it
	Strict         bool   // stop at the first input that fails
	WindowStrategy string // "maintain" or "rebuild" forces how each window's trees are obtained

	// Verbose asks OnEvent to receive the notes about single inputs too. The column notes
	// has them in any case.
	Verbose bool

	// OnEvent, if it is not nil, receives the events of the run. It is called by one
	// goroutine at a time, and the run waits until it returns.
	OnEvent func(Event)
}

// An Event reports the progress of a run, or a note, a warning or a failure.
type Event struct {
	Kind    string // Progress, Note, Warning or Failure
	Subject string // the input, series or dataset that the event is about, if any
	Err     error  // the message; for Progress it is nil, or says why the work has stalled

	// The remaining fields are set for Progress. Stage names the current step, such as
	// "downloading" or "analyzing". Done and Total count files if Files is true, and
	// bytes otherwise. Total is 0 if it is unknown.
	Stage       string
	Done, Total int64
	Files       bool
}

// These are the kinds of [Event].
const (
	Progress = "progress" // how much of a stage is done
	Note     = "note"     // a remark about the run or, with a Subject, a routine decision about an input
	Warning  = "warning"  // a doubt about an input; the column warnings also records it
	Failure  = "failure"  // an input or a series that has no result; skipped.parquet also records it
)
