package detect

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
)

// A split measures how the time runs when some ids separate the rows.
type split struct {
	ids     []int // indices into Keys.IDs
	verdict verdict

	groups    int
	within    trend // from one row of a group to the group's next row
	across    trend // from one row of the file to the next, where the group changes
	evenJoins int   // steps across groups that equal the previous step within a group
	evenSteps int   // steps within groups that equal the previous such step

	numbering cells.Numbering
	rowGroups []int32      // of the latest block
	states    []groupState // by group
	lastGroup int32
	lastTime  float64
	lastStep  float64
}

type groupState struct {
	rows   int
	latest float64 // the time of the latest row
}

// add takes the next rows into account. It passes over rows without a time.
func (s *split) add(keys Keys) {
	ids := make([]cells.Column, len(s.ids))
	for i, id := range s.ids {
		ids[i] = keys.IDs[id]
	}
	s.rowGroups = s.numbering.AppendGroups(s.rowGroups[:0], ids)
	for row, group := range s.rowGroups {
		time := keys.Times[row]
		if math.IsNaN(time) {
			continue
		}
		for len(s.states) <= int(group) {
			s.states = append(s.states, groupState{})
		}
		if s.groups > 0 && group != s.lastGroup {
			s.across.add(time - s.lastTime)
			s.evenJoins += numeric.Bit(areEqualSteps(time-s.lastTime, s.lastStep))
		}
		state := &s.states[group]
		if state.rows == 0 {
			s.groups++
		} else {
			step := time - state.latest
			s.within.add(step)
			s.evenSteps += numeric.Bit(areEqualSteps(step, s.lastStep))
			s.lastStep = step
		}
		state.rows++
		state.latest = time
		s.lastGroup, s.lastTime = group, time
	}
}

// hasSeries reports whether there are several groups, of at least two rows on average.
func (s *split) hasSeries() bool { return s.groups > 1 && s.within.steps() >= s.groups }

// faults returns the share of the steps within groups that stand still or turn round.
func (s *split) faults() float64 {
	return 1 - float64(s.within.along())/float64(max(s.within.steps(), 1))
}

// stepsBack counts the changes of group at which the time turns round.
func (s *split) stepsBack() int {
	if s.within.ups >= s.within.downs {
		return s.across.downs
	}
	return s.across.ups
}

// isStacked reports whether each group is one stretch of rows, and the time goes back
// between some of them.
func (s *split) isStacked() bool { return s.across.steps() < s.groups && s.stepsBack() > 0 }

// areLaps reports whether the groups are stretches of one recording: each group is one stretch
// of rows, and the time mostly keeps its pace from one group to the next.
func (s *split) areLaps() bool {
	joins := s.across.steps()
	return joins < s.groups && s.stepsBack() == 0 && 2*s.evenJoins >= joins
}

// explainsRestarts reports whether the time often restarts or repeats where the group
// changes, and runs one way within the groups.
func (s *split) explainsRestarts() bool {
	const minRestarts = 0.25 // of the changes of group
	restarts := s.stepsBack() + s.across.ties
	if restarts == 0 || float64(restarts) < minRestarts*float64(s.across.steps()) {
		return false
	}
	if s.isStacked() { // A coarse time may stand still here.
		return s.within.runsOneWay() && s.within.along() >= s.groups
	}
	return s.faults() <= maxFaults
}

// countsUp reports whether every step within a group rises, for three rows on average.
func (s *split) countsUp() bool {
	return s.within.ups == s.within.steps() && s.within.steps() >= 2*s.groups
}

// isRegular reports whether the steps within the groups are mostly equal.
func (s *split) isRegular() bool {
	pairs := s.within.steps() - 1
	if pairs < minPatternRows {
		return pairs > 0 && s.evenSteps == pairs
	}
	return float64(s.evenSteps) >= minEvenShare*float64(pairs)
}

// isCycle reports whether the groups are short and equally long, as the years of a table of
// months are. The first and the last group may be incomplete.
func (s *split) isCycle() bool {
	const maxCycle = 60 // the minutes of an hour
	if len(s.states) < 3 {
		return false
	}
	inner := s.states[1 : len(s.states)-1]
	length := inner[0].rows
	differs := func(g groupState) bool { return g.rows != length }
	endsFit := max(s.states[0].rows, s.states[len(s.states)-1].rows) <= length
	return length <= maxCycle && endsFit && !slices.ContainsFunc(inner, differs)
}
