// Package arff reads Weka's ARFF, and two formats for time series that are derived
// from it: the .ts files of aeon and sktime, and the .tsf files of the Monash archive.
//
// All three formats have a header of lines that start with @, which ends with @data.
// In a plain ARFF file, a text table follows. In the other two formats, and in ARFF
// with a relational attribute, each line of data holds whole series; see rows.go.
package arff

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// maxAttributes limits the memory that a header can take.
const maxAttributes = 1 << 20

// signature matches a byte order mark and comments, if any, and then a first tag.
var signature = regexp.MustCompile(`(?i)\A(\x{feff})?(\s*[#%][^\n]*\n)*\s*@(relation|problemname|attribute|timestamps|univariate)[ \t]`)

// Match reports whether head is the start of an ARFF, .ts or .tsf file.
func Match(head []byte) bool { return signature.Match(head) }

// A header is what the lines above the data declare.
type header struct {
	attributes []attribute
	tags       map[string]string // the first word after each tag but @attribute, all in lower case
	dataLine   int               // the number of the line with @data
	firstRow   []byte            // the first line of data
	size       int64             // the approximate size of the file's text, in bytes
}

// An attribute is a column that the header declares.
type attribute struct {
	name string
	kind string // in lower case, such as "numeric", "string" or "{a,b}"
}

// isRelational reports whether each value of the attribute is a nested table.
func (a attribute) isRelational() bool { return strings.HasPrefix(a.kind, "relational") }

// isNominal reports whether the attribute's values come from a list of labels.
func (a attribute) isNominal() bool { return strings.HasPrefix(a.kind, "{") }

// attributeLine matches what follows @attribute: a name, which may be quoted, and a kind.
var attributeLine = regexp.MustCompile(`^('[^']*'|"[^"]*"|[^\s{]+)\s*(.*)$`)

// readHeader reads the header of the file at path, and the first line of its data.
func readHeader(path string, opt recording.Options) (*header, error) {
	stream, err := text.Open(path, opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	lines := text.NewLines(context.Background(), stream)
	lines.AllowSeries(opt)

	h := &header{tags: map[string]string{}}
	nested := false // whether the line is inside the declaration of a relational attribute
	for h.dataLine == 0 {
		line, ok := nextLine(lines)
		if !ok {
			return nil, cmp.Or(lines.Err(), bulk.Truncatedf("the file ends before @data"))
		}
		tag, rest := cutTag(text.Decode(line, opt.Text.Encoding))
		declaration := attributeLine.FindStringSubmatch(rest)
		switch {
		case !strings.HasPrefix(tag, "@"):
			return nil, problem.Errorf(recording.Unsupported, "line %d is neither a comment nor starts with @, so this is not an ARFF, .ts or .tsf file", lines.Number)
		case tag == "@data":
			h.dataLine = lines.Number
		case tag == "@end":
			nested = false
		case nested:
			// The nested attributes only name the samples of a series.
		case len(h.attributes)+len(h.tags) > maxAttributes:
			return nil, problem.Errorf(recording.TooLarge, "it has more than the limit of %d attributes", maxAttributes)
		case tag == "@attribute" && declaration != nil:
			a := attribute{name: strings.Trim(declaration[1], `'"`), kind: strings.ToLower(declaration[2])}
			h.attributes = append(h.attributes, a)
			nested = a.isRelational()
		default:
			firstWord, _, _ := strings.Cut(strings.ToLower(rest), " ")
			h.tags[tag[1:]] = firstWord
		}
	}

	line, ok := nextLine(lines)
	if !ok {
		return nil, cmp.Or(lines.Err(), problem.Errorf(recording.Empty, "there is nothing below @data"))
	}
	h.firstRow = bytes.Clone(line)
	h.size = stream.Size()
	return h, nil
}

// cutTag splits a line into its first word, in lower case, and the rest.
func cutTag(line string) (tag, rest string) {
	line = strings.TrimSpace(line)
	end := strings.IndexFunc(line, unicode.IsSpace)
	if end < 0 {
		end = len(line)
	}
	return strings.ToLower(line[:end]), strings.TrimSpace(line[end:])
}

// nextLine returns the next line that is neither empty nor a comment, without the
// spaces around it. It returns false at the end of the text.
func nextLine(lines *text.Lines) ([]byte, bool) {
	for {
		line, ok := lines.Next()
		if !ok {
			return nil, false
		}
		line = bytes.TrimSpace(line)
		if len(line) > 0 && line[0] != '#' && line[0] != '%' {
			return line, true
		}
	}
}

// Open reads the header of the file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	h, err := readHeader(path, opt)
	if err != nil {
		return nil, err
	}
	switch {
	case len(h.attributes) == 0:
		return h.openRows(".ts", path, h.splitTS, opt)
	case slices.ContainsFunc(h.attributes, attribute.isRelational):
		return h.openRows("ARFF", path, splitRelational, opt)
	case h.isTSF():
		return h.openRows(".tsf", path, h.splitTSF, opt)
	case h.firstRow[0] == '{':
		return nil, problem.Errorf(recording.Unsupported, "sparse ARFF is not read")
	}
	return h.openTable(path, opt)
}

// isTSF reports whether a header with attributes belongs to a .tsf file. Such a file
// states a frequency, or its rows have a name first and a colon after each attribute.
func (h *header) isTSF() bool {
	if _, ok := h.tags["frequency"]; ok {
		return true
	}
	return h.attributes[0].kind == "string" && bytes.Count(h.firstRow, []byte(":")) == len(h.attributes)
}

// sampleName matches the names that the UCR archive gives to the samples of a
// series, such as "att1" and "t_2".
var sampleName = regexp.MustCompile(`^(?i:att|t)_?\d+$`)

// hasSeriesInRows reports whether the attributes are the samples of one series.
func (h *header) hasSeriesInRows() bool {
	const (
		minSamples = 4 // Fewer such names could be sensors, such as T1 to T3.
		maxOthers  = 2 // A row may also have an id and a class.
	)
	samples := 0
	for _, a := range h.attributes {
		if !a.isNominal() && sampleName.MatchString(a.name) {
			samples++
		}
	}
	return samples >= minSamples && len(h.attributes)-samples <= maxOthers
}

// openTable reads the data of a plain ARFF file as a text table, whose columns are
// the attributes.
func (h *header) openTable(path string, opt recording.Options) (recording.Record, error) {
	source := table.File(path, opt)
	source.Format = "ARFF"
	openFile := source.Open
	source.Open = func() (*text.Stream, error) {
		stream, err := openFile()
		if err == nil {
			stream.Reader = &requoter{Reader: stream.Reader}
		}
		return stream, err
	}
	for _, a := range h.attributes {
		c := recording.Channel{Name: a.name}
		if a.isNominal() {
			c.Aside = cells.HoldsLabels
		}
		source.Columns = append(source.Columns, c)
	}

	r := &opt.Reading
	if r.SeriesIn == "" && h.hasSeriesInRows() {
		r.SeriesIn = "rows"
	}
	if last := h.attributes[len(h.attributes)-1]; r.SeriesIn == "rows" && last.isNominal() {
		r.Label = cmp.Or(r.Label, "last")
	}
	r.Lines = cmp.Or(r.Lines, fmt.Sprintf("%d:", h.dataLine+1))
	r.HeaderLine = 0
	opt.Text.Header = "no"
	if bytes.ContainsRune(h.firstRow, ',') {
		opt.Text.Separator = "comma"
	}
	return source.Record(opt)
}
