package detect

import (
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// This file says when the samples were taken, and which column tells what happened then.

// Scale returns the meaning of the times in the timing of a group, whose timeline is given. The
// unit is 0 if the samples are better timed by the rate, or cannot be timed at all.
func (l *Layout) Scale(t Timeline, timing Timing) (s stamp.Scale, f Findings) {
	isWanted := l.opt.Times || l.Clock.dated
	if !isWanted || !l.Clock.isTime() || l.opt.Reading.Time == noneWord || len(timing.Times) == 0 {
		return s, nil
	}
	t.Times = timing.Times
	p := pace{step: 1} // A single time shows no step, and a step of 1 suggests no unit.
	isPlainDate := l.Clock.basis == dates && t.doubt == stamp.Certain
	if len(t.Times) > 1 && !isPlainDate {
		p.step = typicalStep(t.Times)
	}
	unit, isGuess := l.unitOf(t, p)
	if isGuess && (l.opt.SampleRate > 0 || l.table.Rate > 0) {
		return s, nil
	}
	s = stamp.Scale{Unit: unit, Dated: l.countsFrom1970(unit) && t.doubt == stamp.Certain}
	isNamedDate := l.Clock.bySize && l.Clock.name != unrelatedName
	if isGuess && timing.Rate == 0 && !isNamedDate { // With a rate, the guess has had its warning.
		f.Warnf("%s has no unit, and the times of the samples assume that it counts %s", l.clockLabel(), unitNames[unit])
	}
	if l.opt.Times && t.doubt != stamp.Certain {
		f.Notef("the dates may have the day or the month first, so they give no timestamps")
	}
	return s, f
}

// countsFrom1970 reports whether the clock's times are dates, if they have the given unit. Plain
// numbers must have the size of a date in that very unit.
func (l *Layout) countsFrom1970(unit float64) bool {
	first := l.Clock.parts[0]
	column := &l.table.Columns[first.column]
	if column.Kind == cells.Numbers && first.field == asItIs {
		return l.Clock.dated && unitSince1970(column.Values) == unit
	}
	return l.Clock.dated
}

// RowTimes returns the times that the header gives to the samples in each row of a table. It
// returns the zero Times unless every column of samples is named by a time.
func RowTimes(columns []cells.Column, layout RowLayout, each bool) recording.Times {
	var steps []cells.Column
	for i, skipped := range layout.Skipped {
		if !skipped {
			steps = append(steps, columns[i])
		}
	}
	t := headerTimes(steps)
	if len(t.Times) < len(steps) || t.doubt != stamp.Certain || t.vague {
		return recording.Times{}
	}
	if t.timeOfDay {
		t.Times = pastMidnight(t.Times)
	}
	return stamp.Scale{Unit: 1, Dated: !t.timeOfDay}.Times(t.Times, each)
}

// withRuns returns the table with the column that the setting names set aside, and the index
// of that column. The index is None if the setting is empty.
func withRuns(t cells.Table, setting string) (cells.Table, int, error) {
	if setting == "" {
		return t, None, nil
	}
	runs, err := find(t.Columns, "events", setting)
	if err != nil {
		return t, None, err
	}
	t.Columns = slices.Clone(t.Columns)
	t.Columns[runs].Aside = cells.HoldsEvents
	return t, runs, nil
}
