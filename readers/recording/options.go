package recording

// Options control how a record is read. The zero value is ready to use.
type Options struct {
	// Warn, if it is not nil, is called for each warning: a problem that does not stop
	// the read, such as a wrong checksum. The message does not repeat the record's path.
	Warn func(message string)

	// Note, if it is not nil, is called instead of Warn, and also for routine
	// decisions. Its argument tells which kind the message is, and which series it is about.
	Note func(Note)

	// MaxMemory, if it is not 0, limits the bytes of samples that one Read may hold.
	// If a file does not declare its length, Read fails when it reaches the limit.
	MaxMemory int64

	// Text overrides what is detected about the syntax of a text table.
	Text TextOptions

	// Reading says where the series are, and which samples are missing.
	Reading Reading

	// SampleRate, if it is not 0, replaces the rate that a table's times or its
	// preamble give. A format whose header has a rate keeps that rate.
	SampleRate float64

	// Times asks for the time of every sample of a table, in [Series.Times].
	Times bool

	// RunsOf, if it is not empty, names a column of a table that is no signal and no id.
	// Its runs of equal cells are returned in [Series.Runs].
	RunsOf string

	// Preview limits the reading of a table to its first few megabytes, for a quick
	// look. A note says so if the table is longer.
	Preview bool
}

// TextOptions override detection in text tables. An empty field is detected.
type TextOptions struct {
	Separator string // "comma", "semicolon", "tab", "space" or "bar"
	Decimal   string // "point" or "comma"
	Header    string // "yes" or "no"
	Encoding  string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"
}

// Reading says where the series of a file are, and which samples are missing. A
// field with the zero value is detected. A column is given by its name, or by its
// index from 0.
type Reading struct {
	GroupBy    string `json:"group_by,omitempty"`    // the columns of ids, separated by commas, or "none"
	SeriesIn   string `json:"series_in,omitempty"`   // "columns", "rows" or "grid"
	Label      string `json:"label,omitempty"`       // the column of class labels, or "last"
	Time       string `json:"time,omitempty"`        // the column that orders the rows, or "none"
	Missing    string `json:"missing,omitempty"`     // comma-separated markers of missing samples, each MARKER or COLUMN=MARKER
	Lines      string `json:"lines,omitempty"`       // the lines to read, as "A:B", from 1; A or B may be left out
	HeaderLine int    `json:"header_line,omitempty"` // the line with the column names, from 1
	Salvage    bool   `json:"salvage,omitempty"`     // whether to read the intact part of a truncated file

	// StrayCells says what a cell that is not a number does in a numeric column. With
	// "fail", the default, it fails its series. With "missing" it is a missing sample.
	StrayCells string `json:"stray_cells,omitempty"`
}

// A Note is a warning about a record, or a remark on how the record is read.
type Note struct {
	Group   string // the group that the note is about, or empty for all groups
	Channel int    // the index of the channel that the note is about, or AllChannels
	Err     error  // the text of the note

	// Routine is set for a decision that needs no attention, such as which rows are the
	// header. Any other note is a warning that the result may be wrong.
	Routine bool
}

// AllChannels is the Channel of a [Note] that is not about a single channel.
const AllChannels = -1
