package diagram

import (
	"context"
	"math"
	"slices"
	"sync"
)

// A matching assigns partners to the points of one diagram, the sources, among the points of
// another diagram, the targets. Only the sources that are higher than the reach need partners.
// A point takes part as many times as its count says.
//
// The matching grows in phases. A phase first rates each target by how few steps lead from it to
// a spare target. It then looks for augmenting paths depth first, and always tries the best
// target next. A phase visits each point once, and k-d trees stand in for the edges.
type matching struct {
	reach float64 // the greatest distance between partners

	sources   *kdTree
	held      [][]int // for each source, the targets of which it holds copies, as of the last rating
	unmatched []int   // for each source, the number of its copies that still need a partner
	missing   int     // the sum of unmatched

	targets *kdTree
	shares  [][]share // for each target, the sources that hold its copies
	spare   []int     // for each target, the number of its copies that no source holds
	free    subset    // the targets that have spare copies

	// This is the state of a phase.
	unrated   subset // the sources that the rating has not reached
	queue     []int  // the targets that the rating has reached
	unvisited subset // the targets in use that no path has tried; their levels are their ratings
	visited   []bool // for each source, whether a path has tried it

	// These are buffers of nextDistance.
	stuck   kdTree
	reliefs []relief
}

// A share is a number of copies of a target that are matched with one source.
type share struct{ source, copies int }

// matchings keeps the memory of matchings for later distances.
var matchings = sync.Pool{New: func() any { return new(matching) }}

// emptied returns n empty slices, in the memory of lists and of its elements.
func emptied[T any](lists [][]T, n int) [][]T {
	lists = slices.Grow(lists[:0], n)[:n]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// reset empties the matching, and gives it new points.
func (m *matching) reset(sources, targets *kdTree) {
	m.sources, m.targets = sources, targets
	m.unmatched = zeroed(m.unmatched, len(sources.points))
	m.spare = zeroed(m.spare, len(targets.points))
	m.shares = emptied(m.shares, len(targets.points))
}

func (m *matching) needsPartner(p point) bool { return p.height() > m.reach }

// setReach starts a new trial. It keeps the partners that are still needed and within reach.
func (m *matching) setReach(reach float64) {
	m.reach = reach
	for source, p := range m.sources.points {
		m.unmatched[source] = 0
		if m.needsPartner(p) {
			m.unmatched[source] = p.count
		}
	}
	m.free.reset(m.targets)
	for target, q := range m.targets.points {
		m.spare[target] = q.count
		kept := m.shares[target][:0]
		for _, s := range m.shares[target] {
			if p := m.sources.points[s.source]; m.needsPartner(p) && p.distance(q) <= reach {
				kept = append(kept, s)
				m.unmatched[s.source] -= s.copies
				m.spare[target] -= s.copies
			}
		}
		m.shares[target] = kept
		if m.spare[target] > 0 {
			m.free.add(target, 1)
		}
	}
}

// maximize gives partners to as many copies of the sources as possible.
func (m *matching) maximize(ctx context.Context) {
	m.visited = zeroed(m.visited, len(m.unmatched))
	m.missing = 0
	for source, wanted := range m.unmatched {
		if wanted > 0 && ctx.Err() == nil {
			m.unmatched[source] -= m.takeFree(source, wanted)
		}
		m.missing += m.unmatched[source]
	}
	for before := math.MaxInt; 0 < m.missing && m.missing < before; {
		before = m.missing
		m.rateTargets(ctx)
		clear(m.visited)
		for source, wanted := range m.unmatched {
			if wanted > 0 && !m.visited[source] {
				got := m.augment(ctx, source, wanted)
				m.unmatched[source] -= got
				m.missing -= got
			}
		}
	}
}

// takeFree gives a source up to the wanted number of spare copies, and returns how many it got.
func (m *matching) takeFree(source, wanted int) (got int) {
	for got < wanted {
		target := m.free.near(m.sources.points[source], m.reach)
		if target == none {
			break
		}
		copies := min(m.spare[target], wanted-got)
		m.shares[target] = append(m.shares[target], share{source, copies})
		m.spare[target] -= copies
		if m.spare[target] == 0 {
			m.free.remove(target)
		}
		got += copies
	}
	return got
}

// A target has the best rating if its holder can move to a spare target, and each further step
// costs 1. A target from which no path leads to a spare target has the worst rating.
const (
	bestRating  = math.MaxInt32
	worstRating = 1
)

// rateTargets puts the targets that are in use in m.unvisited, with their ratings. It searches
// breadth first, backwards from the spare targets.
func (m *matching) rateTargets(ctx context.Context) {
	m.held = emptied(m.held, len(m.sources.points))
	m.unvisited.reset(m.targets)
	for target, shares := range m.shares {
		for _, s := range shares {
			m.held[s.source] = append(m.held[s.source], target)
			m.unvisited.add(target, worstRating)
		}
	}
	m.queue = m.queue[:0]
	m.unrated.reset(m.sources)
	for source, targets := range m.held {
		switch {
		case isCancelled(ctx, source):
			return
		case len(targets) == 0:
		case m.free.near(m.sources.points[source], m.reach) != none:
			m.rateHeld(source, bestRating)
		default:
			m.unrated.add(source, 1)
		}
	}
	for i := 0; i < len(m.queue) && !isCancelled(ctx, i); i++ {
		target := m.queue[i]
		rate := func(source int) { m.rateHeld(source, m.unvisited.level[target]-1) }
		m.unrated.takeAll(rootNode, m.targets.points[target], m.reach, rate)
	}
}

// rateHeld gives a rating to the targets that a source holds, unless they have a better one.
func (m *matching) rateHeld(source int, rating int32) {
	for _, target := range m.held[source] {
		if m.unvisited.level[target] == worstRating {
			m.unvisited.add(target, rating)
			m.queue = append(m.queue, target)
		}
	}
}

// augment is like takeFree, but also takes partners from other sources that can replace them.
func (m *matching) augment(ctx context.Context, source, wanted int) (got int) {
	m.visited[source] = true
	got = m.takeFree(source, wanted)
	for got < wanted && ctx.Err() == nil {
		target := m.unvisited.highest(rootNode, m.sources.points[source], m.reach, none)
		if target == none {
			break
		}
		m.unvisited.remove(target)
		if copies := m.release(ctx, target, wanted-got); copies > 0 {
			m.shares[target] = append(m.shares[target], share{source, copies})
			got += copies
		}
	}
	return got
}

// release moves the sources that hold copies of a target to other partners, until the wanted
// number of copies is free. It returns the number of copies that it has freed.
func (m *matching) release(ctx context.Context, target, wanted int) (freed int) {
	kept := m.shares[target][:0]
	for _, s := range m.shares[target] {
		if freed < wanted && !m.visited[s.source] {
			moved := m.augment(ctx, s.source, min(s.copies, wanted-freed))
			s.copies -= moved
			freed += moved
		}
		if s.copies > 0 {
			kept = append(kept, s)
		}
	}
	m.shares[target] = kept
	return freed
}

// cost returns the greatest distance from a source to its partner, or to the diagonal if the
// source needs no partner.
func (m *matching) cost() (distance float64) {
	for _, p := range m.sources.points {
		if !m.needsPartner(p) {
			distance = greater(distance, p.height())
		}
	}
	for target, shares := range m.shares {
		for _, s := range shares {
			distance = greater(distance, m.sources.points[s.source].distance(m.targets.points[target]))
		}
	}
	return distance
}
