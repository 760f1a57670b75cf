package exhibit

import (
	"maps"
	"math"
	"slices"
	"sync"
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

// Offer considers a series. If it takes the lead under a rule, Offer returns its
// exhibit for [Keeper.Decode].
func (k *Keeper) Offer(e *Exhibit) []byte {
	if !k.add(e) {
		return nil
	}
	return encode([]Pick{{Exhibit: e}})
}

// Has reports whether any series of a dataset is kept.
func (k *Keeper) Has(dataset string) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.leaders[dataset][Deepest] != nil
}

// Wants reports whether a series would take the lead, and so is worth capturing.
func (k *Keeper) Wants(e Entry) bool {
	if math.IsNaN(e.DepthRatio) {
		return false
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	for r, leader := range k.leaders[e.Dataset] {
		if Rule(r).replaces(e, leader) {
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
		if Rule(r).replaces(e.Entry, leader) {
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
