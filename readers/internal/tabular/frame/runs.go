package frame

import (
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// runsOf returns the runs of equal cells among the samples of a group. It returns nil if no
// runs are wanted.
func (r *reading) runsOf(g *group, timing detect.Timing) (runs []recording.Run) {
	if r.layout.Runs == detect.None {
		return nil
	}
	words := g.events
	words.Values = words.Values[timing.From:timing.To]
	arrange(words.Values, timing)
	isNumeric := r.table.Columns[r.layout.Runs].Kind == cells.Numbers
	for from, to := 0, 0; from < len(words.Values); from = to {
		for to < len(words.Values) && words.Values[to] == words.Values[from] {
			to++
		}
		// Among words, "none" or "NA" may well be a label.
		value := words.Word(from)
		if value == "" || (isNumeric && delimited.IsMissing([]byte(value))) {
			continue
		}
		runs = append(runs, recording.Run{From: int64(from), To: int64(to), Value: value})
	}
	return runs
}
