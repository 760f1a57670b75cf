package stamp

import "bytes"

// A clock is a time of day, or a duration.
type clock struct {
	seconds float64

	// fields is 3 if the text shows which field is the hours, and 2 for a text such
	// as 10:30. It is 0 if there is no clock.
	fields int

	overflows bool // the third field is too large for seconds, as in 10:30:75
}

// maxField is the largest number of minutes or seconds. It admits a leap second.
const maxField = 60

// maxHourDigits admits durations of many days, such as 1200:30:00.
const maxHourDigits = 5

// cutClock finds the time of day in a cell, and returns it with the text around it.
func cutClock(cell []byte) (before []byte, c clock, after []byte) {
	start := clockStart(cell)
	if start < 0 {
		return cell, clock{}, nil
	}
	fields, count, rest := cutFields(cell[start:])
	c.overflows = fields[2] > maxField
	isAlone := start == 0 && len(rest) == 0
	if count == 0 || (c.overflows && !isAlone) {
		return cell, clock{}, nil
	}
	c.fields = count
	if startsFraction(rest, count) {
		part, digits := fraction(rest[1:])
		c.seconds, rest = part, rest[1+digits:]
		if count == 2 { // Only seconds have fractions, so the text is minutes and seconds.
			fields = [3]int{0, fields[0], fields[1]}
		}
		c.fields = 3
	}
	rest = bytes.TrimLeft(rest, " \u00a0\u202f")
	if hours, length := halfDay(rest); length > 0 {
		fields[0] = fields[0]%12 + hours
		c.fields = 3
		rest = bytes.TrimLeft(rest[length:], " ")
	}
	rest = bytes.TrimLeft(cutZoneName(rest), " ")
	offset, length := zoneOffset(rest)
	c.seconds += float64(Hour*fields[0]+Minute*fields[1]+fields[2]) - offset
	return cell[:start], c, cutZoneName(bytes.TrimLeft(rest[length:], " "))
}

// clockStart returns the position of the hours, or −1 if the cell has no time of day.
func clockStart(cell []byte) int {
	colon := bytes.IndexByte(cell, ':')
	if colon <= 0 || colon == len(cell)-1 {
		return -1
	}
	start := colon
	for start > 0 && isDigit(cell[start-1]) {
		start--
	}
	if start > 0 && cell[start-1] == '/' && colon-start == len("2024") { // Web servers write 26/Oct/2024:00:15:00.
		return colon + 1
	}
	if start == colon || colon-start > maxHourDigits {
		return -1
	}
	return start
}

// cutFields reads two or three numbers between colons. The count is 0 if they are
// not a time.
func cutFields(text []byte) (fields [3]int, count int, rest []byte) {
	rest = text
	var digits int
	for {
		fields[count], digits = integer(rest)
		outOfRange := (count > 0 && digits > 2) || fields[1] > maxField
		if digits == 0 || outOfRange {
			return fields, 0, nil
		}
		rest = rest[digits:]
		count++
		if count == len(fields) || len(rest) == 0 || rest[0] != ':' {
			break
		}
		rest = rest[1:]
	}
	if count == 1 || (count == 2 && digits < 2) { // 3:1 is a score or a ratio.
		return fields, 0, nil
	}
	return fields, count, rest
}

// startsFraction reports whether rest starts with the fraction of a second, after
// a time of so many fields.
func startsFraction(rest []byte, fields int) bool {
	if len(rest) < 2 || !isDigit(rest[1]) {
		return false
	}
	return rest[0] == '.' || (fields == 3 && (rest[0] == ',' || rest[0] == ':'))
}

// halfDays lists the marks of the twelve-hour clock, with the hours that each adds.
var halfDays = []struct {
	mark  []byte
	hours int
}{
	{[]byte("am"), 0}, {[]byte("a.m."), 0}, {[]byte("a. m."), 0}, {[]byte("a.\u00a0m."), 0},
	{[]byte("pm"), 12}, {[]byte("p.m."), 12}, {[]byte("p. m."), 12}, {[]byte("p.\u00a0m."), 12},
}

// halfDay reads AM or PM from the start of b. The length is 0 if b starts otherwise.
func halfDay(b []byte) (hours, length int) {
	for _, half := range halfDays {
		if n := len(half.mark); len(b) >= n && bytes.EqualFold(b[:n], half.mark) {
			return half.hours, n
		}
	}
	return 0, 0
}

// withoutZoneInBrackets removes a name such as [Europe/Paris] or (UTC) from the end of a cell.
func withoutZoneInBrackets(cell []byte) []byte {
	if n := len(cell); n == 0 || (cell[n-1] != ']' && cell[n-1] != ')') {
		return cell
	}
	open := bytes.LastIndexAny(cell, "[(")
	if open <= 0 || isDigit(cell[open+1]) || !bytes.ContainsAny(cell[:open], ":T") {
		return cell
	}
	return bytes.TrimRight(cell[:open], " ")
}

// cutZoneName removes a name such as UTC, EST or CEST from the start of b. The
// offsets of such names are not known.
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
