package stamp

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"time"
)

// A date has a year, a month and a day, in that order unless it is doubtful.
type date struct {
	fields   [3]int
	doubtful bool // the fields are as they were written, as in 01/02/03
}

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
	switch {
	case year < 69:
		return 2000 + year
	case year < 100:
		return 1900 + year
	}
	return year
}

// leapYear stands in where a date has no year.
const leapYear = 2000

var (
	monthNames = [12]string{
		"jan ene gen", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mag mei", "jun giu",
		"jul lug", "aug aoû ago", "sep set", "oct okt ott out", "nov", "dec dez déc dic",
	}
	idleWords = strings.Fields("t st nd rd th at mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday")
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

// The pieces of a date's text.
type pieces struct {
	numbers, digits [3]int
	count           int    // of the numbers
	month           int    // if it is named
	word            string // any other, in lower case
	joints          []byte // the signs between the pieces
}

func cutDate(text, joints []byte) (p pieces, ok bool) {
	p.joints = joints
	for text = bytes.TrimRight(text, " ,_-"); len(text) > 0; {
		v, n := integer(text)
		switch {
		case n > 0 && p.count == len(p.numbers):
			return p, false
		case n > 0:
			p.numbers[p.count], p.digits[p.count] = v, n
			p.count++
		case strings.IndexByte("-/.,:_ ", text[0]) >= 0 && (p.count > 0 || p.month > 0 || text[0] == ' ' || text[0] == ','):
			p.joints, n = append(p.joints, text[0]), 1
		default:
			for n < len(text) && (text[n]|0x20-'a' < 26 || text[n] >= 0x80) {
				n++
			}
			switch word := strings.ToLower(string(text[:n])); {
			case slices.Contains(idleWords, word):
			case n == 0 || p.word != "":
				return p, false
			case p.month == 0 && monthOf(text[:n]) > 0:
				p.month = monthOf(text[:n])
			default:
				p.word = word
			}
		}
		text = text[n:]
	}
	return p, true
}

// parseDate reads the date in a cell. Beside a time, more is taken for one.
func parseDate(text []byte, timed bool) (d date, ok bool) {
	p, ok := cutDate(text, make([]byte, 0, 8))
	if !ok || p.count == 0 {
		return d, false
	}
	if p.month > 0 {
		return p.withMonth(timed)
	}
	a, b, c := p.numbers[0], p.numbers[1], p.numbers[2]
	joints := string(p.joints)
	switch digits := p.digits; {
	case p.word == "q" && digits == [3]int{4, 1}:
		return date{fields: [3]int{a, 3*b - 2, 1}}, b >= 1 && b <= 4
	case p.word == "q" && digits == [3]int{1, 4}:
		return date{fields: [3]int{b, 3*a - 2, 1}}, a >= 1 && a <= 4
	case p.word == "m" && digits == [3]int{4, 2}, p.word == "" && digits == [3]int{4, 2} && (joints == "-" || joints == "/"):
		return date{fields: [3]int{a, b, 1}}, true
	case p.word == "w" && digits == [3]int{4, 2}:
		return dateOf(time.Date(a, 1, 7*b-6, 0, 0, 0, 0, time.UTC)), true
	case (p.word == "day" || p.word == "days") && p.count == 1 && timed:
		return dateOf(time.Unix(int64(a)*Day, 0).UTC()), digits[0] < 6
	case p.word != "":
		return d, false
	case digits == [3]int{8} && timed:
		return date{fields: [3]int{a / 10000, a / 100 % 100, a % 100}}, true
	case p.count == 2 && digits[0] <= 2 && digits[1] == 4 && joints == "/":
		return date{fields: [3]int{b, a, 1}}, a <= 12
	case p.count == 2 && digits[0] <= 2 && digits[1] <= 2 && timed:
		return date{fields: [3]int{a, b, leapYear}, doubtful: true}, true
	case p.count < 3 || digits[1] > 2 || digits[0] > 4 || digits[2] > 4 || len(joints) < 2 || joints[0] != joints[1] || strings.ContainsAny(joints[:1], ", :"):
		return d, false
	case digits[0] > 2:
		return date{fields: [3]int{a, b, c}}, true
	}
	return date{fields: [3]int{a, b, c}, doubtful: true}, true
}

func dateOf(t time.Time) date { return date{fields: [3]int{t.Year(), int(t.Month()), t.Day()}} }

// withMonth reads a date that names its month.
func (p *pieces) withMonth(timed bool) (d date, ok bool) {
	a, b := p.numbers[0], p.numbers[1]
	switch {
	case p.word != "" || p.count == 3 || p.digits[0] > 4 || p.digits[1] > 4 || p.count == 1 && len(p.joints) == 0:
		return d, false
	case p.count == 2 && p.digits[0] == 4:
		d.fields = [3]int{a, p.month, b}
	case p.count == 2:
		d.fields = [3]int{FullYear(b), p.month, a}
	case p.digits[0] == 4:
		d.fields = [3]int{a, p.month, 1}
	case timed:
		d.fields = [3]int{leapYear, p.month, a}
	} // Jan-20 is a day or a year, and stays without a value
	return d, true
}

// Compact returns the seconds of a date that is written as one number: 202401,
// 20240131, or that with hours, minutes and seconds. Any other gives NaN.
func Compact(v float64) float64 {
	const first, last = 1700, 2200 // years
	if v != math.Trunc(v) || v < first*100 || v > last*1e10 {
		return math.NaN()
	}
	var buffer [5]int
	fields, year := buffer[:0], int(v)
	for ; year > 9999; year /= 100 {
		fields = append(fields, year%100)
	}
	slices.Reverse(fields)
	if len(fields) == 1 {
		buffer[1] = 1
	}
	month, day, hour, minute, second := buffer[0], buffer[1], buffer[2], buffer[3], buffer[4]
	if year < first || year > last || hour > 24 || minute > 59 || second > 60 {
		return math.NaN()
	}
	return Midnight(year, month, day) + float64(3600*hour+60*minute+second)
}

// compactWithTime returns the seconds of 20240131:1030 or 20240131T103000, or NaN.
func compactWithTime(cell []byte) float64 {
	const dateEnd = len("20240131")
	day, digits := integer(cell)
	if digits != dateEnd || len(cell) == dateEnd || strings.IndexByte(":T_ ", cell[dateEnd]) < 0 {
		return math.NaN()
	}
	rest := bytes.TrimSuffix(cell[dateEnd+1:], []byte("Z"))
	clock, digits := integer(rest)
	if digits != len(rest) || digits != len("1030") && digits != len("103000") {
		return math.NaN()
	}
	return Compact(float64(day)*math.Pow10(digits) + float64(clock))
}
