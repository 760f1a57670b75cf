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

import "github.com/banana-tda/banana/internal/recording"

type (
	// A Record is a recording whose header has been read. Its Header method
	// describes the channels, and Read(ctx, wanted) decodes those whose indices
	// are in wanted, which ascend. It holds no file open.
	Record = recording.Record

	// A Header lists a record's Channels. If it is Provisional, as for text
	// tables, only Read knows each one's Length, Aside and Err for certain.
	Header = recording.Header

	// A Channel has an Index, a Name, a Unit, a Rate in hertz and a Length, which
	// is negative while unknown. Aside says why a column, such as one of times,
	// is no signal, and Err why this channel alone cannot be read.
	Channel = recording.Channel

	// A Series is a Channel with its Samples.
	Series = recording.Series

	// Samples holds a channel as it was recorded. Len counts the samples, and
	// At(i) returns a physical value, or NaN if it is missing.
	Samples = recording.Samples

	// Options hold Warn, which hears of doubts that do not stop a read;
	// MaxMemory, which bounds the bytes of samples in one Read; and Text. The
	// zero value is ready to use.
	Options = recording.Options

	// TextOptions settle the Separator, Decimal, Header and Encoding of a text
	// table. An empty field is detected.
	TextOptions = recording.TextOptions

	// Reading says where the series of a table are, with GroupBy, SeriesIn, Label,
	// Time, Lines and HeaderLine; what else is Missing; and whether to Salvage a
	// truncated file. A zero field is detected.
	Reading = recording.Reading

	// A Note is a doubt, in Err, with the Group and the Channel that it is about.
	// Those are empty and negative if it is about all.
	Note = recording.Note

	// An Error is a refusal. Its Reason is a stable word: empty, truncated,
	// corrupt, unsupported, unreadable, ambiguous or too_large.
	Error = recording.Error
)
