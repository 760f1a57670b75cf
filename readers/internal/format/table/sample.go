package table

import (
	"bytes"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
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

	above      []byte // some of the text that the settings or the producer leave out
	headerLine []byte // the one that the user gave
	facts
}

// takeSample leaves the lines empty that are not to be read. Once it has the least
// number of lines with a digit, it waits for no more.
func takeSample(lines *text.Lines, set settings, least int) (*sample, error) {
	lines.BreakAt = "\t;|, "
	s, figures, skipped := new(sample), 0, 0
	for figures < sampleLines && s.lines < mostLines && (s.lines < fewestLines || len(s.text)-skipped < sampleBytes) && !s.cut {
		if figures >= least && lines.MayWait() {
			break
		}
		line, ok := lines.Next()
		if !ok || lines.Number > set.lines.last {
			s.whole = true
			break
		}
		if lines.Number < set.lines.first {
			s.leaveOut(line, lines, set)
			skipped = len(s.text)
			continue
		}
		if s.lines == 0 && text.IsBinary(line) {
			return nil, problem.Errorf(recording.Unsupported, "line %d is binary data, not text", lines.Number)
		}
		s.text, s.cut = append(append(s.text, line...), '\n'), lines.Broken
		if _, comment := commentBody(line); !comment && len(trim(line)) > 0 {
			if s.lines++; hasDigit(line) {
				figures++
			}
		} else if skipped += len(line) + 1; skipped-set.lines.first > maxPreamble {
			break
		}
	}
	s.bytes = lines.Offset
	switch {
	case lines.Err() != nil && (s.lines == 0 || problem.ReasonOf(lines.Err()) != recording.Truncated):
		return nil, lines.Err()
	case s.lines == 0 && s.whole && set.lines.first > 1:
		return nil, problem.Errorf(recording.Empty, "there is no row from line %d on, in a file of %d lines", set.lines.first, lines.Number)
	case s.lines == 0 && s.whole:
		return nil, problem.Errorf(recording.Empty, "there is nothing but empty lines and comments")
	case s.lines == 0:
		return nil, problem.Errorf(recording.TooLarge, "the comments and empty lines at the top are beyond the limit of %d MiB", maxPreamble>>20)
	}
	if s.whole && lines.Open {
		s.text = s.text[:len(s.text)-1]
	}
	if set.lines.first == 1 {
		s.readPreamble()
	}
	return s, nil
}

func (s *sample) leaveOut(line []byte, lines *text.Lines, set settings) {
	if lines.Number == set.headerLine && s.headerLine == nil {
		body, isComment := commentBody(line)
		if !isComment {
			body = line
		}
		s.headerLine = append([]byte{}, body...)
	}
	if len(s.above) < 64<<10 {
		s.above = append(append(s.above, line...), '\n')
	}
	if !lines.Broken {
		s.text = append(s.text, '\n')
	}
}

// readPreamble takes the facts from a preamble that would pass for a part of the
// table, and empties its lines.
func (s *sample) readPreamble() {
	if s.facts = recognize(s.text); s.producer == "" {
		s.unit, s.skipped = unitLine(s.text)
	}
	s.above = s.firstLines(s.skipped)
	s.text = append(bytes.Repeat([]byte("\n"), s.skipped), s.text[len(s.above):]...)
}

func (s *sample) firstLines(n int) []byte {
	rest := s.text
	for range n {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	return s.text[:len(s.text)-len(rest)]
}
