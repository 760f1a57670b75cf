package worker

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/pairing"
	"github.com/banana-tda/banana/preprocess"
)

// A pair is a row of pairs.parquet. The client has the values, so birth, death and parent
// are only the positions of their samples.
type pair struct{ birth, death, parent, depth int32 }

// findPairs returns the pairs of the data: the essential pair, the ordinary pairs and the
// relative pairs. The result is the number of ordinary pairs.
//
// The first number is the seed, the other is 1 if ties go by position, and the value is
// the persistence that a pair must exceed.
func (w *worker) findPairs(ctx context.Context, r request) (reply, error) {
	samples := &preprocess.Samples{Float64: r.data}
	channel := preprocess.Channel{Length: samples.Len(), Samples: samples, SkipGap: true, Borrow: alwaysIdle}
	ties := preprocess.Options{Seed: uint64(r.first), ByPosition: r.other != 0}
	if err := w.pairer.Reset(channel, ties); err != nil {
		return reply{}, err
	}
	if _, err := w.pairer.Sweep(ctx, pairing.Options{Keep: true}); err != nil {
		return reply{}, err
	}
	pairs := slices.Grow(w.pairs[:0], w.pairer.Survey.CriticalItems)
	ordinary := 0
	for p := range w.pairer.Pairs() {
		if math.Abs(p.Death-p.Birth) <= r.value {
			continue
		}
		pairs = append(pairs, pair{p.BirthIndex, p.DeathIndex, p.ParentIndex, p.Depth})
		if p.Kind == bananatree.Ordinary {
			ordinary++
		}
	}
	w.pairs = pairs
	return reply{ordinary, bytesOf(pairs)}, nil
}

// alwaysIdle lends a processor whenever it is asked, since a worker serves one call at a time.
func alwaysIdle() (giveBack func()) { return func() {} }

// diagram returns the pairs of a kept series, as [worker.findPairs] does. Its trees are
// up to date, so the pairs are read from them.
func (w *worker) diagram(s *bananatree.Series, _ request) (reply, error) {
	values := slices.Collect(s.Values())
	w.pairs = w.pairs[:0]
	ordinary := 0
	for p := range s.Pairs() {
		if values[p.Birth] == values[p.Death] {
			continue
		}
		switch p.Kind {
		case bananatree.Essential:
			p.Parent = p.Birth
		case bananatree.Ordinary:
			ordinary++
		}
		w.pairs = append(w.pairs, pair{int32(p.Birth), int32(p.Death), int32(p.Parent), int32(p.Depth)})
	}
	return reply{ordinary, bytesOf(w.pairs)}, nil
}
