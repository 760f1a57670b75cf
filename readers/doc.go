// Package readers turns files into named series. Reading takes three steps.
//
//  1. [Find] lists the recordings at a path, without decoding them.
//  2. [Input.Open] detects the format of a recording and reads its header. It
//     returns a [Record], whose Header method lists the channels.
//  3. The record's Read method decodes the wanted channels in one pass, and
//     returns a [Series] for each of them.
//
// Use [Groups] instead of Read for a table that may hold many recordings, such as
// a table with a column of subject ids. Use [Live] for data that is still arriving.
//
// A format is detected by the first bytes of the file if it has a signature, and
// otherwise by the file's extension. [Formats] lists the formats. A file that
// cannot be read correctly is refused with an [Error], whose Reason tells whether
// the file is damaged, unsupported, ambiguous or too large.
//
// The types that describe a recording are aliases. Their fields and methods are
// documented in package [recording].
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
