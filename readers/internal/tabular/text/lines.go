package text

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// MaxLine is the length in bytes of the longest line.
const MaxLine = 1 << 20

const (
	firstBuffer   = 64 << 10  // bytes; the buffer grows if a line needs more
	previewBytes  = 8 << 20   // are read in about a tenth of a second
	maxSeriesLine = 512 << 20 // bytes of a line that holds a whole series
)

var errPreviewed = errors.New("the preview ends")

// Lines cuts a stream at LF, CRLF and CR.
type Lines struct {
	// BreakAt, unless empty, holds the bytes at which a line longer than MaxLine
	// is broken into pieces that share its number, instead of being refused.
	BreakAt string

	Longest int  // if it is more than MaxLine, the limit in its place
	Eager   bool // a line is returned as soon as it has come

	Number int   // of the current line, from 1
	Offset int64 // bytes of the stream up to the end of the current line
	Open   bool  // the current line has no line ending
	Broken bool  // the current line goes on in the next piece

	interrupted func() error // is asked before each read whether to stop

	r     io.Reader
	buf   []byte
	rest  []byte // the part of buf that is read but not yet returned
	hasCR bool   // rest may hold a CR
	err   error

	preview bool

	// supply, unless it is nil, gives the text in chunks of whole lines, in place of r.
	supply func() ([]byte, error)
}

// NewLines returns the lines of r. They end early if ctx does.
func NewLines(ctx context.Context, r io.Reader) *Lines {
	return &Lines{interrupted: ctx.Err, r: r}
}

// LiveLines is NewLines for a reader that may make its caller wait.
func LiveLines(ctx context.Context, r io.Reader) *Lines {
	return &Lines{interrupted: ctx.Err, r: r, Eager: true}
}

// MayWait reports whether the next line has yet to be read.
func (l *Lines) MayWait() bool {
	end, _ := l.ending()
	return end < 0 && l.err == nil
}

// Lines returns the lines of the stream. For a preview, they end after a few megabytes.
func (s *Stream) Lines(ctx context.Context, opt recording.Options) *Lines {
	return &Lines{interrupted: ctx.Err, r: s, preview: opt.Preview}
}

// Next returns the next line without its ending, valid until the next call. It
// returns false at the end of the stream or after an error.
func (l *Lines) Next() ([]byte, bool) {
	for {
		end, width := l.ending()
		switch {
		case end >= 0:
			return l.take(end, width, false), true
		case len(l.rest) > l.limit():
			if end = bytes.LastIndexAny(l.rest[:l.limit()], l.BreakAt); end > 0 {
				return l.take(end, 1, true), true
			}
			l.rest, l.err = nil, errLongLine
		case l.err == nil:
			l.fill()
		case len(l.rest) > 0 && l.Err() == nil:
			return l.take(len(l.rest), 0, false), true
		default:
			return nil, false
		}
	}
}

func (l *Lines) limit() int { return max(l.Longest, MaxLine) }

// AllowSeries lets a line be as long as a series in it may need, within opt's memory.
func (l *Lines) AllowSeries(opt recording.Options) {
	l.Longest = int(min(cmp.Or(opt.MaxMemory, math.MaxInt64)/2, maxSeriesLine))
}

// End returns the error that ended the lines. It returns nil, after a note, if they
// ended with a preview or at a cut that opt lets the reader salvage.
func (l *Lines) End(opt recording.Options) error {
	switch err := l.Err(); {
	case errors.Is(err, errPreviewed):
		bulk.NotePartial(opt, l.Number, "line")
		return nil
	case errors.Is(err, errCutOff):
		return bulk.Cutf(opt, int64(l.Number), "the gzip data is cut off after line %d", l.Number)
	default:
		return err
	}
}

// Err returns the error that ended the lines, or nil at the end of the stream.
func (l *Lines) Err() error {
	switch {
	case errors.Is(l.err, io.EOF):
		return nil
	case errors.Is(l.err, errLongLine):
		return problem.Errorf(recording.TooLarge, "line %d is longer than the limit of %d MiB", l.Number+1, l.limit()>>20)
	}
	return l.err
}

// ending returns the place and width of the first line ending in l.rest, or -1.
func (l *Lines) ending() (end, width int) {
	if !l.hasCR {
		return bytes.IndexByte(l.rest, '\n'), 1
	}
	// Searching a stretch at a time keeps a file of CRs alone from being
	// searched to the buffer's end for an LF at every line.
	const stretch = 512
	for from := 0; from < len(l.rest); from += stretch {
		part := l.rest[from:min(from+stretch, len(l.rest))]
		lf := bytes.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		cr := bytes.IndexByte(part, '\r')
		end = from + cr
		switch {
		case cr < 0 && lf >= 0:
			return from + lf, 1
		case cr < 0:
			continue
		case end+1 == len(l.rest) && l.err == nil && l.supply == nil:
			return -1, 0 // an LF may follow
		case end+1 < len(l.rest) && l.rest[end+1] == '\n':
			return end, 2
		}
		return end, 1
	}
	return -1, 0
}

// take returns the next end bytes as a line, and drops width more bytes after them.
func (l *Lines) take(end, width int, broken bool) []byte {
	line := l.rest[:end]
	l.rest = l.rest[end+width:]
	if !l.Broken {
		l.Number++
	}
	l.Offset += int64(end + width)
	l.Open, l.Broken = width == 0, broken
	return line
}

// fill moves the rest to the start of the buffer, and reads more after it.
func (l *Lines) fill() {
	if l.supply != nil { // Chunks end with a line, so there is no rest.
		l.rest, l.err = l.supply()
	} else {
		if len(l.rest) >= len(l.buf)/2 && len(l.buf) <= l.limit() {
			l.buf = make([]byte, min(max(firstBuffer, 4*len(l.buf)), l.limit()+2))
		}
		n := copy(l.buf, l.rest)
		l.rest = l.buf[:n+l.read(l.buf[n:])]
	}
	l.hasCR = bytes.IndexByte(l.rest, '\r') >= 0
}

// read fills buf from the stream and returns the number of bytes. It returns sooner if it sets
// l.err, or if the lines are eager.
func (l *Lines) read(buf []byte) (n int) {
	l.err = l.interrupted()
	if l.preview && l.Offset > previewBytes {
		l.err = errPreviewed
	}
	for n < len(buf) && l.err == nil {
		var more int
		more, l.err = l.r.Read(buf[n:])
		n += more
		if l.Eager && more > 0 {
			break
		}
	}
	return n
}
