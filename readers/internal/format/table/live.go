package table

import (
	"bufio"
	"bytes"
	"context"
	"io"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// Follow reads a table as it arrives, and sends each row as soon as it is whole. The layout is
// detected from firstRows rows, and from any more that have come with them.
func Follow(ctx context.Context, r *bufio.Reader, firstRows int, opt recording.Options, send func([]recording.Series) error) error {
	chars := text.Decoded(r, opt.Text.Encoding)
	var start bytes.Buffer // what detection has read, which is then read again
	size := func() int64 { return int64(start.Len()) }
	source := Source{Format: formatName, Open: func() (*text.Stream, error) {
		return text.Of(bytes.NewReader(start.Bytes()), size()), nil
	}}
	t, err := source.detect(text.LiveLines(ctx, io.TeeReader(chars, &start)), max(firstRows, 2), size, opt)
	if err != nil {
		return source.advise(err, opt)
	}
	t.Findings.Report(opt, "")
	first := t.describe()
	first.Scan = t.scanSample
	return frame.Follow(ctx, first, opt, send, func(ctx context.Context, picks []cells.Column, take func(cells.Block) error) error {
		lines := text.LiveLines(ctx, io.MultiReader(bytes.NewReader(start.Bytes()), chars))
		return source.advise(t.newPass(lines, opt, picks, take).run(), opt)
	})
}
