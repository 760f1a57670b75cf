package table

import (
	"context"
	"io"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/text"
)

// Limits on a table, and the size of the sample that detection looks at.
const (
	maxPreamble = 4 << 20 // bytes of comments and empty lines above the first row
	maxRowLines = 1000    // lines of one row, through line breaks in quotes

	sampleLines = 1000      // with a digit in them,
	mostLines   = 20_000    // or of any kind
	sampleBytes = 256 << 10 // ends a sample that has fewestLines
	fewestLines = 4
)

// A sample is the start of a file, with the same line numbers.
type sample struct {
	text  []byte
	lines int   // that hold a row
	bytes int64 // of the file that it covers
	whole bool  // it is all of the file
	cut   bool  // its last line is too long, and only starts here
}

func takeSample(r io.Reader) (*sample, error) {
	lines := text.NewLines(context.Background(), r)
	lines.BreakAt = "\t;|, "
	s, figures, skipped := new(sample), 0, 0
	for figures < sampleLines && s.lines < mostLines && (s.lines < fewestLines || len(s.text)-skipped < sampleBytes) && !s.cut {
		line, ok := lines.Next()
		if !ok {
			s.whole = true
			break
		}
		if s.lines == 0 && text.IsBinary(line) {
			return nil, recording.Errorf(recording.Unsupported, "line %d is binary data, not text", lines.Number)
		}
		s.text, s.cut = append(append(s.text, line...), '\n'), lines.Broken
		if _, comment := commentBody(line); !comment && len(trim(line)) > 0 {
			if s.lines++; hasDigit(line) {
				figures++
			}
		} else if skipped += len(line) + 1; skipped > maxPreamble {
			break
		}
	}
	s.bytes = lines.Offset
	switch {
	case lines.Err() != nil:
		return nil, lines.Err()
	case s.lines == 0 && s.whole:
		return nil, recording.Errorf(recording.Empty, "there is nothing but empty lines and comments")
	case s.lines == 0:
		return nil, recording.Errorf(recording.TooLarge, "the comments and empty lines at the top are beyond the limit of %d MiB", maxPreamble>>20)
	}
	if s.whole && lines.Open {
		s.text = s.text[:len(s.text)-1]
	}
	return s, nil
}
