package bananatree

// A Shape measures one tree. It counts every banana, including the root banana and the
// bananas of hooks. A series of fewer than two items has the zero Shape.
type Shape struct {
	Bananas     int
	LeafBananas int // the number of bananas whose trails are both empty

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
	if s.editable == nil {
		return s.compact.shapes[upward], s.compact.shapes[downward]
	}
	return s.Up().measure(), s.Down().measure()
}

// measure walks the tree and returns its shape.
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

// shapeSums accumulates a Shape, one banana at a time. The assembly accesses the first
// four fields two at a time, so their order must not change.
type shapeSums struct {
	mid, leafDepths       int64 // the sums of the mid-trails' lengths and of the leaves' depths
	longestIn, longestMid int32
	leaves, maxDepth      int32
}

// addTrails counts a banana whose trails have the given lengths.
func (m *shapeSums) addTrails(in, mid int32) {
	m.mid += int64(mid)
	m.longestIn, m.longestMid = max(m.longestIn, in), max(m.longestMid, mid)
}

func (m *shapeSums) shape(bananas int) Shape {
	in := int64(bananas-1) - m.mid // every banana except the root banana is on a trail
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
