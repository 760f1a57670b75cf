package exhibit

import (
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

// A Keeper holds the exhibits of the best series so far. The zero Keeper is
// ready for use, by any number of goroutines.
type Keeper struct {
	mu      sync.Mutex
	leaders map[string][rules]*Exhibit // by dataset
}

// A Pick is an exhibit with the rules that it won.
type Pick struct {
	*Exhibit
	Rules []Rule
}

// Offer considers the series of row, whose tree was built from items.Keys, and
// reports whether it took the lead under a rule. It keeps none of its arguments.
func (k *Keeper) Offer(row *stats.Series, samples *recording.Samples, items *preprocess.Series, tree *bananatree.Series) bool {
	entry := EntryOf(row)
	if math.IsNaN(entry.DepthRatio) || !k.wants(entry) {
		return false
	}
	return k.add(capture(entry, samples, items, tree))
}

func (k *Keeper) wants(e Entry) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	for r, leader := range k.leaders[e.Dataset] {
		if leader == nil || Rule(r).prefers(e, leader.Entry) {
			return true
		}
	}
	return false
}

func (k *Keeper) add(e *Exhibit) (kept bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	leaders := k.leaders[e.Dataset]
	for r, leader := range leaders {
		if leader == nil || Rule(r).prefers(e.Entry, leader.Entry) {
			leaders[r], kept = e, true
		}
	}
	if k.leaders == nil {
		k.leaders = make(map[string][rules]*Exhibit)
	}
	k.leaders[e.Dataset] = leaders
	return kept
}

// Picks returns the leading series, each once, by dataset and then by rule.
func (k *Keeper) Picks() []Pick {
	k.mu.Lock()
	defer k.mu.Unlock()
	var picks []Pick
	for _, dataset := range slices.Sorted(maps.Keys(k.leaders)) {
		for r, leader := range k.leaders[dataset] {
			i := slices.IndexFunc(picks, func(p Pick) bool { return p.Entry == leader.Entry })
			if i < 0 {
				i, picks = len(picks), append(picks, Pick{Exhibit: leader})
			}
			picks[i].Rules = append(picks[i].Rules, Rule(r))
		}
	}
	return picks
}
