// Package arff reads Weka's ARFF, and the two formats of time series that are
// derived from it: .ts of aeon and sktime, and .tsf of the Monash archive.
//
// All have lines that start with @, up to @data. A plain ARFF file is then a text
// table. In the others, and in ARFF with a relational attribute, each line holds
// whole series (rows.go).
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
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const maxAttributes = 1 << 20

var signature = regexp.MustCompile(`(?i)\A(\x{feff})?(\s*[#%][^\n]*\n)*\s*@(relation|problemname|attribute|timestamps|univariate)[ \t]`)

// Match reports whether head is the start of such a file.
func Match(head []byte) bool { return signature.Match(head) }

// A header is what the lines above the data declare.
type header struct {
	attributes []attribute
	tags       map[string]string // the first word of each other line, all in lower case
	dataLine   int               // that of @data
	first      []byte            // the first line of data
	size       int64             // about that of the text
}

type attribute struct{ name, kind string }

var attributeLine = regexp.MustCompile(`^('[^']*'|"[^"]*"|[^\s{]+)\s*(.*)$`)

func readHeader(path string, opt recording.Options) (*header, error) {
	stream, err := text.Open(path, opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	h, lines := &header{tags: map[string]string{}}, text.NewLines(context.Background(), stream)
	lines.AllowSeries(opt)
	inner := false // among the attributes of a relational one
	for line, ok := nextLine(lines); ok; line, ok = nextLine(lines) {
		if h.dataLine > 0 {
			h.first, h.size = bytes.Clone(line), stream.Size()
			return h, nil
		}
		whole := strings.TrimSpace(text.Decode(line, opt.Text.Encoding))
		tag := strings.ToLower(strings.FieldsFunc(whole+" .", unicode.IsSpace)[0])
		rest := strings.TrimSpace(whole[min(len(tag), len(whole)):])
		switch found := attributeLine.FindStringSubmatch(rest); {
		case tag[0] != '@':
			return nil, problem.Errorf(recording.Unsupported, "line %d is neither a comment nor starts with @, so this is no ARFF, .ts or .tsf file", lines.Number)
		case tag == "@data":
			h.dataLine = lines.Number
		case tag == "@end", inner:
			inner = tag != "@end"
		case len(h.attributes)+len(h.tags) > maxAttributes:
			return nil, problem.Errorf(recording.TooLarge, "it has more than the limit of %d attributes", maxAttributes)
		case tag == "@attribute" && found != nil:
			h.attributes = append(h.attributes, attribute{strings.Trim(found[1], `'"`), strings.ToLower(found[2])})
			inner = strings.HasPrefix(strings.ToLower(found[2]), "relational")
		default:
			h.tags[tag[1:]], _, _ = strings.Cut(strings.ToLower(rest), " ")
		}
	}
	if h.dataLine > 0 {
		return nil, cmp.Or(lines.Err(), problem.Errorf(recording.Empty, "there is nothing below @data"))
	}
	return nil, cmp.Or(lines.Err(), bulk.Truncatedf("the file ends before @data"))
}

// nextLine passes over comments and empty lines.
func nextLine(lines *text.Lines) ([]byte, bool) {
	for {
		line, ok := lines.Next()
		if line = bytes.TrimSpace(line); !ok || len(line) > 0 && line[0] != '#' && line[0] != '%' {
			return line, ok
		}
	}
}

// Open reads the header of the file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	h, err := readHeader(path, opt)
	if err != nil {
		return nil, err
	}
	isRelational := func(a attribute) bool { return strings.HasPrefix(a.kind, "relational") }
	_, named := h.tags["frequency"]
	switch n := len(h.attributes); {
	case n == 0:
		return h.inRows(".ts", path, h.splitTS, opt)
	case slices.ContainsFunc(h.attributes, isRelational):
		return h.inRows("ARFF", path, splitRelational, opt)
	case named || bytes.Count(h.first, []byte(":")) == n && h.attributes[0].kind == "string":
		return h.inRows(".tsf", path, h.splitTSF, opt)
	case h.first[0] == '{':
		return nil, problem.Errorf(recording.Unsupported, "sparse ARFF is not read")
	}
	return h.asTable(path, opt)
}

// stepName is what the UCR archive calls the attributes that are a series' samples.
var stepName = regexp.MustCompile(`^(?i:att|t)_?\d+$`)

func (h *header) asTable(path string, opt recording.Options) (recording.Record, error) {
	source, steps := table.File(path, opt), 0
	source.Format = "ARFF"
	for _, a := range h.attributes {
		c := recording.Channel{Name: a.name}
		if strings.HasPrefix(a.kind, "{") {
			c.Aside = frame.Labels
		} else if stepName.MatchString(a.name) {
			steps++
		}
		source.Columns = append(source.Columns, c)
	}
	r := &opt.Reading
	if r.SeriesIn == "" && steps > 3 && steps >= len(h.attributes)-2 {
		r.SeriesIn = "rows"
	}
	if last := source.Columns[len(source.Columns)-1]; r.SeriesIn == "rows" && last.Aside != "" {
		r.Label = cmp.Or(r.Label, "last")
	}
	r.Lines, r.HeaderLine = cmp.Or(r.Lines, fmt.Sprint(h.dataLine+1, ":")), 0
	if opt.Text.Header = "no"; bytes.IndexByte(h.first, ',') >= 0 {
		opt.Text.Separator = "comma"
	}
	return source.Record(opt)
}
