package stamp

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// A date has a year, a month and a day, in that order unless it is doubtful.
type date struct {
	fields   [3]int
	doubtful bool // the fields are as they were written, as in 01/02/03
}

func newDate(year, month, day int) date { return date{fields: [3]int{year, month, day}} }

// Midnight returns the seconds from 1970 to the start of a day, or NaN if there is
// no such day.
func Midnight(year, month, day int) float64 {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if month < 1 || month > 12 || t.Day() != day {
		return math.NaN()
	}
	return float64(t.Unix())
}

// FullYear gives a year of two digits its century, as POSIX does.
func FullYear(year int) int {
	const firstOfLastCentury = 69
	switch {
	case year < firstOfLastCentury:
		return 2000 + year
	case year < 100:
		return 1900 + year
	}
	return year
}

// leapYear stands in where a date has no year.
const leapYear = 2000

var (
	// monthNames has the first three letters of each month in the languages of western Europe.
	monthNames = [12]string{
		"jan ene gen", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mag mei", "jun giu",
		"jul lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
	}

	// ignoredWords may stand in a date, and add nothing to it.
	ignoredWords = strings.Fields("t st nd rd th at mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday")
)

// monthOf returns the number of the month that a word names, or 0.
func monthOf(word []byte) int {
	letters := []rune(strings.ToLower(string(word)))
	if len(letters) < 3 || len(letters) > len("september") {
		return 0
	}
	start := string(letters[:3])
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool { return strings.Contains(names, start) })
}

// monthName matches a whole name of a month, or its first letters.
var monthName = regexp.MustCompile(`(?i)^(\pL{3}|sept|janu\pL+|janvier|febru\pL+|février|march|märz|mars|april|avril|june|juni|juin|july|juli|juillet|` +
	`august|août|\pL+(mber|mbre|ober|obre))\.?$`)

// Month returns the number of the month that a word names, or 0. Unlike a word within a date, a
// word on its own must be a whole name or a usual abbreviation.
func Month(word string) int {
	if !monthName.MatchString(word) {
		return 0
	}
	switch strings.ToLower(word) {
	case "juin":
		return int(time.June)
	case "juillet":
		return int(time.July)
	}
	return monthOf([]byte(strings.TrimSuffix(word, ".")))
}

// pieces holds the parts of a date's text.
type pieces struct {
	numbers [3]int
	digits  [3]int // of each number
	count   int    // of the numbers
	month   int    // from 1, if the text names a month
	word    string // any other word, in lower case
	joints  []byte // the signs between the pieces
}

// cutDate cuts a text into pieces, and appends the signs between them to joints.
func cutDate(text, joints []byte) (p pieces, ok bool) {
	p.joints = joints
	text = bytes.TrimRight(text, " ,_-")
	for len(text) > 0 {
		v, n := integer(text)
		switch {
		case n > 0 && p.count == len(p.numbers):
			return p, false
		case n > 0:
			p.numbers[p.count], p.digits[p.count] = v, n
			p.count++
		case p.isJoint(text[0]):
			p.joints = append(p.joints, text[0])
			n = 1
		default:
			n = wordLength(text)
			if n == 0 || !p.addWord(text[:n]) {
				return p, false
			}
		}
		text = text[n:]
	}
	return p, true
}

// isJoint reports whether c may stand between pieces. Only a blank or a comma may
// come before the first number or month, as they do after the name of a weekday.
func (p *pieces) isJoint(c byte) bool {
	if p.count == 0 && p.month == 0 {
		return c == ' ' || c == ','
	}
	return strings.IndexByte("-/.,:_ ", c) >= 0
}

// wordLength returns the bytes of the letters that text starts with.
func wordLength(text []byte) (n int) {
	for n < len(text) && (text[n] >= utf8.RuneSelf || unicode.IsLetter(rune(text[n]))) {
		n++
	}
	return n
}

// addWord adds a word to the pieces, and reports whether a date can have it.
func (p *pieces) addWord(text []byte) bool {
	word := strings.ToLower(string(text))
	switch {
	case slices.Contains(ignoredWords, word):
	case p.word != "":
		return false
	case p.month == 0 && monthOf(text) > 0:
		p.month = monthOf(text)
	default:
		p.word = word
	}
	return true
}

// parseDate reads the date in a cell. More spellings count as dates if the cell is
// timed, that is, if it also has a time of day.
func parseDate(text []byte, timed bool) (d date, ok bool) {
	var joints [8]byte
	p, ok := cutDate(text, joints[:0])
	switch {
	case !ok || p.count == 0:
		return d, false
	case p.month > 0:
		return p.withMonth(timed)
	case p.word != "":
		return p.withPeriod(timed)
	}
	return p.inDigits(timed)
}

// withPeriod reads 2024Q1, Q1 2024, 2024M01, 2024-W05 and "3 days".
func (p *pieces) withPeriod(timed bool) (d date, ok bool) {
	const maxDayDigits = 5
	a, b := p.numbers[0], p.numbers[1]
	switch {
	case p.word == "q" && p.digits == [3]int{4, 1}:
		return newDate(a, 3*b-2, 1), b >= 1 && b <= 4
	case p.word == "q" && p.digits == [3]int{1, 4}:
		return newDate(b, 3*a-2, 1), a >= 1 && a <= 4
	case p.word == "m" && p.digits == [3]int{4, 2}:
		return newDate(a, b, 1), true
	case p.word == "w" && p.digits == [3]int{4, 2}:
		return dateOf(time.Date(a, 1, 7*b-6, 0, 0, 0, 0, time.UTC)), true
	case (p.word == "day" || p.word == "days") && p.count == 1 && timed:
		return dateOf(time.Unix(int64(a)*Day, 0).UTC()), p.digits[0] <= maxDayDigits
	}
	return d, false
}

// inDigits reads a date that has no words.
func (p *pieces) inDigits(timed bool) (d date, ok bool) {
	a, b := p.numbers[0], p.numbers[1]
	joints, digits := string(p.joints), p.digits
	switch {
	case digits == [3]int{4, 2} && (joints == "-" || joints == "/"): // 2024-01
		return newDate(a, b, 1), true
	case digits == [3]int{8} && timed: // 20240131
		return newDate(a/10000, a/100%100, a%100), true
	case p.count == 2 && digits[0] <= 2 && digits[1] == 4 && joints == "/": // 01/2024
		return newDate(b, a, 1), a <= 12
	case p.count == 2 && digits[0] <= 2 && digits[1] <= 2 && timed: // 01/02
		return date{fields: [3]int{a, b, leapYear}, doubtful: true}, true
	case !p.hasThreeFields():
		return d, false
	}
	return date{fields: p.numbers, doubtful: digits[0] <= 2}, true
}

// hasThreeFields reports whether the pieces are three numbers that could be a year,
// a month and a day in some order, with the same sign between them.
func (p *pieces) hasThreeFields() bool {
	if p.count < 3 || p.digits[0] > 4 || p.digits[1] > 2 || p.digits[2] > 4 {
		return false
	}
	return len(p.joints) >= 2 && p.joints[0] == p.joints[1] && strings.IndexByte(", :", p.joints[0]) < 0
}

func dateOf(t time.Time) date { return newDate(t.Year(), int(t.Month()), t.Day()) }

// withMonth reads a date that names its month.
func (p *pieces) withMonth(timed bool) (d date, ok bool) {
	a, b := p.numbers[0], p.numbers[1]
	switch {
	case p.word != "", p.count == 3, p.digits[0] > 4, p.digits[1] > 4:
		return d, false
	case p.count == 1 && len(p.joints) == 0: // Mar5 is a name.
		return d, false
	case p.count == 2 && p.digits[0] == 4:
		return newDate(a, p.month, b), true
	case p.count == 2:
		return newDate(FullYear(b), p.month, a), true
	case p.digits[0] == 4:
		return newDate(a, p.month, 1), true
	case timed:
		return newDate(leapYear, p.month, a), true
	}
	return date{}, true // Jan-20 may give a day or a year, so it has no value.
}

// Compact returns the seconds since 1970 of a date that is written as one number:
// 202401, 20240131, or the latter followed by hours, minutes and seconds. Any other
// number gives NaN.
func Compact(v float64) float64 {
	const firstYear, lastYear = 1700, 2200
	if v != math.Trunc(v) || v < firstYear*100 || v > lastYear*1e10 {
		return math.NaN()
	}
	var buffer [5]int // the month, day, hour, minute and second
	fields, year := buffer[:0], int(v)
	for ; year > 9999; year /= 100 {
		fields = append(fields, year%100)
	}
	slices.Reverse(fields)
	month, day := buffer[0], buffer[1]
	if len(fields) == 1 {
		day = 1
	}
	if year < firstYear || year > lastYear {
		return math.NaN()
	}
	return Midnight(year, month, day) + timeOfDay(buffer[2], buffer[3], buffer[4])
}

// timeOfDay returns the seconds since midnight, or NaN if a field is out of range.
// It admits the hour 24 and leap seconds.
func timeOfDay(hour, minute, second int) float64 {
	if hour > 24 || minute > 59 || second > 60 {
		return math.NaN()
	}
	return float64(Hour*hour + Minute*minute + second)
}

// withCompactTime returns the seconds of a date and a time without colons, or NaN. Examples are
// 20240131:1030, 20240131T103000.5+0200, 2024-01-31T10 and 2024-01-31_10-30-00.
func withCompactTime(cell []byte) float64 {
	midnight, rest := cutDay(cell)
	if len(rest) == 0 || strings.IndexByte(":T_- ", rest[0]) < 0 {
		return math.NaN()
	}
	if seconds := fileNameTime(rest[1:]); !math.IsNaN(seconds) {
		return midnight + seconds
	}
	clock, digits := integer(rest[1:])
	var seconds float64
	switch {
	case digits == len("10") && rest[0] == 'T':
		seconds = timeOfDay(clock, 0, 0)
	case digits == len("1030"):
		seconds = timeOfDay(clock/100, clock%100, 0)
	case digits == len("103000"):
		seconds = timeOfDay(clock/10000, clock/100%100, clock%100)
	default:
		return math.NaN()
	}
	rest = rest[1+digits:]
	if digits == len("103000") && len(rest) > 1 && rest[0] == '.' {
		part, n := fraction(rest[1:])
		seconds += part
		rest = rest[1+n:]
	}
	offset, n := zoneOffset(rest)
	if n < len(rest) {
		return math.NaN()
	}
	return midnight + (seconds - offset)
}

// fileNameTime returns the seconds of a time that is spelt as in the name of a file, such as
// 10-30-00 or 10.30.00. Any other text gives NaN.
func fileNameTime(text []byte) float64 {
	if len(text) != len("10-30-00") || text[2] != text[5] || strings.IndexByte("-_.", text[2]) < 0 {
		return math.NaN()
	}
	hour := pair(text)
	minute := pair(text[3:])
	second := pair(text[6:])
	if hour|minute|second < 0 {
		return math.NaN()
	}
	return timeOfDay(hour, minute, second)
}

// cutDay reads 20240131 or 2024-01-31 from the start of a cell. The rest is nil if the cell
// starts otherwise.
func cutDay(cell []byte) (midnight float64, rest []byte) {
	const dashedEnd = len("2024-01-31")
	first, digits := integer(cell)
	switch {
	case digits == len("20240131"):
		return Compact(float64(first)), cell[digits:]
	case digits == len("2024") && len(cell) > dashedEnd && cell[4] == '-' && cell[7] == '-':
		return Midnight(first, pair(cell[5:]), pair(cell[8:])), cell[dashedEnd:]
	}
	return math.NaN(), nil
}
