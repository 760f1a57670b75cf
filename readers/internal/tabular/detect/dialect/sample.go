package dialect

import (
	"bytes"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// SampleRows is the number of rows with a digit that detection looks at.
const SampleRows = 1000

const (
	maxSampleRows  = 20_000    // of any kind
	maxSampleBytes = 256 << 10 // ends a sample that has minSampleRows
	minSampleRows  = 4
	maxIgnored     = 4 << 20  // bytes of comments and empty lines in a sample
	maxPreamble    = 64 << 10 // bytes that are searched for a stated rate
)

// A Sample is the start of a text. The lines that are not to be read are empty in it, so that all
// lines keep their numbers.
type Sample struct {
	Text []byte

	rows      int   // lines that are neither empty nor comments
	figures   int   // rows that have a digit
	rowBytes  int   // of the rows
	fileBytes int64 // of the text that the sample covers
	whole     bool  // the sample is the whole text
	truncated bool  // its last line is too long, and only starts here
	hasHole   bool  // its first line goes on after a run of NUL bytes

	above      []byte // some of the lines that are left out at the top
	headerLine []byte // the line that the user gave as the header
	facts      facts
}

// TakeSample reads the first lines. Once it has minRows rows with a digit, it waits for no more.
func TakeSample(lines *text.Lines, set Settings, minRows int) (*Sample, error) {
	lines.BreakAt = delimited.AnySeparator
	s := new(Sample)
	for !s.isFull(set) && (s.figures < minRows || !lines.MayWait()) {
		line, ok := lines.Next()
		if lines.Number == 1 {
			line = s.cutAtNULs(line)
		}
		switch {
		case !ok || lines.Number > set.Lines.Last:
			s.whole = true
		case lines.Number < set.Lines.First:
			s.leaveOut(line, lines, set)
		case s.rows == 0 && text.IsBinary(line):
			return nil, problem.Errorf(recording.Unsupported, "line %d is binary data, not text", lines.Number)
		default:
			s.add(line)
			s.truncated = lines.Broken
		}
	}
	if err := s.check(lines, set); err != nil {
		return nil, err
	}
	s.fileBytes = lines.Offset
	if s.whole && lines.Open {
		s.Text = s.Text[:len(s.Text)-1]
	}
	if set.Lines.First == 1 {
		s.facts = factsOf(s.Text)
		s.above = s.firstLines(s.facts.skipped)
		s.Text = append(bytes.Repeat([]byte("\n"), s.facts.skipped), s.Text[len(s.above):]...)
	}
	return s, nil
}

// cutAtNULs returns the first line up to a run of NUL bytes, and records whether text follows the run.
func (s *Sample) cutAtNULs(line []byte) []byte {
	before, after := text.CutNULs(line)
	s.hasHole = len(delimited.Trim(after)) > 0
	return before
}

func (s *Sample) isFull(set Settings) bool {
	hasEnough := s.figures >= SampleRows || s.rows >= maxSampleRows || (s.rows >= minSampleRows && s.rowBytes >= maxSampleBytes)
	ignored := len(s.Text) - s.rowBytes - set.Lines.First
	return hasEnough || s.whole || s.truncated || ignored > maxIgnored
}

func (s *Sample) add(line []byte) {
	s.Text = append(s.Text, line...)
	s.Text = append(s.Text, '\n')
	if _, isComment := delimited.CommentBody(line); isComment || len(delimited.Trim(line)) == 0 {
		return
	}
	s.rows++
	s.figures += numeric.Bit(delimited.HasDigit(line))
	s.rowBytes += len(line) + 1
}

// leaveOut takes a line above those that are to be read.
func (s *Sample) leaveOut(line []byte, lines *text.Lines, set Settings) {
	if lines.Number == set.HeaderLine && s.headerLine == nil {
		s.headerLine = append([]byte{}, withoutCommentSign(line)...)
	}
	if len(s.above) < maxPreamble {
		s.above = append(s.above, line...)
		s.above = append(s.above, '\n')
	}
	if !lines.Broken {
		s.Text = append(s.Text, '\n')
	}
}

func withoutCommentSign(line []byte) []byte {
	if body, isComment := delimited.CommentBody(line); isComment {
		return body
	}
	return line
}

// check returns an error if the sample is of no use. A file that is cut off after some rows may
// still be salvaged.
func (s *Sample) check(lines *text.Lines, set Settings) error {
	switch err := lines.Err(); {
	case err != nil && (s.rows == 0 || problem.ReasonOf(err) != recording.Truncated):
		return err
	case s.rows > 0:
		return nil
	case s.whole && set.Lines.First > 1:
		return problem.Errorf(recording.Empty, "there is no row from line %d on, in a file of %d lines", set.Lines.First, lines.Number)
	case s.whole:
		return problem.Errorf(recording.Empty, "there is nothing but empty lines and comments")
	}
	return problem.Errorf(recording.TooLarge, "the comments and empty lines at the top are beyond the limit of %d MiB", maxIgnored>>20)
}

// firstLines returns the first n lines of the sample.
func (s *Sample) firstLines(n int) []byte {
	rest := s.Text
	for range n {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	return s.Text[:len(s.Text)-len(rest)]
}
