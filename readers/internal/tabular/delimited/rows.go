package delimited

import (
	"bytes"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A Separator is the byte between cells.
type Separator byte

// These are the separators.
const (
	Tab       Separator = '\t'
	Semicolon Separator = ';'
	Bar       Separator = '|'
	Comma     Separator = ','
	Space     Separator = ' '  // any run of blanks
	None      Separator = '\n' // Each line is one cell.
)

// Separators are in order of precedence: the later ones also occur inside the cells of tables
// that use the earlier ones.
var Separators = []Separator{Tab, Semicolon, Bar, Comma, Space}

// AnySeparator holds the bytes of all separators.
const AnySeparator = "\t;|, "

var separatorNames = map[Separator]string{Tab: "tab", Semicolon: "semicolon", Bar: "bar", Comma: "comma", Space: "space"}

// String returns the name by which a setting gives the separator.
func (s Separator) String() string { return separatorNames[s] }

// In reports whether b holds the separator.
func (s Separator) In(b []byte) bool { return bytes.IndexByte(b, byte(s)) >= 0 }

// A Syntax says how lines are cut into rows.
type Syntax struct {
	Separator Separator
	Ending    []byte // is removed from the end of each line that has it

	// SignedIDs is 0, or the number of cells in a row of a table whose first column holds
	// text. A line such as #2,1,3 that has so many cells is then a row, and not a comment.
	SignedIDs int
}

// Rows cuts lines into cells. Unlike encoding/csv, it takes runs of blanks for a separator and
// CR for a line ending, allocates nothing, and bounds the length of a row.
type Rows struct {
	*text.Lines
	Syntax
	LastLine  int               // the last line to read, or 0 for no limit
	MaxCells  int               // further cells are dropped; 0 for no limit
	OnComment func(body []byte) // is called, unless it is nil, for each comment
	OnEmpty   func()            // is called, unless it is nil, for each empty line

	Line  int      // where the current row starts
	Raw   []byte   // the text of the current row
	Cells [][]byte // its cells, without quotes and padding; quotes inside a cell stay doubled
	Fault error    // what ended the rows before the lines ended

	joined []byte
}

// NextRow reads the next row. It passes over empty lines and comments.
func (r *Rows) NextRow() bool {
	for r.Fault == nil {
		line, ok := r.NextLine()
		if !ok {
			break
		}
		if r.Take(line) {
			return true
		}
	}
	return false
}

// NextLine returns the next line, without the semicolon with which some programs end each row.
func (r *Rows) NextLine() ([]byte, bool) {
	if r.Number >= r.LastLine && r.LastLine > 0 && !r.Broken {
		return nil, false
	}
	line, ok := r.Next()
	if n := len(line); n > 0 && line[n-1] == ';' && r.Separator != Semicolon && r.Separator != None {
		line = line[:n-1]
	}
	if len(r.Ending) > 0 {
		line = bytes.TrimSuffix(line, r.Ending)
	}
	return line, ok
}

// Take makes a line the current row, and reports whether the line is a row.
func (r *Rows) Take(line []byte) bool {
	if body, isComment := CommentBody(line); isComment && !r.hasSignedID(line, body) {
		if r.OnComment != nil {
			r.OnComment(body)
		}
		return false
	}
	if len(Trim(line)) == 0 && !r.Separator.In(line) {
		if r.OnEmpty != nil {
			r.OnEmpty()
		}
		return false
	}
	r.Line, r.Raw = r.Number, line
	return (r.Split(line) || r.join(line)) && len(r.Cells) > 0
}

// hasSignedID reports whether a line that starts like a comment is a row whose id has that sign.
func (r *Rows) hasSignedID(line, body []byte) bool {
	if r.SignedIDs == 0 || len(body) == 0 || isPadding(body[0]) {
		return false
	}
	isNumber := func(cell []byte) bool { return KindOf(cell, 0) == Number }
	return r.Split(line) && len(r.Cells) == r.SignedIDs && slices.ContainsFunc(r.Cells, isNumber)
}

// SkipTo passes over the lines before the given one.
func (r *Rows) SkipTo(line int) {
	breakAt := r.BreakAt
	r.BreakAt = AnySeparator
	for more := true; more && (r.Number < line-1 || r.Broken); {
		_, more = r.Next()
	}
	r.BreakAt = breakAt
}

// join extends a row whose first line ends inside quotes.
func (r *Rows) join(first []byte) bool {
	const maxLines = 1000 // of one row
	r.joined = append(r.joined[:0], first...)
	for len(r.joined) <= text.MaxLine && r.Number-r.Line <= maxLines {
		line, ok := r.Next()
		if !ok {
			break
		}
		r.joined = append(r.joined, '\n')
		r.joined = append(r.joined, line...)
		closing := ClosingQuote(line)
		if closing < 0 {
			continue
		}
		// A quote that closes in the middle of a cell was never meant as a quote, and the lines
		// between the two quotes are rows that would go missing.
		if !r.endsCell(line[closing+1:]) {
			break
		}
		r.Raw = r.joined
		if r.Split(r.joined) {
			return true
		}
	}
	r.Fault = r.Err()
	if r.Fault == nil {
		r.Fault = problem.Errorf(recording.Corrupt, "line %d opens a quote that is not closed", r.Line)
	}
	return false
}

// Split cuts a line into r.Cells. It returns false if the line ends inside quotes.
func (r *Rows) Split(line []byte) bool {
	r.Cells = r.Cells[:0]
	for r.MaxCells == 0 || len(r.Cells) < r.MaxCells {
		line = r.skipPadding(line)
		if len(line) == 0 && r.Separator == Space {
			break
		}
		cell, length := r.cutCell(line)
		if length < 0 {
			return false
		}
		r.Cells = append(r.Cells, Trim(cell))
		if length == len(line) {
			break
		}
		line = line[length+1:]
	}
	return true
}

// cutCell returns the first cell of a line, and the length up to the separator after it. The
// length is −1 if the cell opens a quote and does not close it.
func (r *Rows) cutCell(line []byte) (cell []byte, length int) {
	if len(line) == 0 || line[0] != '"' {
		length = r.CellLength(line)
		return line[:length], length
	}
	closing := 1 + ClosingQuote(line[1:])
	if closing == 0 {
		return nil, -1
	}
	rest := line[closing+1:]
	length = closing + 1 + r.CellLength(rest)
	if r.endsCell(rest) {
		return line[1:closing], length
	}
	return line[:length], length
}

func (r *Rows) skipPadding(b []byte) []byte {
	for len(b) > 0 && isPadding(b[0]) && (b[0] != '\t' || r.Separator != Tab) {
		b = b[1:]
	}
	return b
}

// CellLength returns the length of b up to its first separator.
func (r *Rows) CellLength(b []byte) int {
	if r.Separator != Space {
		if n := bytes.IndexByte(b, byte(r.Separator)); n >= 0 && r.Separator != None {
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

// endsCell reports whether only padding comes before the first separator in b.
func (r *Rows) endsCell(b []byte) bool { return len(Trim(b[:r.CellLength(b)])) == 0 }

// ClosingQuote returns the position of the first quote in b that is not doubled, or −1.
func ClosingQuote(b []byte) int {
	for i := 0; i < len(b); i++ {
		if b[i] != '"' {
			continue
		}
		if i+1 == len(b) || b[i+1] != '"' {
			return i
		}
		i++
	}
	return -1
}

// isPadding counts the end-of-file mark of DOS as a blank.
func isPadding(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == 0x1a) }

// Trim removes the padding around b. It keeps the capacity of b, which makes [text.Cell] faster.
func Trim(b []byte) []byte {
	for len(b) > 0 && isPadding(b[0]) {
		b = b[1:]
	}
	for len(b) > 0 && isPadding(b[len(b)-1]) {
		b = b[:len(b)-1]
	}
	return b
}

// CommentBody reports whether a line is a comment, and returns the line without its sign.
func CommentBody(line []byte) (body []byte, isComment bool) {
	line = bytes.TrimLeft(line, " ")
	if len(line) == 0 {
		return nil, false
	}
	switch line[0] {
	case '#':
		return bytes.TrimLeft(line, "#"), !startsWithSheetError(line)
	case '%':
		return bytes.TrimLeft(line, "%"), true
	case '/':
		return bytes.TrimLeft(line, "/"), bytes.HasPrefix(line, []byte("//"))
	}
	isHintForExcel := len(line) <= len("sep=;") && bytes.HasPrefix(line, []byte("sep="))
	return nil, isHintForExcel
}
