package dialect

import (
	"math"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// Settings are the user's choices. A zero field is left to detection.
type Settings struct {
	Separator  delimited.Separator
	Mark       byte   // the decimal mark
	Header     string // "yes" or "no"
	HeaderLine int
	Encoding   string
	Lines      Span // below the header line
	Markers    missing.List

	allowsStrays bool            // stray cells are missing samples
	locatesTable bool            // the user has said where the table is
	words        missing.Markers // the markers of all columns that are not numbers
}

// SettingsOf returns the settings in opt.
func SettingsOf(opt recording.Options) (Settings, error) {
	lines, err := ParseSpan(opt.Reading.Lines)
	if err != nil {
		return Settings{}, err
	}
	markers, err := missing.Parse(opt.Reading.Missing)
	if err != nil {
		return Settings{}, err
	}
	lines.First = max(lines.First, opt.Reading.HeaderLine+1)
	s := Settings{
		Mark:         map[string]byte{"point": '.', "comma": ','}[opt.Text.Decimal],
		Header:       opt.Text.Header,
		HeaderLine:   opt.Reading.HeaderLine,
		Encoding:     opt.Text.Encoding,
		Lines:        lines,
		Markers:      markers,
		locatesTable: opt.Reading.Lines != "" || opt.Reading.HeaderLine > 0,
		allowsStrays: opt.Reading.StrayCells == "missing",
		words:        markers.Words(),
	}
	for _, separator := range delimited.Separators {
		if separator.String() == opt.Text.Separator {
			s.Separator = separator
		}
	}
	return s, nil
}

// A Span is the lines that are read. They count from 1, and both ends are included.
type Span struct{ First, Last int }

// ParseSpan reads the setting "lines".
func ParseSpan(lines string) (Span, error) {
	s := Span{1, math.MaxInt}
	if lines == "" {
		return s, nil
	}
	first, last, hasColon := strings.Cut(lines, ":")
	var firstErr, lastErr error
	if first != "" {
		s.First, firstErr = strconv.Atoi(first)
	}
	if last != "" {
		s.Last, lastErr = strconv.Atoi(last)
	}
	isWellFormed := hasColon && firstErr == nil && lastErr == nil
	if !isWellFormed || s.First < 1 || s.Last < s.First {
		return s, plain.Errorf("{lines} must be FIRST:LAST, counted from 1 and with either end open, as in 8: or 1:500, not %q", lines)
	}
	return s, nil
}

// A Refusal says why a text is not read, and which settings may help. Whoever reports it tries
// each remedy first, and names only those that work.
type Refusal struct {
	Cause    error
	Remedies []Remedy
}

func (r *Refusal) Error() string { return r.Cause.Error() }

func (r *Refusal) Unwrap() error { return r.Cause }

// A Remedy is a setting, with the case in which it is the right one.
type Remedy struct {
	When    string // such as "if it is a header"
	Setting string
	Value   string
}

// refuse returns a refusal without remedies. The format is as for [problem.Errorf].
func refuse(reason recording.Reason, format string, args ...any) *Refusal {
	return &Refusal{Cause: problem.Errorf(reason, format, args...)}
}

// or adds a remedy.
func (r *Refusal) or(when, setting, value string) *Refusal {
	r.Remedies = append(r.Remedies, Remedy{when, setting, value})
	return r
}

// orFrom adds the remedy of starting at a later line.
func (r *Refusal) orFrom(when string, line int) *Refusal {
	return r.or(when, "lines", strconv.Itoa(line)+":")
}

// orRows adds the remedy of reading each row as a series.
func (r *Refusal) orRows() *Refusal { return r.or("if each row is a series", "series-in", "rows") }
