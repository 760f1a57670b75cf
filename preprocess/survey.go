package preprocess

import (
	"cmp"
	"iter"
	"slices"
)

// A Channel is samples that can be read more than once.
type Channel struct {
	Length int

	// Samples holds them all or, if it is nil, Blocks reads the samples [from, to) in
	// pieces of one type and scale, each valid until the next. Several goroutines may
	// call it at once.
	Samples *Samples
	Blocks  func(from, to int) iter.Seq2[*Samples, error]

	// Memory, unless 0, is how many bytes the search for the smallest gap may take.
	// With less it may need more passes.
	Memory int64

	// Borrow, unless nil, takes the right to use one more processor and returns the
	// function that gives it back. It returns nil at once if none is idle.
	Borrow func() (giveBack func())
}

// Read yields the samples [from, to), wherever they are.
func (c *Channel) Read(from, to int) iter.Seq2[*Samples, error] {
	if c.Samples == nil {
		return c.Blocks(from, to)
	}
	return func(yield func(*Samples, error) bool) { yield(new(c.Samples.Slice(from, to)), nil) }
}

// A Survey knows the figures of a channel, and can give its critical items a few at a
// time. The zero Survey is ready for [Survey.Reset].
type Survey struct {
	// These are as in a [Series].
	Samples, Missing, Items int
	SmallestGap, Min, Max   float64

	CriticalItems int // 0 if there are no trees

	channel Channel
	form    Samples // without any but the first, which shows their type
	noise   noise
	wide    bool // the values are their own keys, since no level holds them
	tied    bool // and some may be equal

	scanner scanner
	marks   []mark
	search  gapSearch
	run     Run
}

// A mark is a critical item from which the search for others can start.
type mark struct{ item, sample int32 }

// Reset surveys a channel, which must stay as it is for as long as s is used. The only
// errors are those of its Blocks.
func (s *Survey) Reset(c Channel, opt Options) error {
	s.channel, s.marks, s.wide, s.tied = c, s.marks[:0], false, false
	s.CriticalItems, s.SmallestGap, s.Min, s.Max = 0, 0, 0, 0
	var span span
	for found, err := range s.scanner.criticalItems(&s.channel, 0) {
		if err != nil {
			return err
		}
		if s.CriticalItems == 0 {
			s.form = copyOf(s.form, found.samples, int(found.index[0]))
		}
		s.marks = append(s.marks, mark{int32(s.CriticalItems), int32(found.base) + found.index[0]})
		s.CriticalItems += len(found.index)
		span.widen(found.samples, found.index)
	}
	s.Samples, s.Missing, s.Items = c.Length, s.scanner.missing, s.scanner.items
	if s.Items > 0 {
		s.Min, s.Max = span.physical(&s.form)
	}
	if s.Items < 2 {
		s.CriticalItems = 0
		return nil
	}
	s.noise = newNoise(opt, s.Items, s.CriticalItems)
	return s.findGap(span)
}

// A Run is consecutive critical items.
type Run struct {
	First        int       // the number of the first
	Keys, Values []float64 // as in a [Series], but see [Survey.Ties]

	base  int
	index []int32 // of the samples, from base
}

// runItems is the most items of a run. So many stay in the processor's cache.
const runItems = 2048

// Runs yields all critical items. A run is valid until the next.
func (s *Survey) Runs() iter.Seq2[*Run, error] { return s.runsFrom(0) }

// Ties returns nil if the keys of runs say all about the order. Otherwise equal keys
// are ordered by what it gives for their items.
func (s *Survey) Ties() func(item int) uint32 {
	if !s.wide || !s.tied || s.noise.mask == 0 {
		return nil
	}
	return s.noise.of
}

// runsFrom starts at the given item, or at one before.
func (s *Survey) runsFrom(item int) iter.Seq2[*Run, error] {
	return func(yield func(*Run, error) bool) {
		if s.CriticalItems == 0 {
			return
		}
		run, all := &s.run, s.channel.Samples
		each := func(found found) bool {
			for index := range slices.Chunk(found.index, runItems) {
				run.base, run.index = found.base, index
				if s.fill(run, found.samples); !yield(run, nil) {
					return false
				}
				run.First += len(index)
			}
			return true
		}
		if all != nil { // the scanner still has their places
			run.First = item
			each(found{all, 0, s.scanner.index[item:]})
			return
		}
		after, _ := slices.BinarySearchFunc(s.marks, item+1, func(m mark, item int) int { return cmp.Compare(int(m.item), item) })
		start := s.marks[after-1]
		run.First = int(start.item)
		for found, err := range s.scanner.criticalItems(&s.channel, int(start.sample)) {
			if err != nil {
				yield(nil, err)
			}
			if err != nil || !each(found) {
				return
			}
		}
	}
}

// Fill gives into the figures of the survey, and the critical items [from, to).
func (s *Survey) Fill(into *Series, from, to int) error {
	into.Samples, into.Missing, into.Items = s.Samples, s.Missing, s.Items
	into.SmallestGap, into.Min, into.Max = s.SmallestGap, s.Min, s.Max
	into.Keys, into.Values, into.Index = resize(into.Keys, to-from), resize(into.Values, to-from), resize(into.Index, to-from)
	for run, err := range s.runsFrom(from) {
		if err != nil {
			return err
		}
		if run.First >= to {
			break
		}
		skip, at := min(max(from-run.First, 0), len(run.Keys)), max(run.First-from, 0)
		copy(into.Keys[at:], run.Keys[skip:])
		n := copy(into.Values[at:], run.Values[skip:])
		for k, i := range run.index[skip:][:n] {
			into.Index[at+k] = int32(run.base) + i
		}
	}
	if s.Ties() != nil && to > from {
		keysFromRanks(into.Keys, into.Values, s.noise.from(from))
	}
	return nil
}
