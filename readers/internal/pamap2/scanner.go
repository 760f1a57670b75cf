package pamap2

import (
	"math"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A scanner reads a log a row at a time.
type scanner struct {
	*text.Lines
	row  [width]float64
	rows int
	err  error
}

// next reads the next row, and returns false at the end or after an error.
func (s *scanner) next() bool {
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		n, bad := parseLine(line, &s.row)
		switch {
		case n == width && bad == nil:
			s.rows++
			return true
		case n == 0 && bad == nil:
			continue
		case n == width:
			s.err = recording.Errorf(recording.Corrupt, "line %d has more than the %d values of a PAMAP2 log", s.Number, width)
		case s.Open && s.rows > 0:
			s.err = recording.Errorf(recording.Truncated, "the last line, %d, is cut off after %d of %d values", s.Number, n, width)
		case bad != nil:
			s.err = recording.Errorf(recording.Corrupt, "line %d, column %d: %s is not a number", s.Number, n+1, text.Quote(bad))
		default:
			s.err = recording.Errorf(recording.Corrupt, "line %d has %d values, and a PAMAP2 log has %d", s.Number, n, width)
		}
		return false
	}
	if s.err = s.Err(); s.err == nil && s.rows == 0 {
		s.err = recording.Errorf(recording.Empty, "the log has no rows")
	}
	return false
}

// parseLine fills row from line and returns the count of values. If it stopped
// at a word that is no number or is one too many, it returns that too.
func parseLine(line []byte, row *[width]float64) (n int, bad []byte) {
	for at := 0; at < len(line); {
		count, length := text.Run(row[n:], line[at:])
		n, at = n+count, at+length
		end := at
		for end < len(line) && !isBlank(line[end]) {
			end++
		}
		if end > at {
			v, ok := parseWord(line[at:end])
			if !ok || n == width {
				return n, line[at:end]
			}
			row[n] = v
			n++
		}
		at = end + 1
	}
	return n, nil
}

func parseWord(word []byte) (float64, bool) {
	if string(word) == "NaN" || string(word) == "nan" {
		return math.NaN(), true
	}
	if v, length := text.Short(word[:cap(word)], '.'); length == len(word) {
		return v, true
	}
	return text.Number(word)
}

// isBlank counts the end-of-file mark of DOS as a blank.
func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == 0x1a }
