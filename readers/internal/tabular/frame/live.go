package frame

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// Follow sends the rows of a table as they come, each as a batch of all its channels.
// The table first has only the first rows, and all scans them all, one at a time.
func Follow(ctx context.Context, first Table, opt recording.Options, send func([]recording.Series) error, all Scan) error {
	p, err := newPlan(first, opt)
	if err != nil {
		return err
	}
	wanted := make([]int, len(p.Columns))
	markers := make([]missing.Markers, len(p.Columns))
	for i, c := range p.Columns {
		wanted[i], markers[i] = i, p.markers.For(i, c.Name)
	}
	batch, ids, err := p.firstGroup(ctx, wanted)
	if err != nil {
		return err
	}
	picks, firstWord := p.picks(wanted, ids)
	row, order := &load{columns: slices.Clone(p.Columns), words: picks[firstWord:]}, orderWatch{plan: p, latest: map[string]float64{}}
	return all(ctx, picks, func(places []int) error {
		var group string
		if len(ids) > 0 {
			group = nameOf(row.wordsOf(ids), 0)
		}
		for i := range picks[:firstWord] {
			c, s := &picks[i], &batch[picks[i].Index]
			if row.columns[c.Index] = *c; c.Kind == Numbers {
				Blank(c.Values, markers[c.Index])
				s.Samples, s.Err = recording.Samples{Float64: c.Values, Gain: 1}, c.Err
			}
		}
		for i := range batch {
			batch[i].Group = group
		}
		order.see(group, row, places[0])
		return send(batch)
	})
}

// firstGroup returns the channels as the first rows show them, and the columns of ids.
func (p *plan) firstGroup(ctx context.Context, wanted []int) (series []recording.Series, ids []int, err error) {
	l, err := p.load(ctx, wanted, slices.Concat(p.ids, p.suspects), p.Rows, nil)
	if err != nil {
		return nil, nil, err
	}
	if l.rows == 0 {
		return nil, nil, problem.Errorf(recording.Empty, "the table has no rows")
	}
	ids, t := p.ids, p.clock.read(l.columns)
	if len(p.suspects) > 0 {
		ids = p.detectIDs(l, t)
	}
	err = p.quiet().part(l, t, wanted, ids, func(batch []recording.Series) error {
		if series == nil {
			series = slices.Clone(batch[:len(wanted)])
		}
		return nil
	})
	const byChance = 16 // rows over which a signal may well rise
	for i := range series {
		s := &series[i]
		if least, most := stepRange(s.Samples.Float64); s.Aside == Rising && s.Length < byChance && most > 1.25*least {
			s.Aside = ""
		}
		s.Length, s.Memory, s.Samples = recording.Unknown, 0, recording.Samples{}
	}
	return series, ids, err
}

// An orderWatch warns of the first row that is earlier than the one before it.
type orderWatch struct {
	*plan
	latest map[string]float64 // by group
	warned bool
}

func (w *orderWatch) see(group string, row *load, place int) {
	if w.warned || len(w.clock.parts) == 0 || w.clock.guessed || w.opt.Reading.Time == noneWord {
		return
	}
	t := w.clock.read(row.columns)
	if t.timeOfDay || t.doubt != stamp.Certain || math.IsNaN(t.times[0]) {
		return
	}
	if latest, seen := w.latest[group]; seen && t.times[0] < latest {
		bulk.Warnf(w.opt, "the time steps back in %s %d; rows are taken in the order in which they come", w.Place, place)
		w.warned = true
	}
	w.latest[group] = t.times[0]
}
