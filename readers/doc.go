// Package readers turns files into named series.
//
// [Find] lists the recordings at a path without decoding them. [Input.Open]
// detects the format of one and reads its header, which gives a [Record]. That
// says which channels there are, and decodes in one pass those that are wanted.
//
// A format is detected by its first bytes where it has a signature, and by its
// extension otherwise; [Formats] lists them. A file that cannot be read rightly
// is refused with an [Error], whose Reason tells a damaged file from one that
// is unsupported, ambiguous or too large.
package readers

import "github.com/banana-tda/banana/readers/recording"

// These are aliases of the types in package recording, which documents their
// fields and methods.
type (
	// A Record is a recording whose header has been read. See [recording.Record].
	Record = recording.Record

	// A Header lists the channels of a record. See [recording.Header].
	Header = recording.Header

	// A Channel describes one signal of a record. See [recording.Channel].
	Channel = recording.Channel

	// A Series is a channel with its samples. See [recording.Series].
	Series = recording.Series

	// Samples holds a channel's samples as they were recorded. See [recording.Samples].
	Samples = recording.Samples

	// Options control how a record is read. See [recording.Options].
	Options = recording.Options

	// TextOptions override detection in text tables. See [recording.TextOptions].
	TextOptions = recording.TextOptions

	// Reading says where the series of a file are. See [recording.Reading].
	Reading = recording.Reading

	// A Note is a doubt about a record, or a remark on it. See [recording.Note].
	Note = recording.Note

	// An Error says why a file or a channel was refused. See [recording.Error].
	Error = recording.Error
)
