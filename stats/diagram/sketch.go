package diagram

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A sketch describes a diagram by a few vectors, from the shortest to the longest. The distance
// between the corresponding vectors of two sketches is a lower bound for the distance between
// their diagrams. Vectors are compared by their largest difference for the bottleneck distance,
// and by the sum of their differences for the other metrics.
type sketch struct {
	vectors  [][]float64
	rounding float64 // an upper bound for what rounding adds to a lower bound
}

// blockSize is the number of entries that vectorDistance handles at once. The length of each
// vector is a multiple of it.
const blockSize = 4

// vectorDistance returns the distance between two vectors of sketches for metric m. If that is
// above the limit, it may return any part of the distance that is above the limit too.
func (m Metric) vectorDistance(a, b []float64, limit float64) (distance float64) {
	if m == Bottleneck {
		return maxDifference(a, b, limit)
	}
	for k := 0; k+blockSize <= len(a) && distance <= limit; k += blockSize {
		x, y := a[k:k+blockSize], b[k:k+blockSize]
		distance += (math.Abs(x[0]-y[0]) + math.Abs(x[1]-y[1])) + (math.Abs(x[2]-y[2]) + math.Abs(x[3]-y[3]))
	}
	return distance
}

// maxDifference is vectorDistance for the bottleneck distance. Floats without a sign have the
// order of their bits, and the maximum of integers takes no branch.
func maxDifference(a, b []float64, limit float64) float64 {
	const signBit = 1 << 63
	var largest uint64
	b = b[:len(a)]
	for k, limitBits := 0, math.Float64bits(limit); k < len(a) && largest <= limitBits; k++ {
		largest = max(largest, math.Float64bits(a[k]-b[k])&^signBit)
	}
	return math.Float64frombits(largest)
}

// boxDistance is like vectorDistance, for a vector and the nearest point of a box. For the
// bottleneck distance it only tells whether the limit is exceeded, and returns 0 if not.
func (m Metric) boxDistance(vector, low, high []float64, limit float64) (distance float64) {
	low, high = low[:len(vector)], high[:len(vector)]
	if m == Bottleneck {
		for k, x := range vector {
			if low[k]-x > limit || x-high[k] > limit {
				return max(low[k]-x, x-high[k])
			}
		}
		return 0
	}
	for k, x := range vector {
		below, above := low[k]-x, x-high[k]
		distance += ((below + math.Abs(below)) + (above + math.Abs(above))) / 2 // The negative ones cancel.
	}
	return distance
}

// A sketcher makes sketches that can be compared with each other.
type sketcher struct {
	metric Metric
	parts  []sketchedPart
	bins   int // on each line; a power of two, except for the bottleneck distance

	// These say whether any diagram, and whether every diagram, has an essential pair.
	anyEssential, allEssential bool
}

// A sketchedPart is a kind of pairs, with the edges of the bins that suit it on each line.
type sketchedPart struct {
	of    func(*Diagram) *Diagram
	edges [][]float64
}

// wassersteinLines holds two lines on which no point moves farther than it does in the plane.
// The running sum on the first line counts the pairs that are alive at each value. On the second
// line, it counts the pairs that exceed each height.
var wassersteinLines = []line{
	{plus: projection{0.5, 0}, minus: projection{0, 0.5}},
	{plus: projection{0, 0}, minus: projection{-0.5, 0.5}},
}

// valueLine gives each point its birth and its death value as its positions.
var valueLine = line{plus: projection{1, 0}, minus: projection{0, 1}}

// These sizes were chosen by counting the work of searches among short series.
const (
	// The sketch for the bottleneck distance holds the heights of some ranks, and the first layers
	// of the landscape. No entry of either changes by more than the distance.
	sketchedHeights = 16
	sketchedLayers  = 3
	sketchedValues  = 24

	// The other sketches have between minBins and maxBins bins on each line, depending on
	// the size of the diagrams.
	minBins = 64
	maxBins = 512
)

// A view makes one vector of a sketch from the table of areas, which has a row for each line and
// a column for each bin. It adds up neighbouring cells of some lines, to get a smaller table.
type view struct{ firstLine, lines, rows, columns int }

// views returns the views of a metric other than the bottleneck distance.
func (m Metric) views(bins int) []view {
	if m == Wasserstein {
		return []view{
			{firstLine: 0, lines: 1, rows: 1, columns: 16},
			{firstLine: 1, lines: 1, rows: 1, columns: bins / 2},
			{firstLine: 0, lines: 1, rows: 1, columns: bins},
		}
	}
	n := len(directions)
	return []view{
		{lines: n, rows: 7, columns: 4},
		{lines: n, rows: 7, columns: 16},
		{lines: n, rows: n, columns: bins},
	}
}

// sketchLines returns the lines of the sketches for metric m.
func (m Metric) sketchLines() []line {
	switch m {
	case Wasserstein:
		return wassersteinLines
	case Sliced:
		return directions
	}
	return []line{valueLine}
}

// sketchBins returns the number of bins on each line, for diagrams of the given number of points.
func (m Metric) sketchBins(points int) int {
	bins := min(max(ceilPowerOfTwo(2*points), minBins), maxBins)
	switch m {
	case Wasserstein:
		return bins
	case Sliced:
		return bins / 4 // It has so many lines that fewer bins are enough.
	}
	return sketchedValues + 1 // The landscape is taken at the edges between the bins.
}

// SketchBytes returns the most memory that a [Finder] takes for each diagram of ordinary pairs.
// A diagram that also has relative pairs takes twice as much.
func (m Metric) SketchBytes() int {
	const (
		bytesPerFloat = 8
		overhead      = 320 // for the headers of the slices, and the share of the search tree
	)
	floats := sketchedHeights + sketchedLayers*sketchedValues
	if m != Bottleneck {
		floats = 0
		for _, v := range m.views(m.sketchBins(maxBins)) {
			floats += v.rows * v.columns
		}
	}
	return overhead + bytesPerFloat*floats
}

// newSketcher returns a sketcher that suits the diagrams.
func newSketcher(m Metric, diagrams []*Diagram) *sketcher {
	s := &sketcher{metric: m, allEssential: true}
	var points, relativePoints int
	for _, d := range diagrams {
		points += len(d.points)
		relativePoints += len(relativePart(d).points)
		s.anyEssential = s.anyEssential || d.essential.count > 0
		s.allEssential = s.allEssential && d.essential.count > 0
	}
	s.parts = []sketchedPart{{of: ordinaryPart}}
	if relativePoints > 0 {
		s.parts = append(s.parts, sketchedPart{of: relativePart})
	}
	s.bins = m.sketchBins(points / max(len(diagrams), 1))
	for i := range s.parts {
		part := &s.parts[i]
		points := samplePoints(diagrams, part.of)
		for _, l := range m.sketchLines() {
			part.edges = append(part.edges, binEdges(points, l, s.bins))
		}
	}
	return s
}

// samplePoints returns some of the points of one part of the diagrams. A sample is enough for
// choosing bins, since those affect only how tight the bounds are.
func samplePoints(diagrams []*Diagram, partOf func(*Diagram) *Diagram) (sample []point) {
	const maxDiagrams, maxPointsEach = 128, 64
	for i := 0; i < len(diagrams); i += 1 + len(diagrams)/maxDiagrams {
		points := partOf(diagrams[i]).points
		for k := 0; k < len(points); k += 1 + len(points)/maxPointsEach {
			sample = append(sample, points[k])
		}
	}
	return sample
}

// binEdges divides a line into bins that receive about equally many points, and returns the
// lower edge of each. The first and the last bin reach to infinity.
func binEdges(points []point, l line, bins int) []float64 {
	positions := []float64{0} // There may be no points.
	for _, p := range points {
		positions = numeric.AppendFinite(positions, []float64{l.plus.of(p), l.minus.of(p)})
	}
	slices.Sort(positions)
	edges := make([]float64, bins)
	for i := range edges {
		edges[i] = positions[i*len(positions)/bins]
	}
	edges[0] = -infinity
	return edges
}

// sketch returns the sketch of a diagram.
func (s *sketcher) sketch(d *Diagram) sketch {
	var vectors [][]float64
	if s.metric == Bottleneck {
		vectors = [][]float64{s.heightsAndTents(d)}
	} else {
		vectors = s.areas(d)
	}
	for i := range vectors {
		vector := append(s.essentialEntries(d.essential), vectors[i]...)
		padding := make([]float64, (blockSize-len(vector)%blockSize)%blockSize)
		vectors[i] = slices.Concat(vector, padding)
	}
	rounding := roundingOf(d.points) + roundingOf(relativePart(d).points) + roundingOf([]point{d.essential})
	if rounding >= maxSafeCost*epsilon { // Entries may have overflowed, so the sketch must prove nothing.
		for _, vector := range vectors {
			clear(vector)
		}
		rounding = infinity
	}
	return sketch{vectors, rounding}
}

// roundingOf returns an upper bound for the sum of the errors that the points cause in a vector.
// Each position is rounded a few times, and so is each sum of areas, once for each point.
func roundingOf(points []point) (rounding float64) {
	const roundings, minNormal = 16, 0x1p-1022
	for _, p := range points {
		size := math.Abs(p.birth) + math.Abs(p.death) + minNormal + float64(float64(len(points))*p.height())
		rounding += float64(roundings * epsilon * float64(p.count) * size)
	}
	return rounding
}

// essentialEntries returns the entries that an essential pair adds to each vector.
func (s *sketcher) essentialEntries(p point) []float64 {
	switch {
	case !s.anyEssential:
		return nil
	case !s.allEssential:
		return []float64{p.height()}
	case s.metric == Bottleneck:
		return []float64{p.birth, p.death}
	}
	return []float64{p.midpoint(), p.height()} // Their two differences add up to the distance.
}

// heightsAndTents returns the vector for the bottleneck distance.
func (s *sketcher) heightsAndTents(d *Diagram) (vector []float64) {
	for _, part := range s.parts {
		vector = append(vector, rankedHeights(part.of(d).points)...)
		for _, tent := range part.of(d).Landscape(part.edges[0][1:], sketchedLayers) {
			vector = append(vector, tent/math.Sqrt2)
		}
	}
	return vector
}

// rankedHeights returns the heights of the highest pair and of some later pairs, or 0 where there
// are too few pairs. Each rank is about a third more than the one before, up to about 150.
func rankedHeights(points []point) []float64 {
	heights := make([]float64, sketchedHeights)
	var filled, rank, pairs int
	for _, p := range points {
		for pairs += p.count; rank < pairs && filled < len(heights); filled++ {
			heights[filled] = p.height()
			rank += 1 + rank/3
		}
	}
	return heights
}

// areas returns the vectors for the Wasserstein or the sliced distance.
func (s *sketcher) areas(d *Diagram) [][]float64 {
	lines := s.metric.sketchLines()
	views := s.metric.views(s.bins)
	vectors := make([][]float64, len(views))
	for _, part := range s.parts {
		table := make([][]float64, len(lines))
		for i, l := range lines {
			table[i] = binAreas(part.of(d).points, l, part.edges[i])
		}
		for i, v := range views {
			vectors[i] = append(vectors[i], v.of(table)...)
		}
	}
	return vectors
}

// of returns the cells of the view's table. It takes the mean over its lines, as the sliced
// distance does.
func (v view) of(table [][]float64) []float64 {
	cells := make([]float64, v.rows*v.columns)
	for i, areas := range table[v.firstLine:][:v.lines] {
		row := cells[i*v.rows/v.lines*v.columns:]
		width := len(areas) / v.columns
		for column := range v.columns {
			var sum float64
			for _, area := range areas[column*width:][:width] {
				sum += area
			}
			row[column] += sum / float64(v.lines)
		}
	}
	return cells
}

// binAreas returns, for each bin of a line, the signed area under the running sum of the points.
// Each point adds a rectangle between its two positions. Only the edges between those positions
// enter its areas, so an outlier among the edges costs other diagrams no digits.
func binAreas(points []point, l line, edges []float64) []float64 {
	areas := make([]float64, len(edges))
	steps := make([]float64, len(edges)) // where rectangles begin and end to cover whole bins
	for _, p := range points {
		from, to := l.plus.of(p), l.minus.of(p)
		amount := float64(p.count)
		if to < from {
			from, to = to, from
			amount = -amount
		}
		first, last := binOf(edges, from), binOf(edges, to)
		if first >= last {
			areas[first] += float64(amount * (to - from))
			continue
		}
		areas[first] += float64(amount * (edges[first+1] - from))
		areas[last] += float64(amount * (to - edges[last]))
		steps[first+1] += amount
		steps[last] -= amount
	}
	var sum float64
	for bin, step := range steps {
		sum += step
		if sum != 0 {
			areas[bin] += float64(sum * (edges[bin+1] - edges[bin]))
		}
	}
	return areas
}

// binOf returns the bin of a position. The number of bins is a power of two, so this binary
// search needs no branch.
func binOf(edges []float64, position float64) (bin int) {
	for half := len(edges) / 2; half > 0; half /= 2 {
		bin += half * numeric.Bit(edges[bin+half] <= position)
	}
	return bin
}
