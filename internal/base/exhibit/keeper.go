package exhibit

import (
	"maps"
	"math"
	"slices"
	"sync"
)

// A Keeper holds the exhibits of the best series so far. The zero Keeper is ready for
// use. It is safe for concurrent use.
type Keeper struct {
	mu      sync.Mutex
	leaders map[string][ruleCount]*Exhibit // by dataset, then by rule
}

// A Pick is an exhibit together with the rules under which it is the leader.
type Pick struct {
	*Exhibit
	Rules []Rule
}

// Offer keeps e if it becomes the leader under any rule, and then returns e in the form
// that [Keeper.Decode] reads. Otherwise it returns nil.
func (k *Keeper) Offer(e *Exhibit) []byte {
	if !k.add(e) {
		return nil
	}
	return encode([]Pick{{Exhibit: e}})
}

// Wants reports whether a series would become a leader, and so is worth capturing.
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

// add makes e the leader under each rule that prefers it, and reports whether any does.
func (k *Keeper) add(e *Exhibit) (kept bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	leaders := k.leaders[e.Dataset]
	for r, leader := range leaders {
		if Rule(r).replaces(e.Entry, leader) {
			leaders[r] = e
			kept = true
		}
	}
	if k.leaders == nil {
		k.leaders = make(map[string][ruleCount]*Exhibit)
	}
	k.leaders[e.Dataset] = leaders
	return kept
}

// Picks returns the leaders, ordered by dataset and then by rule. A series that leads
// under several rules appears once.
func (k *Keeper) Picks() []Pick {
	k.mu.Lock()
	defer k.mu.Unlock()
	var picks []Pick
	for _, dataset := range slices.Sorted(maps.Keys(k.leaders)) {
		for r, leader := range k.leaders[dataset] {
			if leader == nil {
				continue
			}
			i := slices.IndexFunc(picks, func(p Pick) bool { return p.Entry == leader.Entry })
			if i < 0 {
				i = len(picks)
				picks = append(picks, Pick{Exhibit: leader})
			}
			picks[i].Rules = append(picks[i].Rules, Rule(r))
		}
	}
	return picks
}
