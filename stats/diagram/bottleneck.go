package diagram

import (
	"math"
	"sort"
	"sync"
)

// bottleneck returns the bottleneck distance, with the limit of [Metric.upTo].
//
// At a trial distance, only the points that are farther than that from the diagonal need a
// partner. If all such points of a can have a partner in b, and all such points of b can have a
// partner in a, then one matching serves both (Mendelsohn and Dulmage). So each direction is
// solved alone.
func bottleneck(a, b *Diagram, limit float64) float64 {
	low := hausdorffBound(a, b, 0, limit)
	low = hausdorffBound(b, a, low, limit)
	m := matchings.Get().(*matching)
	defer matchings.Put(m)
	low = m.minDistance(a, b, low, limit)
	return m.minDistance(b, a, low, limit)
}

// hausdorffBound raises the lower bound low to the largest distance from a point of a to
// whatever is nearest to it, a point of b or the diagonal.
func hausdorffBound(a, b *Diagram, low, limit float64) float64 {
	var buffer [1]match
	for _, p := range a.points {
		distance := p.height()
		if distance <= low || low > limit {
			break
		}
		for _, m := range b.indexed().nearest(p, distance, buffer[:]) {
			distance = m.cost
		}
		low = max(low, distance)
	}
	return low
}

// A matching assigns to the high points of one diagram, the sources, partners among the points
// of another diagram, the targets. A point takes part as many times as its count says.
type matching struct {
	sources   []point
	unmatched []int   // for each source, the number of its copies that have no partner
	reach     float64 // Partners are less than this far apart.

	targets *kdTree
	shares  [][]share // for each target, the sources that hold its copies
	used    []int     // the targets that may have shares
	free    kdTree    // the targets that have copies left

	// A round of searches for augmenting paths passes through each point at most once.
	unseen  kdTree // the targets that the round has not reached
	visited []bool // for each source, whether the round has reached it
}

// A share is a number of copies of a target that are matched with one source.
type share struct{ source, copies int }

// matchings keeps the memory of matchings for later distances.
var matchings = sync.Pool{New: func() any { return new(matching) }}

// maxGrowth limits a trial distance to this multiple of the lower bound, which is usually
// close to the answer.
const maxGrowth = 1.25

// minDistance returns the smallest distance, from low up, at which all points of a that are
// higher than that distance have partners in b.
func (m *matching) minDistance(a, b *Diagram, low, limit float64) float64 {
	if len(a.points) == 0 {
		return low
	}
	// Both bounds are always distances that occur, so they meet exactly.
	high := a.points[0].height()
	trial := low
	for low < high && low <= limit {
		count := sort.Search(len(a.points), func(i int) bool { return a.points[i].height() <= trial })
		if m.matchAll(a.points[:count], b.indexed(), trial) {
			high = m.longestEdge()
			if count < len(a.points) {
				high = max(high, a.points[count].height())
			}
		} else {
			low = m.nextDistance()
		}
		trial = min(maxGrowth*low, low+float64((high-low)/2))
		if trial >= high {
			trial = low
		}
	}
	return low
}

// reset empties the matching, and prepares it for new points and a new distance.
func (m *matching) reset(sources []point, targets *kdTree, distance float64) {
	for _, target := range m.used {
		m.shares[target] = m.shares[target][:0]
	}
	if more := len(targets.points) - len(m.shares); more > 0 {
		m.shares = append(m.shares, make([][]share, more)...)
	}
	m.sources = sources
	m.unmatched = m.unmatched[:0]
	m.reach = math.Nextafter(distance, math.Inf(1))
	m.targets = targets
	m.used = m.used[:0]
	m.free.copyFrom(targets)
}

// matchAll reports whether all sources can have partners within the distance.
func (m *matching) matchAll(sources []point, targets *kdTree, distance float64) bool {
	m.reset(sources, targets, distance)
	missing := 0
	for source, p := range sources {
		copies := p.count - m.takeFree(source, p.count)
		m.unmatched = append(m.unmatched, copies)
		missing += copies
	}
	for missing > 0 {
		gained := m.augmentAll()
		if gained == 0 {
			return false
		}
		missing -= gained
	}
	return true
}

// augmentAll runs one round of searches, and returns the number of copies that gained a partner.
func (m *matching) augmentAll() (gained int) {
	m.unseen.copyFrom(m.targets)
	m.visited = append(m.visited[:0], make([]bool, len(m.sources))...)
	for source, copies := range m.unmatched {
		if copies > 0 && !m.visited[source] {
			got := m.augment(source, copies)
			m.unmatched[source] -= got
			gained += got
		}
	}
	return gained
}

// takeFree gives a source up to the wanted number of free partners, and returns how many it got.
func (m *matching) takeFree(source, wanted int) (got int) {
	var buffer [1]match
	for got < wanted {
		found := m.free.nearest(m.sources[source], m.reach, buffer[:])
		if len(found) == 0 {
			break
		}
		target := found[0].index
		left := m.targets.points[target].count
		for _, s := range m.shares[target] {
			left -= s.copies
		}
		copies := min(left, wanted-got)
		m.shares[target] = append(m.shares[target], share{source, copies})
		m.used = append(m.used, target)
		if copies == left {
			m.free.remove(target)
		}
		got += copies
	}
	return got
}

// augment is like takeFree, but also takes partners from other sources that can replace them.
func (m *matching) augment(source, wanted int) (got int) {
	m.visited[source] = true
	got = m.takeFree(source, wanted)
	var buffer [1]match
	for got < wanted {
		found := m.unseen.nearest(m.sources[source], m.reach, buffer[:])
		if len(found) == 0 {
			break
		}
		target := found[0].index
		m.unseen.remove(target)
		if copies := m.release(target, wanted-got); copies > 0 {
			m.shares[target] = append(m.shares[target], share{source, copies})
			got += copies
		}
	}
	return got
}

// release moves the sources that hold copies of a target to other partners, until the wanted
// number of copies is free. It returns the number of copies that it has freed.
func (m *matching) release(target, wanted int) (freed int) {
	kept := m.shares[target][:0]
	for _, s := range m.shares[target] {
		if freed < wanted && !m.visited[s.source] {
			moved := m.augment(s.source, min(s.copies, wanted-freed))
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

// longestEdge returns the greatest distance between partners.
func (m *matching) longestEdge() (distance float64) {
	for _, target := range m.used {
		for _, s := range m.shares[target] {
			distance = max(distance, m.sources[s.source].distance(m.targets.points[target]))
		}
	}
	return distance
}

// nextDistance returns the smallest distance at which a matching that has failed could grow.
// The sources that the last round visited outnumber the targets that they reach, so one of these
// sources has to reach another target or the diagonal.
func (m *matching) nextDistance() float64 {
	next := math.Inf(1)
	var buffer [1]match
	for source, p := range m.sources {
		if !m.visited[source] {
			continue
		}
		next = min(next, p.height())
		for _, nearer := range m.unseen.nearest(p, next, buffer[:]) {
			next = nearer.cost
		}
	}
	return next
}
