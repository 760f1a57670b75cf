package events

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/span"
)

// maxTableSize limits the size of a table of events, which is read into memory whole.
const maxTableSize = 64 << 20

// maxWarnings is the number of bad rows that get a warning of their own.
const maxWarnings = 5

// A Table holds the events of a file with the columns start, end and label, and
// perhaps record.
type Table struct {
	// Warnings tells of the rows that were left out. Each warning names the file.
	Warnings []error

	// Digest is the SHA-256 hash of the file.
	Digest [sha256.Size]byte

	records   []string           // the different cells of the column record, in the file's order
	byRecord  map[string][]Event // a table without that column has the single key ""
	hasRecord bool
}

// ReadTable reads a table of events. A row that is no event is left out with a warning.
// It is an error if no row is an event, or if the unit of the times is in doubt.
func ReadTable(path string) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("the table of events: %w", err)
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, maxTableSize+1))
	if err != nil {
		return nil, fmt.Errorf("the table of events: %w", err)
	}
	t, err := parseTable(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t.Digest = sha256.Sum256(raw)
	for i, warning := range t.Warnings {
		t.Warnings[i] = fmt.Errorf("%s: %w", path, warning)
	}
	return t, nil
}

// parseTable parses the content of a file.
func parseTable(raw []byte) (*Table, error) {
	if len(raw) > maxTableSize {
		return nil, fmt.Errorf("a table of events may have at most %s bytes", plain.Count(maxTableSize))
	}
	text, err := decode(raw)
	if err != nil {
		return nil, err
	}
	p, err := newTableParser(text)
	if err != nil {
		return nil, err
	}
	for {
		row, err := p.rows.Read()
		if errors.Is(err, io.EOF) {
			return p.finish()
		}
		if err != nil {
			return nil, err // It gives the line and the column.
		}
		if err := p.add(row); err != nil {
			return nil, err
		}
	}
}

// decode converts a file's content to UTF-8 with LF line ends. It accepts a byte order
// mark, UTF-16, Windows-1252, and CR or CRLF line ends.
func decode(raw []byte) (string, error) {
	raw, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), raw)
	if err != nil || bytes.IndexByte(raw, 0) >= 0 {
		return "", errors.New("a table of events must be text; save it as CSV")
	}
	if !utf8.Valid(raw) {
		if raw, err = charmap.Windows1252.NewDecoder().Bytes(raw); err != nil {
			return "", err
		}
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(raw)), nil
}

// A timeColumn is the column of the starts or of the ends.
type timeColumn struct {
	name      string
	index     int  // or −1 if the table has no such column
	inSeconds bool // whether the column's name says that its numbers are seconds
}

// secondsSuffix ends the name of a column whose numbers are seconds.
const secondsSuffix = "_seconds"

// findTimeColumn looks for the column of the given name among the names of a header.
func findTimeColumn(names []string, name string) timeColumn {
	if i := slices.Index(names, name+secondsSuffix); i >= 0 && !slices.Contains(names, name) {
		return timeColumn{name: name, index: i, inSeconds: true}
	}
	return timeColumn{name: name, index: slices.Index(names, name)}
}

// errNoUnit is the error for a number that could be a time or an index.
var errNoUnit = errors.New("a decimal number has no unit")

// parse returns the position that a cell of the column gives.
func (c timeColumn) parse(cell string) (Position, error) {
	cell = strings.Replace(cell, ",", ".", 1) // a decimal comma
	if index, err := strconv.ParseInt(cell, 10, 64); err == nil && !c.inSeconds {
		return Index(index), nil
	}
	if seconds, err := strconv.ParseFloat(cell, 64); err == nil && numeric.IsFinite(seconds) {
		if !c.inSeconds {
			return Position{}, errNoUnit
		}
		return Seconds(seconds), nil
	}
	if duration, err := span.ParseDuration(withoutSpaceBeforeUnit(cell)); err == nil {
		return Seconds(duration.Seconds()), nil
	}
	if c.inSeconds {
		return Position{}, fmt.Errorf("the %s is not a number of seconds", c.name)
	}
	return Position{}, fmt.Errorf("the %s is neither the index of a sample nor a duration such as 90s", c.name)
}

// withoutSpaceBeforeUnit turns "1.5 s" into "1.5s".
func withoutSpaceBeforeUnit(cell string) string {
	number, unit, _ := strings.Cut(cell, " ")
	if strings.ContainsAny(unit, "0123456789") {
		return cell
	}
	return number + unit
}

// A tableParser builds a Table from the rows under the header.
type tableParser struct {
	rows          *csv.Reader
	width         int // the number of names in the header
	start, end    timeColumn
	label, record int // the indices of these columns; the column record may be absent, at −1

	table   Table
	texts   texts
	events  int
	badRows int
}

// separators lists the characters that may separate the cells.
const separators = ",;\t| "

// newTableParser reads the header. The separator is the first one with which the header
// has the necessary columns.
func newTableParser(text string) (*tableParser, error) {
	text = withoutPreamble(text)
	for _, separator := range separators {
		rows := csv.NewReader(strings.NewReader(text))
		rows.Comma = separator
		rows.FieldsPerRecord = -1
		rows.TrimLeadingSpace = separator != '\t' // Two tabs in a row enclose an empty cell.
		rows.ReuseRecord = true
		names, err := rows.Read()
		if err != nil {
			continue
		}
		for i, name := range names {
			names[i] = strings.ToLower(strings.TrimSpace(name))
		}
		p := &tableParser{
			rows:   rows,
			width:  len(names),
			start:  findTimeColumn(names, "start"),
			end:    findTimeColumn(names, "end"),
			label:  slices.Index(names, "label"),
			record: slices.Index(names, "record"),
		}
		if p.start.index >= 0 && p.end.index >= 0 && p.label >= 0 {
			p.table = Table{byRecord: map[string][]Event{}, hasRecord: p.record >= 0}
			return p, nil
		}
	}
	return nil, errors.New("the first line of a table of events must name the columns start, end and label")
}

// withoutPreamble empties the lines above the header that are blank, that are comments,
// or that tell Excel the separator. The lines keep their numbers.
func withoutPreamble(text string) string {
	count, size := 0, 0
	for line := range strings.Lines(text) {
		isRemark := strings.HasPrefix(line, "#") || strings.HasPrefix(line, "sep=")
		if !isRemark && strings.TrimSpace(line) != "" {
			break
		}
		count++
		size += len(line)
	}
	return strings.Repeat("\n", count) + text[size:]
}

// add adds the event of a row, or a warning. It returns an error that spoils the whole table.
func (p *tableParser) add(row []string) error {
	for i := range row {
		row[i] = strings.TrimSpace(row[i])
	}
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	if len(row) == 0 {
		return nil
	}
	line, _ := p.rows.FieldPos(0)
	event, err := p.parseRow(row)
	switch {
	case errors.Is(err, errNoUnit):
		// The whole numbers of such a table are probably no indices either.
		return fmt.Errorf("line %d: %w; write times as in 1.5s and indices as whole numbers, "+
			"or name the columns start_seconds and end_seconds", line, err)
	case err != nil:
		p.badRows++
		if p.badRows <= maxWarnings {
			p.table.Warnings = append(p.table.Warnings, fmt.Errorf("line %d is left out: %w", line, err))
		}
		return nil
	}
	return p.keep(cleanName(cellAt(row, p.record)), event)
}

// cellAt returns a cell of a row, or "" if the row has no such cell.
func cellAt(row []string, index int) string {
	if index < 0 || index >= len(row) {
		return ""
	}
	return row[index]
}

// parseRow returns the event of a row. An empty end makes the event a point.
func (p *tableParser) parseRow(row []string) (e Event, err error) {
	if len(row) > p.width {
		return e, fmt.Errorf("it has %d cells, and the header has %d", len(row), p.width)
	}
	if e.Start, err = p.start.parse(cellAt(row, p.start.index)); err != nil {
		return e, err
	}
	e.End = e.Start
	if cell := cellAt(row, p.end.index); cell != "" {
		if e.End, err = p.end.parse(cell); err != nil {
			return e, err
		}
	}
	if e.End.IsBefore(e.Start) {
		return e, fmt.Errorf("its end, %s, is before its start, %s", e.End, e.Start)
	}
	if p.table.hasRecord && cellAt(row, p.record) == "" {
		return e, errors.New("it names no record")
	}
	e.Label = cellAt(row, p.label)
	return e, nil
}

// keep adds an event of the named record to the table.
func (p *tableParser) keep(record string, e Event) (err error) {
	if p.events == MaxEvents {
		return errTooMany()
	}
	p.events++
	if e.Label, err = p.texts.keep(e.Label); err != nil {
		return err
	}
	if record, err = p.texts.keep(record); err != nil {
		return err
	}
	t := &p.table
	if t.hasRecord && t.byRecord[record] == nil {
		t.records = append(t.records, record)
	}
	t.byRecord[record] = append(t.byRecord[record], e)
	return nil
}

// finish returns the table after its last row.
func (p *tableParser) finish() (*Table, error) {
	t := p.table
	switch {
	case p.events == 0 && p.badRows > 0:
		return nil, fmt.Errorf("no row is an event; %w", t.Warnings[0])
	case p.events == 0:
		return nil, errors.New("the table has no events")
	case p.badRows > maxWarnings:
		t.Warnings = append(t.Warnings, fmt.Errorf("%s are left out in all", plain.Noun(p.badRows, "row", "rows")))
	}
	return &t, nil
}
