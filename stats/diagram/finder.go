package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/parallel"
)

// A Finder finds the nearest neighbours in a list of diagrams. Its answers are those of comparing
// all diagrams, but it computes few distances. It keeps a short sketch of each diagram, which
// gives lower bounds for distances, and a tree that rules out many sketches at once.
// Any number of goroutines can use a Finder at once.
type Finder struct {
	metric    Metric
	diagrams  []*Diagram
	entries   []entry // in the order of the tree
	positions []int   // for each diagram, the position of its entry
	root      *cluster
}

// An entry is the sketch of the diagram with the given index.
type entry struct {
	sketch
	index int
}

// A cluster is a node of a k-d tree over the first vectors of the sketches.
type cluster struct {
	from, to  int       // It holds entries[from:to].
	low, high []float64 // the corners of the box that holds their vectors
	rounding  float64   // the largest of their sketches
	minIndex  int       // the smallest of their indices

	left, right *cluster // nil for a leaf
}

// maxLeafEntries is the number of sketches that are faster to scan than to search.
const maxLeafEntries = 16

// NewFinder returns a Finder that searches the diagrams under metric m.
func NewFinder(m Metric, diagrams []*Diagram) *Finder {
	f, _ := NewFinderContext(context.Background(), m, diagrams, 1) // Only the context can cause an error.
	return f
}

// NewFinderContext is like [NewFinder], but shares the work among the given number of goroutines.
// It stops and returns the error of ctx if ctx is done.
func NewFinderContext(ctx context.Context, m Metric, diagrams []*Diagram, workers int) (*Finder, error) {
	n := len(diagrams)
	f := &Finder{metric: m, diagrams: diagrams, entries: make([]entry, n), positions: make([]int, n)}
	s := newSketcher(m, diagrams)
	err := parallel.For(ctx, workers, n, func(_, i int) error {
		f.entries[i] = entry{s.sketch(diagrams[i]), i}
		return nil
	})
	if err == nil && n > 0 {
		f.root = f.newCluster(ctx, 0, n)
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	for position := range f.entries {
		e := &f.entries[position]
		f.positions[e.index] = position
		// A search reads the first vectors of many neighbouring entries. Copies that are made in
		// this order lie together in memory.
		e.vectors = slices.Clone(e.vectors)
		e.vectors[0] = slices.Clone(e.vectors[0])
	}
	return f, nil
}

// newCluster builds the tree of entries[from:to], and reorders them. It splits them at the median
// of the coordinate that varies most.
func (f *Finder) newCluster(ctx context.Context, from, to int) *cluster {
	entries := f.entries[from:to]
	previous := entries[0].vectors[0]
	c := &cluster{from: from, to: to, low: slices.Clone(previous), high: slices.Clone(previous), minIndex: math.MaxInt}
	variation := make([]float64, len(previous)) // Unlike the width of the box, it hardly heeds one outlier.
	for _, e := range entries {
		c.rounding = max(c.rounding, e.rounding)
		c.minIndex = min(c.minIndex, e.index)
		for k, x := range e.vectors[0] {
			c.low[k] = lesser(c.low[k], x)
			c.high[k] = greater(c.high[k], x)
			variation[k] += math.Abs(x - previous[k])
		}
		previous = e.vectors[0]
	}
	if len(entries) <= maxLeafEntries || ctx.Err() != nil {
		return c
	}
	k := slices.Index(variation, slices.Max(variation))
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.vectors[0][k], b.vectors[0][k]), cmp.Compare(a.index, b.index))
	})
	middle := (from + to) / 2
	c.left = f.newCluster(ctx, from, middle)
	c.right = f.newCluster(ctx, middle, to)
	return c
}

// A Neighbour is a diagram that a [Finder] has found.
type Neighbour struct {
	Index    int     // the position of the diagram in the Finder's list
	Distance float64 // from the diagram whose neighbours were sought
}

func nearerFirst(a, b Neighbour) int {
	if a.Distance != b.Distance {
		return cmp.Compare(a.Distance, b.Distance)
	}
	return cmp.Compare(a.Index, b.Index)
}

// Nearest returns the k other diagrams that are nearest to diagram i, from the nearest on.
// Diagrams at equal distances come in the order of the list. Nearest stops and returns the error
// of ctx if ctx is done.
func (f *Finder) Nearest(ctx context.Context, i, k int) (nearest []Neighbour, err error) {
	s := neighbourSearch{Finder: f, query: &f.entries[f.positions[i]], wanted: k, worst: Neighbour{math.MaxInt, infinity}}
	if k > 0 {
		s.searchOutwards(ctx, f.root)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.found, nil
}

// NearestAll returns the result of [Finder.Nearest] for each diagram, using the given number of
// goroutines. It takes similar diagrams one after another, which is faster than the order of the
// list. Unless progress is nil, the goroutines call it once for each diagram that is done.
func (f *Finder) NearestAll(ctx context.Context, k, workers int, progress func()) ([][]Neighbour, error) {
	all := make([][]Neighbour, len(f.entries))
	err := parallel.For(ctx, workers, len(f.entries), func(_, position int) (err error) {
		i := f.entries[position].index
		all[i], err = f.Nearest(ctx, i, k)
		if err == nil && progress != nil {
			progress()
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

// A neighbourSearch is the state of one call of [Finder.Nearest].
type neighbourSearch struct {
	*Finder
	query      *entry
	wanted     int
	candidates []Neighbour // with lower bounds in place of their distances
	found      []Neighbour // in order
	worst      Neighbour   // Only what comes before this can improve the result.
}

// searchOutwards searches a cluster that holds the query. It begins with the half that holds the
// query, since good neighbours from there rule out most of the other half.
//
// That takes a few more distances than ranking all candidates at once. The more points the query
// has, the dearer its distances are, so the larger is the cluster that is ranked at once.
func (s *neighbourSearch) searchOutwards(ctx context.Context, c *cluster) {
	rest := c
	if c.left != nil && c.to-c.from > s.diagrams[s.query.index].Distinct() {
		inner := c.left
		rest = c.right
		if s.positions[s.query.index] >= rest.from {
			inner, rest = rest, inner
		}
		s.searchOutwards(ctx, inner)
	}
	s.candidates = s.candidates[:0]
	s.collect(ctx, rest)
	slices.SortFunc(s.candidates, nearerFirst)
	for _, candidate := range s.candidates {
		if !s.improves(candidate) || ctx.Err() != nil {
			return
		}
		s.compare(ctx, candidate.Index)
	}
}

func (s *neighbourSearch) improves(n Neighbour) bool { return nearerFirst(n, s.worst) < 0 }

// collect makes candidates of the entries of a cluster that their sketches do not rule out.
func (s *neighbourSearch) collect(ctx context.Context, c *cluster) {
	distance := s.metric.boxDistance(s.query.vectors[0], c.low, c.high, s.worst.Distance)
	if !s.improves(Neighbour{c.minIndex, s.safeBound(distance, c.rounding)}) || ctx.Err() != nil {
		return
	}
	if c.left != nil {
		s.collect(ctx, c.left)
		s.collect(ctx, c.right)
		return
	}
	for position := c.from; position < c.to; position++ {
		e := &s.entries[position]
		if candidate := (Neighbour{e.index, s.bound(e)}); e != s.query && s.improves(candidate) {
			s.candidates = append(s.candidates, candidate)
		}
	}
}

// bound returns a lower bound for the distance from the query to an entry. It compares longer
// vectors only while the bound is too low to rule the entry out.
func (s *neighbourSearch) bound(e *entry) (bound float64) {
	for i := 0; i < len(e.vectors) && bound <= s.worst.Distance; i++ {
		distance := s.metric.vectorDistance(s.query.vectors[i], e.vectors[i], s.worst.Distance)
		bound = max(bound, s.safeBound(distance, e.rounding))
	}
	return bound
}

// safeBound turns the distance from the query's sketch to another sketch into a number that is
// not above the computed distance of their diagrams.
func (s *neighbourSearch) safeBound(distance, rounding float64) float64 {
	const share = 1 - 2*slicedTolerance // No metric computes a distance that is too small by as much.
	return max(0, float64(share*distance)-rounding-s.query.rounding)
}

// compare computes the distance to diagram i, and keeps that diagram if it is among the nearest.
func (s *neighbourSearch) compare(ctx context.Context, i int) {
	n := Neighbour{i, s.metric.upTo(ctx, s.diagrams[s.query.index], s.diagrams[i], s.worst.Distance)}
	if !s.improves(n) {
		return
	}
	rank, _ := slices.BinarySearchFunc(s.found, n, nearerFirst)
	s.found = slices.Insert(s.found, rank, n)
	if len(s.found) >= s.wanted {
		s.found = s.found[:s.wanted]
		s.worst = s.found[s.wanted-1]
	}
}
