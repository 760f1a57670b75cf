package pamap2

import (
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A scanner reads a log a row at a time.
type scanner struct {
	*text.Lines
	opt  recording.Options
	row  [width]float64 // the latest row
	rows int            // the number of rows read so far
	err  error          // why next returned false, or nil at the end of a good log
}

// next reads the next row, and returns false at the end or after an error.
func (s *scanner) next() bool {
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		n, bad := text.Row(s.row[:], line)
		switch {
		case n == width && bad == nil:
			s.rows++
			return true
		case n == 0 && bad == nil:
			continue
		case n == width:
			s.err = problem.Errorf(recording.Corrupt, "line %d has more than the %d values of a PAMAP2 log", s.Number, width)
		case s.Open && s.rows > 0: // The last line has no line end.
			s.err = bulk.Cutf(s.opt, int64(s.rows), "the last line, %d, is cut off after %d of %d values", s.Number, n, width)
		case bad != nil:
			s.err = problem.Errorf(recording.Corrupt, "line %d, column %d: %s is not a number", s.Number, n+1, text.Quote(bad))
		default:
			s.err = problem.Errorf(recording.Corrupt, "line %d has %d values, and a PAMAP2 log has %d", s.Number, n, width)
		}
		return false
	}
	s.err = s.End(s.opt)
	if s.err == nil && s.rows == 0 {
		s.err = problem.Errorf(recording.Empty, "the log has no rows")
	}
	return false
}
