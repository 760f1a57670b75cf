package bananatree

// A Shape measures one tree. It counts every banana, the root banana and those
// of hooks included. A series of fewer than two items has the zero Shape.
type Shape struct {
	Bananas     int
	LeafBananas int // those whose trails are both empty

	MaxDepth      int // the root banana has depth 0
	MeanLeafDepth float64

	// The length of a trail is the number of maxima strictly inside it.
	MeanInTrail, MeanMidTrail       float64
	LongestInTrail, LongestMidTrail int
}

// Shape measures both trees. It takes constant time until the series is first
// updated, and linear time after that.
func (s *Series) Shape() (up, down Shape) {
	if s.Len() < 2 {
		return up, down
	}
	if s.live == nil {
		return s.fresh.shapes[upward], s.fresh.shapes[downward]
	}
	return s.Up().measure(), s.Down().measure()
}

// measure walks the tree for its shape.
func (t Tree) measure() Shape {
	s := t.series
	length := func(p place) (n int32) {
		for ; p.exists(); p.max = s.links(p.max).down[onTrail] {
			n++
		}
		return n
	}
	var sums shapeSums
	bananas := 0
	for p := range t.places {
		bananas++
		in, mid := length(p.top(s, InTrail)), length(p.top(s, MidTrail))
		sums.addTrails(in, mid)
		if in+mid == 0 {
			sums.leaves++
			sums.leafDepths += int64(p.depth)
			sums.maxDepth = max(sums.maxDepth, p.depth)
		}
	}
	return sums.shape(bananas)
}

// shapeSums gathers a Shape banana by banana. The assembly takes the first four
// fields in pairs.
type shapeSums struct {
	mid, leafDepths       int64
	longestIn, longestMid int32
	leaves, maxDepth      int32
}

func (m *shapeSums) addTrails(in, mid int32) {
	m.mid += int64(mid)
	m.longestIn, m.longestMid = max(m.longestIn, in), max(m.longestMid, mid)
}

func (m *shapeSums) shape(bananas int) Shape {
	in := int64(bananas-1) - m.mid // all but the root banana are on a trail
	return Shape{
		Bananas:         bananas,
		LeafBananas:     int(m.leaves),
		MaxDepth:        int(m.maxDepth),
		MeanLeafDepth:   float64(m.leafDepths) / float64(m.leaves),
		MeanInTrail:     float64(in) / float64(bananas),
		MeanMidTrail:    float64(m.mid) / float64(bananas),
		LongestInTrail:  int(m.longestIn),
		LongestMidTrail: int(m.longestMid),
	}
}
