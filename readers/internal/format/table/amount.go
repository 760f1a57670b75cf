package table

import (
	"bytes"
	"math"

	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

var (
	signs      = []string{"%", "$", "€", "£", "¥", "₹", "₩", "\x80", "\xa3"} // the last two in Windows-1252
	magnitudes = map[byte]float64{'K': 1e3, 'k': 1e3, 'M': 1e6, 'B': 1e9, 'T': 1e12}
)

// parseAmount reads a number with a sign of currency or per cent, which it returns
// as the unit, or with a letter for thousands or millions.
func parseAmount(cell []byte, mark byte) (v float64, unit string, ok bool) {
	factor := 1.0
	if len(cell) < 2 || len(cell) > 40 {
		return 0, "", false
	}
	if cell[0] == '(' && cell[len(cell)-1] == ')' { // as accountants write a loss
		cell, factor = cell[1:len(cell)-1], -1
	} else if cell[0] == '-' && cell[1]-'0' > 9 && cell[1] != mark {
		cell, factor = cell[1:], -1
	}
	for _, sign := range signs {
		rest, found := bytes.CutSuffix(cell, []byte(sign))
		if !found && sign != "%" {
			rest, found = bytes.CutPrefix(cell, []byte(sign))
		}
		if found {
			cell, unit = bytes.Trim(rest, " \u00a0"), text.Decode([]byte(sign), "")
			break
		}
	}
	scale, scaled := 1.0, false
	if len(cell) > 1 {
		if scale, scaled = magnitudes[cell[len(cell)-1]]; scaled {
			cell = cell[:len(cell)-1]
		}
	}
	if v, ok = parseNumber(cell, mark); scaled {
		v = math.Round(v*scale*1e3) / 1e3 // so that 1.1K is 1100
	}
	return factor * v, unit, ok && (scaled || unit != "")
}

// isAmount leaves out 5K and 2B, which are more often labels.
func isAmount(cell []byte, mark byte) bool {
	_, unit, ok := parseAmount(cell, mark)
	return ok && (unit != "" || bytes.IndexByte(cell, mark) >= 0)
}
