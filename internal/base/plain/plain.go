// Package plain prepares text for people to read. It escapes and shortens names that come
// from users' files, formats counts, builds error messages that name settings, and
// defines the events that a run reports.
package plain

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/rivo/uniseg"
)

// Line returns s as a single line that is safe to display. Control characters, line
// separators, changes of writing direction and bytes that are not valid UTF-8 are
// replaced by Go escapes, such as \x1b and \u202e.
func Line(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, needsEscape) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if needsEscape(r) || isInvalidByte(r, size) {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// isInvalidByte reports whether a result of [utf8.DecodeRuneInString] stands for a byte
// that is not valid UTF-8, and not for a real replacement character.
func isInvalidByte(r rune, size int) bool { return r == utf8.RuneError && size == 1 }

// needsEscape reports whether r controls a terminal or a browser, or is not allowed in XML.
func needsEscape(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// Width returns the number of terminal columns that s takes.
func Width(s string) int { return uniseg.StringWidth(s) }

// Shorten returns [Line] of s, shortened to at most width terminal columns. It replaces
// the middle by an ellipsis, because names tend to differ at their ends.
func Shorten(s string, width int) string {
	s = Line(s)
	if Width(s) <= width {
		return s
	}
	const ellipsis = "…" // one column wide
	headRoom := (width - 1) / 3
	tailRoom := width - 1 - headRoom

	var head, tail strings.Builder
	total := Width(s)
	end := 0 // the column at which the current character ends
	for g := uniseg.NewGraphemes(s); g.Next(); {
		start := end
		end += g.Width()
		switch {
		case end <= headRoom:
			head.WriteString(g.Str())
		case total-start <= tailRoom:
			tail.WriteString(g.Str())
		}
	}
	return head.String() + ellipsis + tail.String()
}

// Count formats n with commas between the thousands.
func Count[N ~int | ~int64](n N) string { return humanize.Comma(int64(n)) }

// Noun formats n followed by the singular or the plural of a noun, as in "1 record" and
// "2,704 records".
func Noun[N ~int | ~int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}

// ValidText returns s in the form that a result table stores. Parquet strings must be
// UTF-8, so an invalid byte, as in an old file name, is replaced by an escape such as \xe9.
func ValidText(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var text strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if isInvalidByte(r, size) {
			fmt.Fprintf(&text, `\x%02x`, s[0])
		} else {
			text.WriteString(s[:size])
		}
		s = s[size:]
	}
	return text.String()
}
