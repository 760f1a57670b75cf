package diagram

import (
	"math"
	"sort"
	"sync"
)

// bottleneck returns the distance or, if that is above the limit, some number that is too.
//
// At a trial distance, only the points that are higher above the diagonal need a partner. If
// those of a can all have one, and those of b can, then one matching serves both (Mendelsohn
// and Dulmage). So each direction is settled alone.
func bottleneck(a, b *Diagram, limit float64) float64 {
	low := lonely(b, a, lonely(a, b, 0, limit), limit)
	m := matchings.Get().(*matching)
	defer matchings.Put(m)
	return m.leastDistance(b, a, m.leastDistance(a, b, low, limit), limit)
}

// lonely raises a lower bound to the farthest that a point of a is from both b and the diagonal.
func lonely(a, b *Diagram, low, limit float64) float64 {
	var room [1]match
	for _, p := range a.points {
		far := p.height()
		if far <= low || low > limit {
			break
		}
		for _, m := range b.indexed().nearest(p, far, room[:]) {
			far = m.cost
		}
		low = max(low, far)
	}
	return low
}

// A matching gives the high points of one diagram partners in another, within a distance.
type matching struct {
	seekers []point // the points that need a partner
	lacking []int   // how many copies of each have none
	reach   float64 // the number just above the distance

	all    *index    // of the other diagram
	takers [][]share // of each of its points
	taken  []int     // the places at which takers may be any
	free   index     // its points that have copies left

	// In one round, each point is passed through once at most.
	unseen  index
	visited []bool
}

// A share is some copies of a point, which a seeker has.
type share struct{ seeker, copies int }

var matchings = sync.Pool{New: func() any { return new(matching) }}

// leastDistance returns the least distance, from low up, at which the high points of a have partners in b.
func (m *matching) leastDistance(a, b *Diagram, low, limit float64) float64 {
	if len(a.points) == 0 {
		return low
	}
	// Both bounds are always distances that occur, so they meet exactly.
	for high, trial := a.points[0].height(), low; low < high && low <= limit; {
		count := sort.Search(len(a.points), func(i int) bool { return a.points[i].height() <= trial })
		if m.complete(a.points[:count], b.indexed(), trial) {
			if high = m.longest(); count < len(a.points) {
				high = max(high, a.points[count].height())
			}
		} else {
			low = m.nextChance()
		}
		if trial = min(1.25*low, low+float64((high-low)/2)); trial >= high {
			trial = low
		}
	}
	return low
}

// complete reports whether all seekers can have partners.
func (m *matching) complete(seekers []point, all *index, distance float64) bool {
	for _, place := range m.taken {
		m.takers[place] = m.takers[place][:0]
	}
	if more := len(all.points) - len(m.takers); more > 0 {
		m.takers = append(m.takers, make([][]share, more)...)
	}
	m.seekers, m.all, m.reach, m.lacking, m.taken = seekers, all, math.Nextafter(distance, math.Inf(1)), m.lacking[:0], m.taken[:0]
	m.free.copyOf(all)
	done, progress := true, true
	for i, p := range seekers {
		m.lacking = append(m.lacking, p.count-m.takeFree(i, p.count))
		done = done && m.lacking[i] == 0
	}
	for !done && progress {
		m.unseen.copyOf(all)
		m.visited, done, progress = append(m.visited[:0], make([]bool, len(seekers))...), true, false
		for i, copies := range m.lacking {
			if copies > 0 && !m.visited[i] {
				m.lacking[i] -= m.seek(i, copies)
			}
			done, progress = done && m.lacking[i] == 0, progress || m.lacking[i] < copies
		}
	}
	return done
}

// takeFree gives a seeker up to so many partners that nobody has, and returns how many.
func (m *matching) takeFree(seeker, wanted int) (got int) {
	var room [1]match
	for got < wanted && len(m.free.nearest(m.seekers[seeker], m.reach, room[:])) > 0 {
		place := room[0].place
		left := m.all.points[place].count
		for _, s := range m.takers[place] {
			left -= s.copies
		}
		copies := min(left, wanted-got)
		if m.takers[place], m.taken = append(m.takers[place], share{seeker, copies}), append(m.taken, place); copies == left {
			m.free.remove(place)
		}
		got += copies
	}
	return got
}

// seek is takeFree, but also takes partners from seekers that can find others.
func (m *matching) seek(seeker, wanted int) (got int) {
	m.visited[seeker] = true
	var room [1]match
	for got = m.takeFree(seeker, wanted); got < wanted && len(m.unseen.nearest(m.seekers[seeker], m.reach, room[:])) > 0; {
		place, before := room[0].place, got
		m.unseen.remove(place)
		kept := m.takers[place][:0]
		for _, s := range m.takers[place] {
			if got < wanted && !m.visited[s.seeker] {
				moved := m.seek(s.seeker, min(s.copies, wanted-got))
				s.copies, got = s.copies-moved, got+moved
			}
			if s.copies > 0 {
				kept = append(kept, s)
			}
		}
		if m.takers[place] = kept; got > before {
			m.takers[place] = append(kept, share{seeker, got - before})
		}
	}
	return got
}

// longest returns the greatest distance between partners.
func (m *matching) longest() (distance float64) {
	for _, place := range m.taken {
		for _, s := range m.takers[place] {
			distance = max(distance, m.seekers[s.seeker].distance(m.all.points[place]))
		}
	}
	return distance
}

// nextChance returns the least distance at which a matching that is stuck could go on. The
// seekers of the last round are more than the points that they reach, so one of them has
// to reach another point, or the diagonal.
func (m *matching) nextChance() float64 {
	next := math.Inf(1)
	var room [1]match
	for i, p := range m.seekers {
		if m.visited[i] {
			next = min(next, p.height())
			for _, nearer := range m.unseen.nearest(p, next, room[:]) {
				next = nearer.cost
			}
		}
	}
	return next
}
