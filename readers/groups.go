package readers

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/format/table"
)

// Groups reads the wanted channels of a record that may hold many groups. A group
// is the rows of a table that share an id, or one row if each row is a series.
//
// Groups yields a Series for each group and wanted channel, with its Group and
// Label set. The series come in batches that fit in Options.MaxMemory. A group is
// never split between batches, and a batch is valid only until the next batch is
// yielded. A record without groups yields one batch, which is what its Read method
// returns. An error ends the sequence.
func Groups(ctx context.Context, record Record, wanted []int) iter.Seq2[[]Series, error] {
	return sampleio.Groups(ctx, record, wanted)
}

// CheckReading returns an error if a field of r is invalid for every file, or
// contradicts another field.
func CheckReading(r Reading) error { return table.CheckReading(r) }
