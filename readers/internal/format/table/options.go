package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// Check returns an error if a field of opt has a value that means nothing.
func Check(opt recording.TextOptions) error {
	return cmp.Or(
		checkOneOf("separator", opt.Separator, "comma", "semicolon", "tab", "space", "bar"),
		checkOneOf("decimal", opt.Decimal, "point", "comma"),
		checkOneOf("header", opt.Header, "yes", "no"),
		checkOneOf("encoding", opt.Encoding, text.UTF8, text.UTF16LE, text.UTF16BE, text.Windows1252))
}

func checkOneOf(setting, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return plain.Errorf("{"+setting+"} must be one of %s, not %q", strings.Join(allowed, ", "), value)
}

// CheckReading returns an error if a field of r has a value that means nothing, or contradicts
// another field.
func CheckReading(r recording.Reading) error {
	lines, linesErr := dialect.ParseSpan(r.Lines)
	_, markersErr := missing.Parse(r.Missing)
	isBlank := func(s string) bool { return strings.TrimSpace(s) == "" }
	switch {
	case linesErr != nil || markersErr != nil:
		return cmp.Or(linesErr, markersErr)
	case r.HeaderLine < 0:
		return plain.Errorf("{header-line} counts from 1, so %d is no line", r.HeaderLine)
	case r.HeaderLine >= lines.Last:
		return plain.Errorf("{header-line %d} is not above the end of {lines %s}", r.HeaderLine, r.Lines)
	case r.SeriesIn == "rows" && r.Time != "" && r.Time != "none":
		return plain.Errorf("{time} names a column of times, and with {series-in rows} there is none")
	case r.GroupBy != "" && slices.ContainsFunc(strings.Split(r.GroupBy, ","), isBlank):
		return plain.Errorf("{group-by} must be none, or names or indices between commas, not %q", r.GroupBy)
	}
	return cmp.Or(
		checkOneOf("series-in", r.SeriesIn, "columns", "rows", "grid"),
		checkOneOf("stray-cells", r.StrayCells, "fail", "missing"))
}
