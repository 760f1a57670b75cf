package readers

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"iter"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/format/wav"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/recording"
)

// Live reads a text table or a WAV file as it arrives, in fixed memory. Each batch
// has every channel of one group, with the samples that have come since the last.
// It is valid until the next. An error ends the sequence.
//
// Rows keep their order. A table's layout is settled as soon as so many rows have
// come as firstRows says.
func Live(ctx context.Context, r io.Reader, firstRows int, opt Options) iter.Seq2[[]Series, error] {
	return frame.Batches(func(send func([]Series) error) error {
		if err := cmp.Or(CheckText(opt.Text), CheckReading(opt.Reading)); err != nil {
			return err
		}
		buffered := bufio.NewReader(r)
		switch head, err := buffered.Peek(len("RIFF")); {
		case len(head) == 0 && errors.Is(err, io.EOF):
			return problem.Errorf(recording.Empty, "the input is empty")
		case wav.MayMatch(head):
			return wav.Follow(ctx, buffered, opt, send)
		}
		return table.Follow(ctx, buffered, firstRows, opt, send)
	})
}
