package table

import (
	"bytes"
	"cmp"
	"math"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// A column reads the numbers of one channel during a pass. If the sample left the column's kind
// or decimal mark open, the first cell that shows them settles them.
type column struct {
	dialect.Column
	markers missing.Markers
	strays  cells.Strays
}

// value reads a cell of a numeric column.
func (c *column) value(cell []byte, line int) float64 {
	hasNoMark := c.Mark == 0 && !bytes.ContainsAny(cell, ".,")
	if c.Mark != 0 || hasNoMark {
		if v, ok := delimited.ParseNumber(cell, cmp.Or(c.Mark, '.')); ok {
			c.Kind = delimited.Number
			return v
		}
	}
	if c.Amounts {
		if v, _, ok := delimited.ParseAmount(cell, cmp.Or(c.Mark, '.')); ok {
			return v
		}
	}
	if c.Err != nil || c.lacks(cell) {
		return math.NaN()
	}
	return c.unusualValue(cell, line)
}

// lacks reports whether a cell stands for a missing sample.
func (c *column) lacks(cell []byte) bool {
	return len(cell) == 0 || delimited.IsMissing(cell) || c.markers.HasWord(cell)
}

// unusualValue reads a cell that is not a number with the column's decimal mark.
func (c *column) unusualValue(cell []byte, line int) float64 {
	switch kind := delimited.KindOf(cell, 0); {
	case kind != delimited.Number && c.Kind == delimited.Blank:
		c.SetAside(kind, line)
		return math.NaN()
	case kind != delimited.Number:
		return c.stray(line, delimited.Quote(cell))
	case c.Mark == '.':
		return c.stray(line, "it has a decimal comma, and the column is read with decimal points")
	case c.Mark == ',':
		return c.stray(line, "it has a decimal point, and the column is read with decimal commas")
	}
	style := delimited.StyleOf(cell)
	if style == delimited.EitherComma || (style == delimited.EitherPoint && c.DistrustPoints) {
		c.Err = problem.Errorf(recording.Ambiguous, "line %d, %s: the number may have a decimal mark or a thousands separator; pass {decimal point} or {decimal comma}",
			line, cells.Label(c.Channel))
		return math.NaN()
	}
	c.Kind, c.Mark = delimited.Number, '.'
	if style == delimited.WithComma {
		c.Mark = ','
	}
	v, _ := delimited.ParseNumber(cell, c.Mark) // The style says that this mark fits.
	return v
}

// stray returns the value of a stray cell, and remembers the first such cell.
func (c *column) stray(line int, remark string) float64 {
	if c.strays.Place == 0 {
		c.strays = cells.Strays{Place: line, Remark: remark}
	}
	return cells.Stray()
}
