// Package wav reads WAV audio in RIFF, RIFX and RF64 containers.
//
// Open finds the chunks (chunks.go) and parses the format chunk (format.go), both with
// go-audio. The data chunk is decoded as a [bulk.Array] instead, because go-audio
// misreads floats, G.711 and damaged files without an error, and makes a call for
// each sample.
package wav

import (
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// name is the name of the format in a record's header.
const name = "WAV"

// Match reports whether head is the start of a WAV file.
func Match(head []byte) bool {
	return len(head) >= preambleSize && MayMatch(head[:4]) && string(head[8:12]) == "WAVE"
}

// MayMatch reports whether a WAV file can start with these four bytes.
func MayMatch(magic []byte) bool {
	return slices.Contains([]string{"RIFF", "RIFX", "RF64", "BW64"}, string(magic))
}

// Open reads the header of the WAV file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	whole, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer whole.Close()
	file, err := whole.AfterID3()
	if err != nil {
		return nil, err
	}
	c, err := readContainer(file)
	if err != nil {
		return nil, err
	}
	f, err := parseFormat(c.format, c.bigEndian, opt)
	if err != nil {
		return nil, err
	}
	frames, err := c.countFrames(int64(f.frameSize()), opt)
	if err != nil {
		return nil, err
	}
	if err := bulk.CheckLength(float64(frames), float64(frames)*float64(f.channels), file.Size); err != nil {
		return nil, err
	}

	id3Size := whole.Size - file.Size
	samples := f.array(id3Size + c.data.offset)
	if f.isPadded() {
		seen, err := surveyPadding(file.Section(c.data.offset, c.data.size))
		if err != nil {
			return nil, err
		}
		seen.apply(&samples, opt)
	}
	return bulk.NewRecord(name, f.describe(samples, frames), bulk.FromFile(path, samples.Fill), opt)
}

// countFrames checks the declared size of the data against the size of the file, and
// returns the number of frames to read. It corrects c.data.size if necessary.
func (c *container) countFrames(frameSize int64, opt recording.Options) (frames int64, err error) {
	held := c.file.Size - c.data.offset
	excess := c.data.size - held
	// Some writers include all or part of the header in the size of the data.
	countsWholeHeader := excess == c.data.offset
	countsPartOfHeader := excess < c.data.offset && c.isComplete()
	switch {
	case c.pipedBySoX(frameSize):
		bulk.Notef(opt, "SoX wrote the file to a pipe, so the header has no length; it is read to its end")
		err = c.readToEnd(frameSize)
	case excess <= 0:
		// The file holds all the declared data.
	case held > 0 && (countsWholeHeader || countsPartOfHeader):
		bulk.Warnf(opt, "the declared size of the samples counts %d bytes of the header; the file is read to its end", excess)
		c.data.size = held
	default:
		err = bulk.Cutf(opt, held/frameSize, "the header declares %d frames, and the file holds %d%s",
			c.data.size/frameSize, held/frameSize, pipeHint(c.data.size))
		c.data.size = held - held%frameSize
		return held / frameSize, err
	}
	if err != nil {
		return 0, err
	}
	if c.data.size < frameSize {
		return 0, problem.Errorf(recording.Empty, "the data chunk holds no samples")
	}
	if rest := c.strayBytes(); rest > 0 {
		bulk.Warnf(opt, "%d bytes after the declared samples belong to no chunk and are left out", rest)
	}
	if rest := c.data.size % frameSize; rest != 0 {
		bulk.Warnf(opt, "the last frame has %d of its %d bytes and is left out", rest, frameSize)
	}
	return c.data.size / frameSize, nil
}
