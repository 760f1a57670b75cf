// Package plain words names and numbers for people to read.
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

// Line returns s as text that shows on one line and does nothing else. Control
// characters, line separators, changes of writing direction and bytes that are
// not UTF-8 appear as Go escapes, such as \x1b and \u202e.
func Line(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, acts) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if acts(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// acts reports whether r instructs a terminal or a browser, or is barred from XML.
func acts(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point)
}

// Width returns the number of terminal columns that s takes.
func Width(s string) int { return uniseg.StringWidth(s) }

// Shorten returns [Line] of s in at most width columns. It cuts out the middle,
// since names tend to differ at their ends.
func Shorten(s string, width int) string {
	s = Line(s)
	if Width(s) <= width {
		return s
	}
	var head, tail strings.Builder
	const ellipsis = "…"
	headRoom := (width - 1) / 3
	before, after := 0, Width(s)
	for g := uniseg.NewGraphemes(s); g.Next(); after -= g.Width() {
		switch before += g.Width(); {
		case before <= headRoom:
			head.WriteString(g.Str())
		case after <= width-1-headRoom:
			tail.WriteString(g.Str())
		}
	}
	return head.String() + ellipsis + tail.String()
}

// Count writes n with commas between the thousands.
func Count[N ~int | ~int64](n N) string { return humanize.Comma(int64(n)) }

// Noun writes n with the noun that agrees with it: "1 record", "2,704 records".
func Noun[N ~int | ~int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}

// ValidText returns s as a result table holds it. Parquet's strings are UTF-8, so a
// byte that is not, as in an old file name, is spelled out as \xe9.
func ValidText(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	var text strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&text, `\x%02x`, s[0])
		} else {
			text.WriteString(s[:size])
		}
		s = s[size:]
	}
	return text.String()
}
