// Package stamp reads dates and times, in the spellings that tables have them.
//
// A [Parser] turns the cells of one column into seconds. Whether 01/02/03 starts
// with a day, a month or a year shows only in the column as a whole, so such dates
// get stand-in values, which [Parser.Settle] then replaces.
package stamp

import (
	"bytes"
	"math"
)

// Day is the length of a day in seconds.
const Day = 86400

// A Parser reads the cells of one column. The zero Parser is ready to use.
type Parser struct {
	Dated   bool // a cell had a date; if none had, the values count from midnight
	Clocked bool // a cell had a time of day
	Vague   bool // a cell such as 10:30 had no date to say if it starts with hours

	lastText []byte  // the latest date, as it was spelt
	lastDay  float64 // and its value

	// A date of doubtful order stands in as standInStep times its place in days.
	days   []date
	places map[date]int
}

// Is reports whether a cell is spelt as a date, a time of day, or both.
func Is(cell []byte) bool {
	_, ok := new(Parser).Parse(cell)
	return ok
}

// Parse returns the seconds since 1970, or a stand-in for them. They are NaN for
// what is spelt as a date and is none, such as 0000-00-00.
func (p *Parser) Parse(cell []byte) (seconds float64, ok bool) {
	if v, n := p.ISO(cell); n > 0 && (n == len(cell) || cell[n] == '/') { // an interval counts from its start
		return v, true
	}
	if v := compactWithTime(cell); !math.IsNaN(v) {
		p.Dated, p.Clocked = true, true
		return v, true
	}
	cell = bytes.Trim(cell, "'[]#")
	if len(cell) == 0 || len(cell) > 64 {
		return math.NaN(), false
	}
	before, c, after := cutClock(cell)
	dateText := before
	if len(after) > 0 {
		var joined [80]byte
		dateText = append(append(append(joined[:0], before...), ' '), after...)
	}
	if len(dateText) == 0 {
		p.Clocked, p.Vague = true, p.Vague || c.fields == 2
		return c.seconds, true
	}
	if !bytes.Equal(dateText, p.lastText) {
		d, ok := parseDate(dateText, c.fields > 0)
		if !ok {
			return math.NaN(), false
		}
		p.lastText, p.lastDay = append(p.lastText[:0], dateText...), p.valueOf(d)
	}
	p.Dated, p.Clocked = true, p.Clocked || c.fields > 0
	return p.lastDay + c.seconds, true
}

// ISO reads 2024-01-31, with or without a time such as T10:30:00.5+01:00, from the
// start of b. The length is 0 if b starts otherwise. The caller checks what follows.
func (p *Parser) ISO(b []byte) (seconds float64, length int) {
	const dateEnd, clockEnd = len("2024-01-31"), len("2024-01-31T10:30:00")
	if len(b) < dateEnd || b[4] != '-' || b[7] != '-' {
		return 0, 0
	}
	if len(p.lastText) != dateEnd || [dateEnd]byte(b) != [dateEnd]byte(p.lastText) {
		century, year, month, day := pair(b[0:]), pair(b[2:]), pair(b[5:]), pair(b[8:])
		if century|year|month|day < 0 {
			return 0, 0
		}
		p.lastText, p.lastDay = append(p.lastText[:0], b[:dateEnd]...), p.valueOf(date{fields: [3]int{100*century + year, month, day}})
		p.Dated = true
	}
	if len(b) < clockEnd || b[dateEnd] != ' ' && b[dateEnd] != 'T' || b[13] != ':' || b[16] != ':' {
		return p.lastDay, dateEnd
	}
	hour, minute, second := pair(b[11:]), pair(b[14:]), pair(b[17:])
	if hour|minute|second < 0 {
		return p.lastDay, dateEnd
	}
	p.Clocked = true
	seconds, length = float64(3600*hour+60*minute+second), clockEnd
	if length < len(b) && b[length] == '.' {
		part, n := fraction(b[length+1:])
		seconds, length = seconds+part, length+1+n
	}
	offset, n := zoneOffset(b[length:])
	return p.lastDay + (seconds - offset), length + n
}

// pair returns the number of two digits that b starts with, or −1.
func pair(b []byte) int {
	tens, ones := b[0]-'0', b[1]-'0'
	if tens > 9 || ones > 9 {
		return -1
	}
	return int(10*tens + ones)
}

// integer returns the number that b starts with, and the count of its digits.
func integer(b []byte) (v, digits int) {
	for ; digits < len(b) && b[digits]-'0' <= 9 && digits < 18; digits++ {
		v = 10*v + int(b[digits]-'0')
	}
	return v, digits
}

// fraction reads the digits after a decimal mark.
func fraction(b []byte) (v float64, digits int) {
	whole, digits := integer(b)
	return float64(whole) / math.Pow10(digits), digits
}

// zoneOffset reads Z, +01, -0530 or +05:30, and returns it in seconds.
func zoneOffset(b []byte) (seconds float64, length int) {
	switch {
	case len(b) > 0 && b[0] == 'Z':
		return 0, 1
	case len(b) < 3 || b[0] != '+' && b[0] != '-' || pair(b[1:]) < 0:
		return 0, 0
	}
	minutes, length := 60*pair(b[1:]), 3
	if rest := bytes.TrimPrefix(b[3:], []byte(":")); len(rest) >= 2 && pair(rest) >= 0 {
		minutes, length = minutes+pair(rest), len(b)-len(rest)+2
	}
	if b[0] == '-' {
		minutes = -minutes
	}
	return float64(60 * minutes), length
}

// A clock is a time of day, or a duration.
type clock struct {
	seconds float64
	fields  int // that it was written with: hours, minutes, seconds; 0 for no clock
}

// cutClock finds the time in a cell, and returns it with the text around it.
func cutClock(cell []byte) (before []byte, c clock, after []byte) {
	colon := bytes.IndexByte(cell, ':')
	start := colon
	for start > 0 && cell[start-1]-'0' <= 9 {
		start--
	}
	if colon <= 0 || start == colon || colon-start > 5 || len(cell) < colon+2 {
		return cell, c, nil
	}
	rest := cell[start:]
	var fields [3]int
	for c.fields < len(fields) {
		v, digits := integer(rest)
		if digits == 0 || c.fields > 0 && (digits > 2 || v > 60) {
			return cell, clock{}, nil
		}
		fields[c.fields], rest = v, rest[digits:]
		if c.fields++; c.fields == len(fields) || len(rest) == 0 || rest[0] != ':' {
			break
		}
		rest = rest[1:]
	}
	if c.fields == 2 && len(cell)-len(rest) < colon+3 { // 3:1 is a score or a ratio
		return cell, clock{}, nil
	}
	if len(rest) > 1 && rest[1]-'0' <= 9 && (rest[0] == '.' || c.fields == 3 && (rest[0] == ',' || rest[0] == ':')) {
		part, digits := fraction(rest[1:])
		if c.fields == 2 { // only seconds have fractions
			fields, c.fields = [3]int{0, fields[0], fields[1]}, 3
		}
		c.seconds, rest = part, rest[1+digits:]
	}
	rest = bytes.TrimLeft(rest, " \u00a0\u202f")
	if len(rest) >= 2 && rest[1]|0x20 == 'm' && (rest[0]|0x20 == 'a' || rest[0]|0x20 == 'p') {
		if fields[0] %= 12; rest[0]|0x20 == 'p' {
			fields[0] += 12
		}
		c.fields, rest = 3, bytes.TrimLeft(rest[2:], " ")
	}
	rest = bytes.TrimLeft(cutZoneName(rest), " ")
	offset, n := zoneOffset(rest)
	c.seconds += float64(3600*fields[0]+60*fields[1]+fields[2]) - offset
	return cell[:start], c, cutZoneName(bytes.TrimLeft(rest[n:], " "))
}

// cutZoneName passes over UTC, EST or CEST. The offsets of such names are not known.
func cutZoneName(b []byte) []byte {
	name, _, _ := bytes.Cut(b, []byte(" "))
	if sign := bytes.IndexAny(name, "+-"); sign >= 0 {
		name = name[:sign]
	}
	isName := len(name) >= 3 && len(name) <= 5 && name[len(name)-1] == 'T' && monthOf(name) == 0
	if isName || bytes.EqualFold(name, []byte("UTC")) {
		return b[len(name):]
	}
	return b
}
