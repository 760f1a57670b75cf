package readers

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/format/table"
)

// Groups is Read for a record that may be a table of many groups: one with a
// column of ids, or with a series a row. It yields a Series for each group and
// wanted channel, with its Group and Label set, in batches that keep to
// Options.MaxMemory. A group is never split between batches, and a batch is valid
// until the next. Any other record gives the one batch that Read returns. An
// error ends the sequence.
func Groups(ctx context.Context, record Record, wanted []int) iter.Seq2[[]Series, error] {
	return sampleio.Groups(ctx, record, wanted)
}

// CheckReading returns an error if a field of r has a value that means nothing
// whatever the file, or contradicts another.
func CheckReading(r Reading) error { return table.CheckReading(r) }
