package worker

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/pairing"
	"github.com/banana-tda/banana/preprocess"
)

// pairColumns has four columns of pairs.parquet: the positions of the births, of the deaths
// and of the parents' births, and the depths. The client looks up the values itself, which
// is quicker than sending them.
type pairColumns [4][]int32

// A pairList is the rows [start, end) of a [pairColumns]. Each series has two lists. The first
// has the essential pair and then the ordinary pairs, and the second has the relative pairs.
type pairList struct{ start, end int }

// makeLists returns two empty lists for each series, with room for all their pairs. A list has
// at most one pair for each minimum or each maximum, which are at most every other sample.
func (c *pairColumns) makeLists(series [][]float64) [][2]pairList {
	lists := make([][2]pairList, len(series))
	start := 0
	for i, values := range series {
		middle := start + (len(values)+1)/2
		lists[i] = [2]pairList{{start, start}, {middle, middle}}
		start += len(values)
	}
	for i := range c {
		c[i] = slices.Grow(c[i][:0], start)[:start]
	}
	return lists
}

// add appends a pair to a list.
func (c *pairColumns) add(list *pairList, birth, death, parent, depth int32) {
	row := list.end
	list.end++
	c[0][row] = birth
	c[1][row] = death
	c[2][row] = parent
	c[3][row] = depth
}

// reply returns the length of each list, and then the columns. All numbers are int32.
func (c *pairColumns) reply(lists [][2]pairList) reply {
	lengths := make([]int32, 0, 2*len(lists))
	for _, both := range lists {
		for _, list := range both {
			lengths = append(lengths, int32(list.end-list.start))
		}
	}
	data := [][]int32{lengths}
	for _, column := range c {
		for _, both := range lists {
			for _, list := range both {
				data = append(data, column[list.start:list.end])
			}
		}
	}
	return replyWith(data...)
}

type pairOptions struct {
	preprocess.Options
	MinPersistence float64 // A pair must exceed it.
}

// findPairs returns the pairs of each series.
func (w *worker) findPairs(ctx context.Context, r request, o pairOptions) (reply, error) {
	if w.pairers == nil {
		w.pairers = make([]pairing.Pairer, runtime.GOMAXPROCS(0))
	}
	lists := w.pairs.makeLists(r.series)
	err := w.forEach(ctx, len(w.pairers), len(r.series), func(processor, i int) error {
		pairer := &w.pairers[processor]
		channel := preprocess.Channel{Length: len(r.series[i]), Samples: &preprocess.Samples{Float64: r.series[i]}, SkipGap: true}
		hasIdleProcessor := len(r.series) < len(w.pairers)
		if hasIdleProcessor {
			channel.Borrow = func() (giveBack func()) { return func() {} }
		}
		if err := pairer.Reset(channel, o.Options); err != nil {
			return err
		}
		if _, err := pairer.Sweep(ctx, pairing.Options{Keep: true}); err != nil {
			return err
		}
		var other sync.WaitGroup
		fillRelative := func() { w.pairs.fill(&lists[i][1], pairer, bananatree.Relative, o.MinPersistence) }
		if hasIdleProcessor && pairer.Survey.CriticalItems >= minItemsToShare {
			other.Go(fillRelative)
		} else {
			fillRelative()
		}
		w.pairs.fill(&lists[i][0], pairer, bananatree.Essential, o.MinPersistence)
		w.pairs.fill(&lists[i][0], pairer, bananatree.Ordinary, o.MinPersistence)
		other.Wait()
		return nil
	})
	return w.pairs.reply(lists), err
}

// minItemsToShare is enough critical items to be worth waking a goroutine for.
const minItemsToShare = 1 << 14

// fill appends the pairs of one kind to a list, if their persistence is above a threshold.
func (c *pairColumns) fill(list *pairList, pairer *pairing.Pairer, kind bananatree.Kind, threshold float64) {
	own := *list // Two processors would slow each other down by writing to neighbouring lists.
	for p := range pairer.PairsOf(kind) {
		if math.Abs(p.Death-p.Birth) > threshold {
			c.add(&own, p.BirthIndex, p.DeathIndex, p.ParentIndex, p.Depth)
		}
	}
	*list = own
}

// diagram returns the pairs of a kept series, as [worker.findPairs] does. Its trees are
// up to date, so the pairs are read from them.
func (w *worker) diagram(s *bananatree.Series, _ request) (reply, error) {
	values := slices.Collect(s.Values())
	lists := w.pairs.makeLists([][]float64{values})
	for p := range s.Pairs() {
		if values[p.Birth] == values[p.Death] {
			continue
		}
		list := &lists[0][0]
		switch p.Kind {
		case bananatree.Essential:
			p.Parent = p.Birth
		case bananatree.Relative:
			list = &lists[0][1]
		}
		w.pairs.add(list, int32(p.Birth), int32(p.Death), int32(p.Parent), int32(p.Depth))
	}
	return w.pairs.reply(lists), nil
}
