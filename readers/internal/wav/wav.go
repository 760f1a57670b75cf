// Package wav reads WAV audio in RIFF, RIFX and RF64 containers.
//
// Open walks the chunks (chunks.go) and interprets the format chunk (format.go),
// both with go-audio. Read decodes the data chunk in blocks. go-audio is kept
// from the samples because it misreads floats, G.711 and damaged files without
// an error, and makes a call for each sample.
package wav

import (
	"context"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// Match reports whether head is the start of a WAV file.
func Match(head []byte) bool {
	if len(head) < preambleSize || string(head[8:12]) != "WAVE" {
		return false
	}
	switch string(head[:4]) {
	case "RIFF", "RIFX", "RF64", "BW64":
		return true
	}
	return false
}

type record struct {
	path     string
	opt      recording.Options
	format   format
	offset   int64 // of the first sample
	frames   int64
	channels []recording.Channel
}

// Open reads the header of the WAV file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	c, err := readContainer(file)
	if err != nil {
		return nil, err
	}
	f, err := parseFormat(c.format, c.bigEndian, opt)
	if err != nil {
		return nil, err
	}
	frameSize := int64(f.frameSize())
	if c.pipedBySoX(frameSize) {
		bulk.Warnf(opt, "SoX wrote the file to a pipe, so the header has no length; it is read to its end")
		if err := c.readToEnd(frameSize); err != nil {
			return nil, err
		}
	}
	frames := c.data.size / frameSize
	if held := file.Size - c.data.offset; c.data.size > held {
		return nil, recording.Errorf(recording.Truncated, "the header declares %d frames, and the file holds %d%s",
			frames, held/frameSize, pipeHint(c.data.size))
	}
	if frames == 0 {
		return nil, recording.Errorf(recording.Empty, "the data chunk holds no samples")
	}
	if err := bulk.CheckLength(float64(frames), float64(frames)*float64(f.channels), file.Size); err != nil {
		return nil, err
	}
	if rest := c.stray(); rest > 0 {
		bulk.Warnf(opt, "%d bytes after the declared samples belong to no chunk and are left out", rest)
	}
	if rest := c.data.size % frameSize; rest != 0 {
		bulk.Warnf(opt, "the last frame has %d of its %d bytes and is left out", rest, frameSize)
	}

	r := &record{path: path, opt: opt, format: f, offset: c.data.offset, frames: frames}
	for i := range f.channels {
		r.channels = append(r.channels, recording.Channel{
			Index: i, Rate: float64(f.rate), Length: frames, Memory: frames * f.sampleMemory(),
		})
	}
	return r, nil
}

func (r *record) Header() recording.Header { return recording.Header{Channels: r.channels} }

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(r.channels, wanted, r.opt)
	if err != nil || len(series) == 0 {
		return series, err
	}
	file, err := bulk.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	for i := range series {
		series[i].Samples = r.format.allocate(r.opt, r.frames)
	}
	frameSize, from, exact := r.format.frameSize(), 0, true
	err = file.Scan(ctx, r.offset, r.frames*int64(frameSize), frameSize, func(block []byte) error {
		to := from + len(block)/frameSize
		for i, channel := range wanted {
			exact = r.format.decode(&series[i].Samples, from, to, block[channel*r.format.Width:]) && exact
		}
		from = to
		return nil
	})
	if err != nil {
		return nil, err
	}
	if !exact {
		bulk.Warnf(r.opt, "some %d-bit samples are rounded to the 53 bits of a float64", 8*r.format.Width)
	}
	return series, nil
}
