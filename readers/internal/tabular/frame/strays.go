package frame

import (
	"math"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/recording"
)

// blankStrays makes the stray cells among values ordinary missing samples. It returns their
// number, and the position of the first.
func blankStrays(values []float64) (count, first int) {
	for i, v := range values {
		if !cells.IsStray(v) {
			continue
		}
		if count == 0 {
			first = i
		}
		count++
		values[i] = math.NaN()
	}
	return count, first
}

// settleStrays applies the setting "stray-cells" to the rows of one group in a column.
func (r *record) settleStrays(c *cells.Column, group string, place func(row int) int) error {
	if c.Strays.Place == 0 {
		return nil
	}
	count, first := blankStrays(c.Values)
	if count == 0 {
		return nil
	}
	found := strayCells{subject: cells.Label(c.Channel), count: count, line: place(first)}
	if found.line == c.Strays.Place {
		found.remark = c.Strays.Remark
	}
	return found.settle(r.opt, group, c.Index)
}

// strayCells describes the stray cells of one series.
type strayCells struct {
	subject string // what a message calls the series
	count   int
	line    int    // of the first
	remark  string // about the first; may be empty
}

// settle returns the error of the series or, if stray cells count as missing, reports a note.
func (s strayCells) settle(opt recording.Options, group string, channel int) error {
	found := plain.Noun(s.count, "cell that is not a number,", "cells that are not numbers, the first")
	remark := ""
	if s.remark != "" {
		remark = " (" + s.remark + ")"
	}
	if opt.Reading.StrayCells != "missing" {
		return problem.Errorf(recording.Corrupt, "%s has %s in line %d%s; {stray-cells missing} reads such cells as missing samples",
			s.subject, found, s.line, remark)
	}
	problem.Notef(opt, group, channel, "%s has %s in line %d%s; such cells are read as missing samples", s.subject, found, s.line, remark)
	return nil
}
