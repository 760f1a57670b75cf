package query

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/plain"
)

// addUnit returns the position of a unit in q.units, and adds the unit if it is new.
func (q *Query) addUnit(unit string) int {
	i := slices.IndexFunc(q.units, func(known string) bool { return known == unit || canonical(known) == canonical(unit) })
	if i < 0 {
		i = len(q.units)
		q.units = append(q.units, unit)
	}
	return i
}

// maxSymbolLetters is the length of a prefix with a symbol of one letter, as in mW.
const maxSymbolLetters = 2

// lookalikes replaces the letters that have only one meaning in a unit: the micro sign, the
// Greek mu and u all mean micro, and v can only be the volt.
var lookalikes = strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "v", "V")

// canonical returns the same text for all spellings of a unit, such as mV and mv, or bpm
// and BPM. It keeps the letter case where that tells units apart: in a short symbol (ms and
// mS, Pa and pA), and in the prefixes for milli, mega, pico and peta (mHz and MHz).
func canonical(unit string) string {
	unit = lookalikes.Replace(unit)
	if utf8.RuneCountInString(unit) <= maxSymbolLetters {
		return unit
	}
	if strings.ContainsAny(unit[:1], "mMpP") {
		return unit[:1] + strings.ToLower(unit[1:])
	}
	return strings.ToLower(unit)
}

// listUnits returns the first few units of the series, for a message.
func (q *Query) listUnits() string {
	const maxListed, maxLetters = 8, 16
	var names []string
	for _, unit := range q.units[:min(len(q.units), maxListed)] {
		names = append(names, cmp.Or(plain.Shorten(unit, maxLetters), "none"))
	}
	return strings.Join(names, ", ")
}
