package diagram

// A subset holds some of the points of a k-d tree whose weights are 0. Each member has a level
// above 0. A subset finds the members within some reach of a point, and leaves
// the tree unchanged.
type subset struct {
	tree     *kdTree
	level    []int32 // for each point, or 0 if the point is no member
	maxLevel []int32 // for each node
}

// reset makes s an empty subset of a tree.
func (s *subset) reset(tree *kdTree) {
	s.tree = tree
	s.level = zeroed(s.level, len(tree.points))
	s.maxLevel = zeroed(s.maxLevel, len(tree.minima))
}

// add makes point i a member with the given level.
func (s *subset) add(i int, level int32) {
	s.level[i] = level
	for node := s.tree.firstLeaf + i/leafSize; node >= rootNode && s.maxLevel[node] < level; node /= 2 {
		s.maxLevel[node] = level
	}
}

// remove takes point i out of the subset.
func (s *subset) remove(i int) {
	s.level[i] = 0
	node := s.tree.firstLeaf + i/leafSize
	from, to := s.tree.leafRange(node)
	var level int32
	for _, other := range s.level[from:to] {
		level = max(level, other)
	}
	for ; node >= rootNode && s.maxLevel[node] != level; node /= 2 {
		s.maxLevel[node] = level
		level = max(level, s.maxLevel[node^1]) // Node node^1 is the sibling.
	}
}

// mayReach reports whether a member below a node may be within reach of p and exceed a level.
func (s *subset) mayReach(node int, p point, reach float64, level int32) bool {
	return s.maxLevel[node] > level && s.tree.minima[node].bound(p) <= reach
}

// near returns the index of a member within reach of p, or none. It prefers near members, but
// does not always return the nearest.
func (s *subset) near(p point, reach float64) int {
	if !s.mayReach(rootNode, p, reach, 0) {
		return none
	}
	return s.nearBelow(rootNode, p, reach)
}

func (s *subset) nearBelow(node int, p point, reach float64) int {
	found := none
	if node >= s.tree.firstLeaf {
		from, to := s.tree.leafRange(node)
		for i := from; i < to; i++ {
			if distance := p.distance(s.tree.points[i]); s.level[i] > 0 && distance <= reach {
				found, reach = i, distance
			}
		}
		return found
	}
	first := 2 * node
	if s.tree.minima[first+1].bound(p) < s.tree.minima[first].bound(p) {
		first++
	}
	if s.mayReach(first, p, reach, 0) {
		found = s.nearBelow(first, p, reach)
	}
	if found == none && s.mayReach(first^1, p, reach, 0) {
		found = s.nearBelow(first^1, p, reach)
	}
	return found
}

// highest returns the index of the member with the highest level among those below a node that
// are within reach of p. It returns best, which is a member or none, if none is higher than that.
func (s *subset) highest(node int, p point, reach float64, best int) int {
	var level int32
	if best != none {
		level = s.level[best]
	}
	if !s.mayReach(node, p, reach, level) {
		return best
	}
	if node >= s.tree.firstLeaf {
		from, to := s.tree.leafRange(node)
		for i := from; i < to; i++ {
			if s.level[i] > level && p.distance(s.tree.points[i]) <= reach {
				best, level = i, s.level[i]
			}
		}
		return best
	}
	first := 2 * node
	if s.maxLevel[first+1] > s.maxLevel[first] {
		first++
	}
	best = s.highest(first, p, reach, best)
	return s.highest(first^1, p, reach, best)
}

// takeAll removes the members below a node that are within reach of p, and calls take for each.
func (s *subset) takeAll(node int, p point, reach float64, take func(i int)) {
	if !s.mayReach(node, p, reach, 0) {
		return
	}
	if node < s.tree.firstLeaf {
		s.takeAll(2*node, p, reach, take)
		s.takeAll(2*node+1, p, reach, take)
		return
	}
	from, to := s.tree.leafRange(node)
	for i := from; i < to; i++ {
		if s.level[i] > 0 && p.distance(s.tree.points[i]) <= reach {
			s.remove(i)
			take(i)
		}
	}
}
