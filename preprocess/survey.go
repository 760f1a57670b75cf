package preprocess

import (
	"cmp"
	"iter"
	"slices"
)

// A Channel is a sequence of samples that can be read more than once.
type Channel struct {
	Length int // the number of samples

	// Samples holds all the samples. If it is nil, Blocks reads the samples [from, to) in
	// blocks of one type and scale, and each block is valid until the next. Several
	// goroutines may call Blocks at once.
	Samples *Samples
	Blocks  func(from, to int) iter.Seq2[*Samples, error]

	// Memory is how many bytes the search for the smallest gap may take, or 0 for no
	// limit. With less memory the search may need more passes over the channel.
	Memory int64

	// SkipGap leaves the SmallestGap of a survey at 0, and so saves its search, which can
	// take a sort of all samples. The order of the items stays the same.
	SkipGap bool

	// Borrow, unless it is nil, takes the right to use one more processor and returns the
	// function that gives that right back. It returns nil at once if no processor is idle.
	Borrow func() (giveBack func())
}

// Read yields the samples [from, to), from c.Samples or from c.Blocks.
func (c *Channel) Read(from, to int) iter.Seq2[*Samples, error] {
	if c.Samples == nil {
		return c.Blocks(from, to)
	}
	return func(yield func(*Samples, error) bool) { yield(new(c.Samples.Slice(from, to)), nil) }
}

// A Survey holds the counts, the range and the smallest gap of a channel, and yields its
// critical items a few at a time. The zero Survey is ready for [Survey.Reset].
type Survey struct {
	// These fields have the same meaning as in a [Series].
	Samples, Missing, Items int
	SmallestGap, Min, Max   float64

	CriticalItems int // the number of critical items; 0 if there are no trees

	channel Channel
	form    Samples // the first sample alone, which shows the type and scale of all samples
	noise   noise

	// If the values need more than the 32 bits of a level, they serve as their own keys,
	// without noise. hasTies then says whether two items have the same value.
	valuesAreKeys, hasTies bool

	scanner scanner
	marks   []mark
	search  gapSearch
	run     Run
}

// A mark is a critical item at which a scan can start. It holds the item's index among the
// critical items, and the index of its first sample.
type mark struct{ item, sample int32 }

// Reset surveys a channel, which must not change for as long as s is used. It fails only
// if the channel's Blocks function yields an error.
func (s *Survey) Reset(c Channel, opt Options) error {
	s.channel = c
	s.marks = s.marks[:0]
	s.valuesAreKeys, s.hasTies = false, false
	s.CriticalItems, s.SmallestGap = 0, 0
	s.Min, s.Max = 0, 0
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
	s.Samples = c.Length
	s.Missing = s.scanner.missing
	s.Items = s.scanner.items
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

// A Run is a batch of consecutive critical items.
type Run struct {
	First        int       // the index of its first item among all critical items
	Keys, Values []float64 // as in a [Series], but see [Survey.Ties]

	// The first sample of item k has the index base + index[k] in the channel.
	base  int
	index []int32
}

// maxRunItems limits a run to a size that stays in the processor's cache.
const maxRunItems = 2048

// Runs yields all critical items in order. Each run is valid until the next.
func (s *Survey) Runs() iter.Seq2[*Run, error] { return s.runsFrom(0) }

// Ties returns nil if the keys that [Survey.Runs] yields fully decide the order of the
// items. Otherwise it returns a function of an item's index among the critical items. Of two
// items with equal keys, the lower is the item for which that function returns less.
func (s *Survey) Ties() func(item int) uint32 {
	if !s.valuesAreKeys || !s.hasTies || s.noise.mask == 0 {
		return nil
	}
	return s.noise.of
}

// runsFrom is like Runs, but starts at the given critical item or at an earlier one.
func (s *Survey) runsFrom(item int) iter.Seq2[*Run, error] {
	return func(yield func(*Run, error) bool) {
		if s.CriticalItems == 0 {
			return
		}
		run, all := &s.run, s.channel.Samples
		yieldRuns := func(found criticalBatch) bool {
			for index := range slices.Chunk(found.index, maxRunItems) {
				run.base, run.index = found.base, index
				s.fill(run, found.samples)
				if !yield(run, nil) {
					return false
				}
				run.First += len(index)
			}
			return true
		}
		if all != nil { // the channel was one block, so the scanner still lists all its items
			run.First = item
			yieldRuns(criticalBatch{all, 0, s.scanner.index[item:]})
			return
		}
		byItem := func(m mark, item int) int { return cmp.Compare(int(m.item), item) }
		after, _ := slices.BinarySearchFunc(s.marks, item+1, byItem)
		start := s.marks[after-1]
		run.First = int(start.item)
		for found, err := range s.scanner.criticalItems(&s.channel, int(start.sample)) {
			if err != nil {
				yield(nil, err)
				return
			}
			if !yieldRuns(found) {
				return
			}
		}
	}
}

// Fill copies the counts, the range and the smallest gap of the survey into a series,
// together with the critical items [from, to).
func (s *Survey) Fill(into *Series, from, to int) error {
	into.Samples = s.Samples
	into.Missing = s.Missing
	into.Items = s.Items
	into.SmallestGap = s.SmallestGap
	into.Min = s.Min
	into.Max = s.Max
	into.Keys = resize(into.Keys, to-from)
	into.Values = resize(into.Values, to-from)
	into.Index = resize(into.Index, to-from)
	for run, err := range s.runsFrom(from) {
		if err != nil {
			return err
		}
		if run.First >= to {
			break
		}
		skip := min(max(from-run.First, 0), len(run.Keys))
		at := max(run.First-from, 0)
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
