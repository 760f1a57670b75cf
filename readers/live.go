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

// Live reads a text table or a WAV file as it arrives, in a fixed amount of memory.
// Each batch holds every channel of one group, with the samples that have arrived
// since that group's previous batch. A batch is valid only until the next batch is
// yielded. An error ends the sequence.
//
// The rows of a table are not sorted by time. The table's layout is detected as
// soon as firstRows rows have arrived.
func Live(ctx context.Context, r io.Reader, firstRows int, opt Options) iter.Seq2[[]Series, error] {
	return frame.Batches(func(send func([]Series) error) error {
		if err := cmp.Or(CheckText(opt.Text), CheckReading(opt.Reading)); err != nil {
			return err
		}
		buffered := bufio.NewReader(r)
		head, err := buffered.Peek(len("RIFF"))
		if len(head) == 0 && errors.Is(err, io.EOF) {
			return problem.Errorf(recording.Empty, "the input is empty")
		}
		if wav.MayMatch(head) {
			return wav.Follow(ctx, buffered, opt, send)
		}
		return table.Follow(ctx, buffered, firstRows, opt, send)
	})
}
