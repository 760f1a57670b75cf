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

// These are lengths of time in seconds.
const (
	Minute = 60
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

const (
	maxCellBytes = 64 // No date is longer.
	maxDigits    = 18 // fit in an int64
)

// A Parser reads the cells of one column. The zero Parser is ready to use.
type Parser struct {
	Dated   bool // a cell had a date; if none had, the values count from midnight
	Clocked bool // a cell had a time of day
	Vague   bool // a cell such as 10:30 had no date to say if it starts with hours

	// Overflowed is set by a cell such as 10:30:75, which cannot be hours, minutes and seconds.
	// The values of the column are then not seconds.
	Overflowed bool

	lastText []byte  // the latest date, as it was spelt
	lastDay  float64 // and its value

	// A date of doubtful order stands in as standInStep times its place in days.
	days   []date
	places map[date]int

	settled *settlement // of the days so far, or nil
}

// Is reports whether a cell is spelt as a date, a time of day, or both.
func Is(cell []byte) bool {
	_, ok := new(Parser).Parse(cell)
	return ok
}

// Parse returns the seconds since 1970, or a stand-in for them. They are NaN for
// what is spelt as a date and is none, such as 0000-00-00.
func (p *Parser) Parse(cell []byte) (seconds float64, ok bool) {
	cell = withoutZoneInBrackets(cell)
	if v, n := p.ISO(cell); n > 0 && (n == len(cell) || cell[n] == '/') { // an interval counts from its start
		return v, true
	}
	if v := withCompactTime(cell); !math.IsNaN(v) {
		p.Dated, p.Clocked = true, true
		return v, true
	}
	cell = bytes.TrimPrefix(cell, []byte("\ufeff")) // A logger may start each line with a byte-order mark.
	cell = bytes.Trim(cell, `'"[]#`)
	if len(cell) == 0 || len(cell) > maxCellBytes {
		return math.NaN(), false
	}
	before, c, after := cutClock(cell)
	dateText := before
	if len(after) > 0 {
		var joined [maxCellBytes + 1]byte
		dateText = append(joined[:0], before...)
		dateText = append(dateText, ' ')
		dateText = append(dateText, after...)
	}
	if len(dateText) == 0 {
		p.Clocked = true
		p.Vague = p.Vague || c.fields == 2
		p.Overflowed = p.Overflowed || c.overflows
		return c.seconds, true
	}
	if !bytes.Equal(dateText, p.lastText) {
		d, ok := parseDate(dateText, c.fields > 0)
		if !ok {
			return math.NaN(), false
		}
		p.remember(dateText, d)
	}
	p.Dated = true
	p.Clocked = p.Clocked || c.fields > 0
	return p.lastDay + c.seconds, true
}

// remember keeps the latest date, which the next cell is likely to repeat.
func (p *Parser) remember(text []byte, d date) {
	p.lastText = append(p.lastText[:0], text...)
	p.lastDay = p.valueOf(d)
}

// ISO reads 2024-01-31, with or without a time such as T10:30:00.5+01:00, from the
// start of b. The length is 0 if b starts otherwise. The caller checks what follows.
func (p *Parser) ISO(b []byte) (seconds float64, length int) {
	const dateEnd, clockEnd = len("2024-01-31"), len("2024-01-31T10:30:00")
	if len(b) < dateEnd || b[4] != '-' || b[7] != '-' {
		return 0, 0
	}
	if len(p.lastText) != dateEnd || [dateEnd]byte(b) != [dateEnd]byte(p.lastText) {
		century, year := pair(b[0:]), pair(b[2:])
		month, day := pair(b[5:]), pair(b[8:])
		if century|year|month|day < 0 {
			return 0, 0
		}
		p.remember(b[:dateEnd], newDate(100*century+year, month, day))
		p.Dated = true
	}
	if len(b) < clockEnd || (b[dateEnd] != ' ' && b[dateEnd] != 'T') {
		return p.lastDay, dateEnd
	}
	if b[13] != ':' || b[16] != ':' {
		return p.lastDay, dateEnd
	}
	hour := pair(b[11:])
	minute := pair(b[14:])
	second := pair(b[17:])
	if hour|minute|second < 0 {
		return p.lastDay, dateEnd
	}
	p.Clocked = true
	seconds, length = float64(Hour*hour+Minute*minute+second), clockEnd
	if length < len(b) && b[length] == '.' {
		part, n := fraction(b[length+1:])
		seconds += part
		length += 1 + n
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

func isDigit(c byte) bool { return c-'0' <= 9 }

// integer returns the number that b starts with, and the count of its digits.
func integer(b []byte) (v, digits int) {
	for ; digits < len(b) && isDigit(b[digits]) && digits < maxDigits; digits++ {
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
	case len(b) < 3 || (b[0] != '+' && b[0] != '-') || pair(b[1:]) < 0:
		return 0, 0
	}
	minutes, length := 60*pair(b[1:]), 3
	if rest := bytes.TrimPrefix(b[3:], []byte(":")); len(rest) >= 2 && pair(rest) >= 0 {
		minutes += pair(rest)
		length = len(b) - len(rest) + 2
	}
	if b[0] == '-' {
		minutes = -minutes
	}
	return float64(Minute * minutes), length
}
