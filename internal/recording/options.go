package recording

import "github.com/banana-tda/banana/internal/plain"

// Options are what a reader needs beyond a path.
type Options struct {
	// Warn, unless nil, is told of a doubt that does not stop the read, such as
	// a wrong checksum. The message does not repeat the record's path.
	Warn func(message string)

	// Note, unless nil, is told instead, and hears which series a doubt is about.
	Note func(Note)

	// MaxMemory, unless 0, is how many bytes of samples one Read may hold. It
	// stops the formats whose length shows only as they are decoded.
	MaxMemory int64

	// Text settles what is ambiguous in a text table.
	Text TextOptions

	// Reading says where the series are, and which samples are missing.
	Reading Reading

	// SampleRate, unless 0, stands in for the rate that a table's times or its
	// preamble give. A format whose header has a rate keeps that.
	SampleRate float64

	// Preview has only the first few megabytes of a table read, for a quick look.
	// A note says when that was not all of it.
	Preview bool

	spares *Spares
}

// TextOptions override detection in text tables. An empty field means detect.
type TextOptions struct {
	Separator string // "comma", "semicolon", "tab", "space" or "bar"
	Decimal   string // "point" or "comma"
	Header    string // "yes" or "no"
	Encoding  string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"
}

// Reading holds the choices that a dataset can make for its files. A zero field
// leaves the choice to detection. A column is given by name, or by index from 0.
type Reading struct {
	GroupBy    string `json:"group_by,omitempty"`    // columns of ids, between commas, or "none"
	SeriesIn   string `json:"series_in,omitempty"`   // "columns" or "rows"
	Label      string `json:"label,omitempty"`       // the column of classes, or "last"
	Time       string `json:"time,omitempty"`        // the column that orders the rows, or "none"
	Missing    string `json:"missing,omitempty"`     // markers between commas, each also as COLUMN=MARKER
	Lines      string `json:"lines,omitempty"`       // "A:B", from 1, with either end open
	HeaderLine int    `json:"header_line,omitempty"` // the line of the names, from 1
	Salvage    bool   `json:"salvage,omitempty"`     // read the whole part of a truncated file
}

// A Note is a doubt, or a remark on how a record is read.
type Note struct {
	Group   string // that it is about; empty for all
	Channel int    // the index of the channel that it is about, or AllChannels
	Err     error  // its text
}

// AllChannels is the Channel of a [Note] that is about no single one.
const AllChannels = -1

// Notef reports a note on one group, or with "" on all, and on one channel or on
// [AllChannels]. The format is that of [plain.Errorf].
func Notef(opt Options, group string, channel int, format string, args ...any) {
	switch err := plain.Errorf(format, args...); {
	case opt.Note != nil:
		opt.Note(Note{group, channel, err})
	case opt.Warn != nil:
		opt.Warn(err.Error())
	}
}
