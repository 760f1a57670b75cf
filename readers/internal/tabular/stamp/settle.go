package stamp

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// standInStep leaves room around a day for its times, in any zone.
const standInStep = 4 * Day

// valueOf returns a date's seconds, or its stand-in if the column began with a
// doubtful date.
func (p *Parser) valueOf(d date) float64 {
	if p.places == nil && d.doubtful && !p.Dated {
		p.places = map[date]int{}
	}
	switch place, known := p.places[d]; {
	case p.places == nil && d.doubtful:
		return math.NaN()
	case p.places == nil:
		return Midnight(d.fields[0], d.fields[1], d.fields[2])
	case known:
		return float64(place) * standInStep
	}
	p.places[d] = len(p.days)
	p.days = append(p.days, d)
	return float64(len(p.days)-1) * standInStep
}

// An order says which fields of a doubtful date are its year, month and day.
type order [3]int

// orders lists the month first, the day first, and the year first.
var orders = []order{{2, 0, 1}, {2, 1, 0}, {0, 1, 2}}

// A calendar is the column's distinct days as one order reads them.
type calendar struct {
	midnights []float64
	invalid   int     // days that do not exist
	disorder  int     // steps against the main direction
	uneven    int     // 0 if the days are many and evenly spaced, and else 1
	span      float64 // from the earliest day to the latest
}

func (p *Parser) calendar(o order) calendar {
	c := calendar{midnights: make([]float64, len(p.days))}
	ups, downs := 0, 0
	low, high := math.Inf(1), math.Inf(-1)
	for i, d := range p.days {
		f := d.fields
		if d.doubtful {
			f = [3]int{FullYear(f[o[0]]), f[o[1]], f[o[2]]}
		}
		day := Midnight(f[0], f[1], f[2])
		c.midnights[i] = day
		switch {
		case math.IsNaN(day):
			c.invalid++
			continue
		case i > 0 && day > c.midnights[i-1]:
			ups++
		case i > 0:
			downs++
		}
		low, high = min(low, day), max(high, day)
	}
	c.disorder, c.span = min(ups, downs), high-low
	c.uneven = numeric.Bit(!areEvenlySpaced(c.midnights))
	return c
}

// areEvenlySpaced reports whether days follow each other in equal steps, as months nearly do. There
// must be more days than a year has months, since fewer may be evenly spaced in two readings.
func areEvenlySpaced(midnights []float64) bool {
	const minDays, tolerance = 13, 0.11
	if len(midnights) < minDays {
		return false
	}
	first := midnights[1] - midnights[0]
	for i := 2; i < len(midnights); i++ {
		if !(math.Abs((midnights[i]-midnights[i-1])/first-1) <= tolerance) {
			return false
		}
	}
	return true
}

// A Doubt says what remains unknown when dates can be read in several ways.
type Doubt int

// These are the doubts, from the smallest to the greatest.
const (
	Certain       Doubt = iota // The dates can be read in only one way.
	DoubtfulStep               // All readings put the days in the same order.
	DoubtfulOrder              // The order of the days depends on the reading.
)

// Settle returns the values of a column with seconds in place of stand-ins.
func (p *Parser) Settle(values []float64) ([]float64, Doubt) {
	if p.places == nil {
		return values, Certain
	}
	if p.settled == nil || len(p.settled.midnights) != len(p.days) {
		p.settled = p.settle()
	}
	seconds := make([]float64, len(values))
	for i, v := range values {
		seconds[i] = math.NaN()
		if place := math.Round(v / standInStep); place >= 0 && place < float64(len(p.days)) {
			seconds[i] = p.settled.midnights[int(place)] + (v - float64(place*standInStep))
		}
	}
	return seconds, p.settled.doubt
}

// A settlement is the best way to read the distinct days of a column.
type settlement struct {
	midnights []float64
	doubt     Doubt
}

// settle takes the reading in which the most dates exist. Among equals it prefers the reading in
// which the dates are most in order, then one that is evenly spaced, and then the one that spans
// the least time.
func (p *Parser) settle() *settlement {
	var readings []calendar
	for _, o := range orders {
		readings = append(readings, p.calendar(o))
	}
	best := slices.MinFunc(readings, func(a, b calendar) int {
		return cmp.Or(cmp.Compare(a.invalid, b.invalid), cmp.Compare(a.disorder, b.disorder), cmp.Compare(a.uneven, b.uneven), cmp.Compare(a.span, b.span))
	})
	s := &settlement{midnights: best.midnights}
	for i, other := range readings {
		yearFirst := orders[i][0] == 0 // This order is rare, so it counts only where it is as good.
		switch {
		case other.invalid > best.invalid, other.uneven > best.uneven:
		case yearFirst && other.disorder > best.disorder, slices.Equal(other.midnights, best.midnights):
		case slices.Equal(ranks(other.midnights), ranks(best.midnights)):
			s.doubt = max(s.doubt, DoubtfulStep)
		default:
			s.doubt = DoubtfulOrder
		}
	}
	return s
}

// ranks returns the indices of values, in order from the smallest value to the largest.
func ranks(values []float64) []int {
	places := make([]int, len(values))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return places
}
