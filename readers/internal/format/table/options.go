package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	markers "github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A separator is the byte between cells. A space stands for any run of blanks.
type separator byte

const (
	tab       separator = '\t'
	semicolon separator = ';'
	bar       separator = '|'
	comma     separator = ','
	space     separator = ' '
	none      separator = '\n' // a line is one cell
)

// separators are in order of precedence: the later ones also occur inside the
// cells of tables that use the earlier ones.
var separators = []separator{tab, semicolon, bar, comma, space}

func (s separator) String() string {
	return map[separator]string{tab: "tab", semicolon: "semicolon", bar: "bar", comma: "comma", space: "space"}[s]
}

// settings are the user's choices; a zero field is left to detection.
type settings struct {
	separator separator
	mark      byte
	header    string
	encoding  string

	lines      span
	headerLine int
	markers    markers.List
	words      markers.Markers // of any column
}

// Check returns an error if a field of opt has a value that means nothing.
func Check(opt recording.TextOptions) error {
	for _, field := range []struct {
		name, value string
		allowed     []string
	}{
		{"separator", opt.Separator, []string{"comma", "semicolon", "tab", "space", "bar"}},
		{"decimal", opt.Decimal, []string{"point", "comma"}},
		{"header", opt.Header, []string{"yes", "no"}},
		{"encoding", opt.Encoding, []string{text.UTF8, text.UTF16LE, text.UTF16BE, text.Windows1252}},
	} {
		if field.value != "" && !slices.Contains(field.allowed, field.value) {
			return plain.Errorf("{"+field.name+"} must be one of %s, not %q", strings.Join(field.allowed, ", "), field.value)
		}
	}
	return nil
}

func settingsOf(options recording.Options) (s settings, err error) {
	opt := options.Text
	s = settings{header: opt.Header, encoding: opt.Encoding, mark: map[string]byte{"point": '.', "comma": ','}[opt.Decimal]}
	s.headerLine = options.Reading.HeaderLine
	s.lines, err = parseSpan(options.Reading.Lines)
	s.lines.first = max(s.lines.first, s.headerLine+1)
	if err == nil {
		s.markers, err = markers.Parse(options.Reading.Missing)
	}
	s.words = s.markers.Words()
	for _, sep := range separators {
		if sep.String() == opt.Separator {
			s.separator = sep
		}
	}
	return s, err
}

// CheckReading returns an error if a field of r has a value that means nothing,
// or contradicts another.
func CheckReading(r recording.Reading) error {
	lines, linesErr := parseSpan(r.Lines)
	_, markersErr := markers.Parse(r.Missing)
	switch {
	case linesErr != nil || markersErr != nil:
		return cmp.Or(linesErr, markersErr)
	case r.HeaderLine < 0:
		return plain.Errorf("{header-line} counts from 1, so %d is no line", r.HeaderLine)
	case r.HeaderLine >= lines.last:
		return plain.Errorf("{header-line %d} is not above the end of {lines %s}", r.HeaderLine, r.Lines)
	case !slices.Contains([]string{"", "columns", "rows"}, r.SeriesIn):
		return plain.Errorf("{series-in} must be columns or rows, not %q", r.SeriesIn)
	case r.SeriesIn == "rows" && r.Time != "" && r.Time != "none":
		return plain.Errorf("{time} names a column of times, and with {series-in rows} there is none")
	case r.GroupBy != "" && slices.ContainsFunc(strings.Split(r.GroupBy, ","), func(s string) bool { return strings.TrimSpace(s) == "" }):
		return plain.Errorf("{group-by} must be none, or names or indices between commas, not %q", r.GroupBy)
	}
	return nil
}

// A span is the lines that are read, from 1, with both ends included.
type span struct{ first, last int }

func parseSpan(lines string) (span, error) {
	s := span{1, math.MaxInt}
	if lines == "" {
		return s, nil
	}
	first, last, ok := strings.Cut(lines, ":")
	var errFirst, errLast error
	if first != "" {
		s.first, errFirst = strconv.Atoi(first)
	}
	if last != "" {
		s.last, errLast = strconv.Atoi(last)
	}
	if !ok || errFirst != nil || errLast != nil || s.first < 1 || s.last < s.first {
		return s, plain.Errorf("{lines} must be FIRST:LAST, counted from 1 and with either end open, as in 8: or 1:500, not %q", lines)
	}
	return s, nil
}
