package wav

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"

	"github.com/go-audio/riff"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// Follow reads a WAV file as it arrives, and sends each frame as soon as it is whole.
func Follow(ctx context.Context, r io.Reader, opt recording.Options, send func([]recording.Series) error) error {
	c, err := readHead(r)
	if err != nil {
		return err
	}
	f, err := parseFormat(c.format, c.bigEndian, opt)
	if err != nil {
		return err
	}
	hasSize := c.longSize > 0 || c.data.size > 0 && c.data.size < leastStandIn
	samples := &io.LimitedReader{R: r, N: math.MaxInt64}
	if hasSize {
		samples.N = c.data.size
	}
	if err := f.follow(ctx, samples, opt, send); err != nil {
		return err
	}
	if hasSize && samples.N > 0 {
		bulk.Warnf(opt, "the input ends %d bytes before the end that its header declares", samples.N)
	}
	return nil
}

// readHead reads all that comes before the samples.
func readHead(r io.Reader) (*container, error) {
	const most = 64 << 20
	var head bytes.Buffer
	for wanted := int64(preambleSize + chunkHeaderSize); int64(head.Len())+wanted < most; {
		_, err := io.CopyN(&head, r, wanted)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		file := &bulk.File{ReaderAt: bytes.NewReader(head.Bytes()), Size: int64(head.Len())}
		if err != nil || !Match(head.Bytes()) {
			return readContainer(file) // which says what is wrong
		}
		c := container{file: file, bigEndian: bytes.HasPrefix(head.Bytes(), []byte("RIFX"))}
		last, err := c.chunkAt(file.Size - chunkHeaderSize)
		if err != nil || last.id == riff.DataFormatID {
			return readContainer(file)
		}
		wanted = last.size + last.size%2 + chunkHeaderSize
	}
	return nil, problem.Errorf(recording.TooLarge, "more than %d MiB come before the samples", most>>20)
}

func (f format) follow(ctx context.Context, r io.Reader, opt recording.Options, send func([]recording.Series) error) error {
	var (
		array, seen = f.array(0), padding{}
		buffer      = make([]byte, max(bulk.BlockSize, f.frameSize()))
		forms       []bulk.Form
		header      recording.Header
		room, batch = make([]recording.Samples, f.channels), make([]recording.Series, f.channels)
	)
	for held := 0; ctx.Err() == nil; {
		n, err := io.ReadAtLeast(r, buffer[held:], f.frameSize()-held)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
		frames := (held + n) / f.frameSize()
		block := buffer[:frames*f.frameSize()]
		if f.isPadded() && !seen.lowUsed { // silence is the same either way
			seen.see(block)
			seen.apply(&array, opt)
		}
		if forms == nil || forms[0].Gain != array.Form().Gain {
			if header, forms, err = bulk.Describe(name, f.describe(array, recording.Unknown), opt); err != nil {
				return err
			}
			for i := range room {
				room[i] = forms[i].Allocate(nil, int64(len(buffer)/f.frameSize()))
			}
		}
		for i := range batch {
			batch[i] = recording.Series{Channel: header.Channels[i], Samples: room[i].Slice(0, frames)}
			array.Decode(&batch[i].Samples, block[i*f.Width:], f.frameSize())
			forms[i].Finish(&batch[i].Samples)
		}
		if err := send(batch); err != nil {
			return err
		}
		held = copy(buffer, buffer[len(block):held+n])
	}
	return ctx.Err()
}
