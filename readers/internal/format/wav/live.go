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

// Follow reads a WAV file as it arrives. It calls send with the frames that have
// arrived, as soon as they are complete. A batch is valid only during the call.
func Follow(ctx context.Context, r io.Reader, opt recording.Options, send func([]recording.Series) error) error {
	c, err := readHead(r)
	if err != nil {
		return err
	}
	f, err := parseFormat(c.format, c.bigEndian, opt)
	if err != nil {
		return err
	}
	isRealSize := c.data.size > 0 && c.data.size < minPlaceholderSize
	hasSize := c.ds64Size > 0 || isRealSize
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

// maxHeadSize limits the bytes before the samples of a stream, which are kept in memory.
const maxHeadSize = 64 << 20

// readHead reads everything that comes before the samples, and not a byte more. Each
// read ends with the header of a chunk, which tells how much to read next.
func readHead(r io.Reader) (*container, error) {
	var head bytes.Buffer
	wanted := int64(preambleSize + chunkHeaderSize)
	for int64(head.Len())+wanted < maxHeadSize {
		_, err := io.CopyN(&head, r, wanted)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		file := &bulk.File{ReaderAt: bytes.NewReader(head.Bytes()), Size: int64(head.Len())}
		if err != nil || !Match(head.Bytes()) {
			return readContainer(file) // It reports what is wrong.
		}
		c := container{file: file, bigEndian: bytes.HasPrefix(head.Bytes(), []byte("RIFX"))}
		last, err := c.chunkAt(file.Size - chunkHeaderSize)
		if err != nil || last.id == riff.DataFormatID {
			return readContainer(file)
		}
		wanted = last.size + last.size%2 + chunkHeaderSize
	}
	return nil, problem.Errorf(recording.TooLarge, "more than %d MiB come before the samples", maxHeadSize>>20)
}

// follow decodes the samples that arrive from r, and passes them to send.
func (f format) follow(ctx context.Context, r io.Reader, opt recording.Options, send func([]recording.Series) error) error {
	var (
		frameSize = f.frameSize()
		array     = f.array(0)
		seen      padding
		header    recording.Header
		forms     []bulk.Form

		buffer  = make([]byte, max(bulk.BlockSize, frameSize))
		held    = 0                                     // the bytes of an incomplete frame at the start of buffer
		decoded = make([]recording.Samples, f.channels) // the memory that every batch reuses
		batch   = make([]recording.Series, f.channels)
	)
	for ctx.Err() == nil {
		n, err := io.ReadAtLeast(r, buffer[held:], frameSize-held)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		}
		if err != nil {
			return err
		}
		frames := (held + n) / frameSize
		block := buffer[:frames*frameSize]
		// The padding may show only after some silence, which decodes to 0 either way.
		if f.isPadded() && !seen.lowUsed {
			seen.observe(block)
			seen.apply(&array, opt)
		}
		// The gain changes if the padding turns out to be in the high byte.
		if forms == nil || forms[0].Gain != array.Form().Gain {
			if header, forms, err = bulk.Describe(name, f.describe(array, recording.Unknown), opt); err != nil {
				return err
			}
			for i := range decoded {
				decoded[i] = forms[i].Allocate(nil, int64(len(buffer)/frameSize))
			}
		}
		for i := range batch {
			batch[i] = recording.Series{Channel: header.Channels[i], Samples: decoded[i].Slice(0, frames)}
			array.Decode(&batch[i].Samples, block[i*f.Width:], frameSize)
			forms[i].Finish(&batch[i].Samples)
		}
		if err := send(batch); err != nil {
			return err
		}
		held = copy(buffer, buffer[len(block):held+n])
	}
	return ctx.Err()
}
