package xlsx

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A format tells what a cell's number stands for. Excel stores a date or a time as a
// number of days, so only the way in which the cell is displayed shows that it is one.
type format uint8

const (
	plainNumber format = iota
	dateOnly
	dateAndTime
	timeOnly // a time of day, or a duration
)

// builtInFormat returns the format with an id that a workbook uses without defining it.
// The ids from 27 to 36 and from 50 belong to East Asian and Thai versions of Excel.
func builtInFormat(id string) format {
	n, _ := strconv.Atoi(id)
	in := func(first, last int) bool { return first <= n && n <= last }
	switch {
	case n == 22, n == 77:
		return dateAndTime
	case in(18, 21), in(32, 35), in(45, 47), in(75, 76), in(78, 80):
		return timeOnly
	case in(14, 17), in(27, 31), n == 36, in(50, 58), in(71, 74), n == 81:
		return dateOnly
	}
	return plainNumber
}

var (
	// elapsedField matches a count of hours, minutes or seconds that does not wrap around.
	elapsedField = regexp.MustCompile(`\[(h+|m+|s+)\]`)

	// literal matches the parts of a format's code that are no placeholders: quoted text,
	// an escaped character, padding, a colour, condition or locale, and two keywords.
	literal = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard|am/pm`)

	// secondsFraction matches the only digits that the code of a time can have.
	secondsFraction = regexp.MustCompile(`s[.,]0+`)
)

// formatOfCode returns the format that a code such as "yyyy-mm-dd" or "0.00" describes.
func formatOfCode(code string) format {
	code = elapsedField.ReplaceAllString(strings.ToLower(code), "s")
	code, _, _ = strings.Cut(literal.ReplaceAllString(code, ""), ";") // The first section is for positive numbers.
	hasDate, hasTime := strings.ContainsAny(code, "yd"), strings.ContainsAny(code, "hs")
	switch {
	case strings.ContainsAny(secondsFraction.ReplaceAllString(code, ""), "0#?"): // The letters are a unit that lacks its quotes.
		return plainNumber
	case hasDate && hasTime:
		return dateAndTime
	case hasTime:
		return timeOnly
	case hasDate, strings.Contains(code, "m"):
		return dateOnly
	}
	return plainNumber
}

const (
	secondsPerDay = 24 * 60 * 60

	// maxDays is just beyond the year 9999, where Excel's calendar ends.
	maxDays = 2_958_466

	// maxDuration is the greatest number of days that is taken as a duration. A larger
	// number that is shown as a time is a date whose day is hidden.
	maxDuration = 4000
)

// appendTime appends a number of days as text in the given format. It reports false, and
// appends nothing, if the number cannot be a time.
func (b *book) appendTime(dst []byte, days float64, f format) (_ []byte, ok bool) {
	if inCalendar := days >= 0 && days < maxDays; !inCalendar {
		return dst, false
	}
	if days < 1 || (f == timeOnly && days < maxDuration) {
		return appendDuration(dst, time.Duration(math.Round(days*secondsPerDay*float64(time.Second)))), true
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	whole, fraction := math.Modf(days)
	clock := timeOfDay(fraction)
	if clock == secondsPerDay*time.Second {
		whole, clock = whole+1, 0
	}
	dst = epoch.AddDate(0, 0, int(whole)).AppendFormat(dst, time.DateOnly)
	if f == dateOnly && clock == 0 {
		return dst, true
	}
	return appendDuration(append(dst, ' '), clock), true
}

// timeOfDay converts the fraction of a date. The 15 digits that many programs write fix a
// date only to some microseconds, so a time that close to a millisecond is rounded to it.
func timeOfDay(fraction float64) time.Duration {
	const precision = 5 * time.Microsecond
	exact := time.Duration(fraction * secondsPerDay * float64(time.Second))
	if rounded := exact.Round(time.Millisecond); (exact - rounded).Abs() <= precision {
		return rounded
	}
	return exact.Round(time.Microsecond)
}

// appendDuration appends hours, minutes and seconds, with three, six or nine decimals.
func appendDuration(dst []byte, d time.Duration) []byte {
	hours := int64(d / time.Hour)
	minutes := int64(d % time.Hour / time.Minute)
	seconds := int64(d % time.Minute / time.Second)
	dst = fmt.Appendf(dst, "%02d:%02d:%02d.%09d", hours, minutes, seconds, int64(d%time.Second))
	for range 2 {
		dst = bytes.TrimSuffix(dst, []byte("000"))
	}
	return dst
}
