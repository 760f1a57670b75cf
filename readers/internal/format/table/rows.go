package table

import (
	"bytes"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// rows cuts lines into cells. Unlike encoding/csv it takes runs of blanks for a
// separator and CR for a line ending, allocates nothing, and bounds a row.
type rows struct {
	*text.Lines
	sep    separator
	ending []byte // is dropped from each line that has it
	last   int    // the last line to read, unless 0
	most   int    // cells beyond this many are dropped

	line     int      // where the current row starts
	raw      []byte   // its text
	cells    [][]byte // its cells, without quotes and padding; quotes inside stay doubled
	comments [][]byte // the last few above it, if keepComments is set
	err      error

	keepComments bool
	joined       []byte
}

// next reads the next row that is neither an empty line nor a comment.
func (r *rows) next() bool {
	r.comments = nil
	for line, ok := r.nextLine(); ok; line, ok = r.nextLine() {
		if r.take(line) {
			return true
		} else if r.err != nil {
			break
		}
	}
	return false
}

// nextLine also drops the semicolon with which some programs end each row.
func (r *rows) nextLine() ([]byte, bool) {
	if r.Number == r.last && r.last > 0 && !r.Broken {
		return nil, false
	}
	line, ok := r.Next()
	if n := len(line); n > 0 && line[n-1] == ';' && r.sep != semicolon && r.sep != none {
		line = line[:n-1]
	}
	if len(r.ending) > 0 {
		line = bytes.TrimSuffix(line, r.ending)
	}
	return line, ok
}

// take makes a line the current row, and reports whether it is one.
func (r *rows) take(line []byte) bool {
	const kept = 4
	if body, is := commentBody(line); is {
		if r.keepComments && len(bytes.Trim(body, " \t-=_*")) > 0 {
			r.comments = append(r.comments[max(len(r.comments)-kept+1, 0):], bytes.Clone(body))
		}
		return false
	}
	if len(trim(line)) == 0 && bytes.IndexByte(line, byte(r.sep)) < 0 {
		return false
	}
	r.line, r.raw = r.Number, line
	return (r.split(line) || r.join(line)) && len(r.cells) > 0
}

// skipTo passes over the lines before the given one.
func (r *rows) skipTo(line int) {
	breakAt := r.BreakAt
	r.BreakAt = "\t;|, "
	for more := true; more && (r.Number < line-1 || r.Broken); {
		_, more = r.Next()
	}
	r.BreakAt = breakAt
}

// join extends a row whose line ends inside quotes.
func (r *rows) join(first []byte) bool {
	r.joined = append(r.joined[:0], first...)
	for len(r.joined) <= text.MaxLine {
		line, ok := r.Next()
		if !ok {
			break
		}
		r.joined = append(append(r.joined, '\n'), line...)
		if closingQuote(line) < 0 {
			continue
		}
		// A quote that closes in the middle of a cell was never meant as one,
		// and the lines between the two are rows that would go missing.
		if rest := trim(line[closingQuote(line)+1:]); len(rest) > 0 && !r.endsCell(line[closingQuote(line)+1:]) {
			break
		}
		if r.raw = r.joined; r.split(r.joined) {
			return true
		}
		if r.Number-r.line > maxRowLines {
			break
		}
	}
	if r.err = r.Err(); r.err == nil {
		r.err = problem.Errorf(recording.Corrupt, "line %d opens a quote that is not closed; {lines :%d} stops before it", r.line, r.line-1)
	}
	return false
}

// split cuts line into r.cells, and returns false if it ends inside quotes.
func (r *rows) split(line []byte) bool {
	r.cells = r.cells[:0]
	for len(r.cells) < r.most {
		line = r.skipPadding(line)
		if len(line) == 0 && r.sep == space {
			break
		}
		from, end := 0, -1
		if len(line) > 0 && line[0] == '"' {
			closing := 1 + closingQuote(line[1:])
			if closing == 0 {
				return false
			}
			if from = closing + 1; r.endsCell(line[from:]) {
				end = closing
			}
		}
		next := from + r.cellLength(line[from:])
		if end >= 0 {
			r.cells = append(r.cells, trim(line[1:end]))
		} else {
			r.cells = append(r.cells, trim(line[:next]))
		}
		if next == len(line) {
			break
		}
		line = line[next+1:]
	}
	return true
}

func (r *rows) skipPadding(b []byte) []byte {
	for len(b) > 0 && isPadding(b[0]) && (b[0] != '\t' || r.sep != tab) {
		b = b[1:]
	}
	return b
}

// cellLength returns the length of b up to its first separator.
func (r *rows) cellLength(b []byte) int {
	if r.sep != space {
		if n := bytes.IndexByte(b, byte(r.sep)); n >= 0 && r.sep != none {
			return n
		}
		return len(b)
	}
	for i, c := range b {
		if isPadding(c) {
			return i
		}
	}
	return len(b)
}

// endsCell reports whether only padding precedes the first separator in b.
func (r *rows) endsCell(b []byte) bool { return len(trim(b[:r.cellLength(b)])) == 0 }

// closingQuote returns the place of the first quote in b that is not doubled, or -1.
func closingQuote(b []byte) int {
	for i := 0; i < len(b); i++ {
		if b[i] == '"' {
			if i+1 == len(b) || b[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// isPadding counts the end-of-file mark of DOS as a blank.
func isPadding(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == 0x1a) }

// trim keeps b's capacity, which text.Short looks into.
func trim(b []byte) []byte {
	for len(b) > 0 && isPadding(b[0]) {
		b = b[1:]
	}
	for len(b) > 0 && isPadding(b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	return b
}

// commentBody reports whether line is a comment, and returns it without its sign.
func commentBody(line []byte) ([]byte, bool) {
	line = bytes.TrimLeft(line, " ")
	if len(line) == 0 || line[0] != '#' && line[0] != '%' && line[0] != '/' && line[0] != 's' {
		return nil, false
	}
	for _, sheetError := range []string{"#N/A", "#NA", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"} {
		if rest, ok := bytes.CutPrefix(line, []byte(sheetError)); ok && (len(rest) == 0 || !isLetter(rest[0])) {
			return nil, false
		}
	}
	for _, sign := range []string{"#", "%", "//"} {
		if bytes.HasPrefix(line, []byte(sign)) {
			return bytes.TrimLeft(line, sign), true
		}
	}
	return nil, (len(line) == len("sep=;") || len(line) == len("sep=")) && bytes.HasPrefix(line, []byte("sep=")) // a hint for Excel
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
