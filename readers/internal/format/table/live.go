package table

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// Follow reads a table as it arrives, and sends each row as soon as it is whole.
// The sample has firstRows rows, and any more that have come with them.
func Follow(ctx context.Context, r *bufio.Reader, firstRows int, opt recording.Options, send func([]recording.Series) error) error {
	set, err := settingsOf(opt)
	if err != nil {
		return err
	}
	chars := text.Decoded(r, opt.Text.Encoding)
	var start bytes.Buffer // what the sample has read, which is read again
	s, err := takeSample(text.LiveLines(ctx, io.TeeReader(chars, &start)), set, max(firstRows, 2))
	if err != nil {
		return err
	}
	t := &table{settings: set, opt: opt}
	first, err := t.describe(Source{Format: "text table"}, s, s.bytes)
	if err != nil {
		return err
	}
	first.Scan = t.scanOf(s)
	return frame.Follow(ctx, first, opt, send, func(ctx context.Context, picks []frame.Column, take func([]int) error) error {
		return t.pass(text.LiveLines(ctx, io.MultiReader(&start, chars)), picks, take)
	})
}
