package experiment

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A lab holds what the trials of an experiment share.
type lab struct {
	seed uint64
	rows rows
	err  error // the first error; measuring goes on to the end of the trial

	dynamic        bananatree.Series // the trees that are updated
	static         bananatree.Series // the trees that are rebuilt, for comparison
	staticCapacity int               // the length for which static has already allocated memory
}

// check keeps err if it is the lab's first error.
func (l *lab) check(err error) { l.err = cmp.Or(l.err, err) }

// random returns the stream of random numbers of an input.
func (l *lab) random(in Input) *rand.Rand {
	channel := 0
	if in.ChannelIndex != nil {
		channel = *in.ChannelIndex
	}
	key := sha256.Sum256(fmt.Appendln(nil, l.seed,
		in.Generator, in.Items, in.Mu, in.Sigma, in.Lambda, in.Repeat, in.Dataset, in.Record, channel))
	return rand.New(rand.NewPCG(binary.BigEndian.Uint64(key[:]), binary.BigEndian.Uint64(key[8:])))
}

// rebuild returns the time to build the trees of all the parts from scratch, which is
// what a program without updates would pay. It allocates memory outside the timed
// build.
func (l *lab) rebuild(parts ...[]float64) (seconds float64) {
	for _, values := range parts {
		if len(values) > l.staticCapacity {
			l.check(l.static.Reset(values))
			l.staticCapacity = len(values)
		}
		seconds += l.time(func() error { return l.static.Reset(values) })
	}
	return seconds
}

// time returns the time of an operation in seconds, and keeps its error.
func (l *lab) time(operation func() error) float64 {
	seconds, err := measureTime(operation)
	l.check(err)
	return seconds
}

// A trial is the measuring of one series. Each update is undone after it is
// timed, so all of them start from the same trees.
type trial struct {
	*lab
	input  Input
	values []float64
	rng    *rand.Rand

	shape          Shape
	rebuildSeconds float64 // the time to rebuild the trees of all the values
	updated        bool    // The lab's dynamic trees hold the values.
}

// runSynthetic draws the series of a synthetic input, and runs a trial on it.
func (l *lab) runSynthetic(in Input, measure func(*trial)) {
	rng := l.random(in)
	l.runTrial(in, in.draw(rng), rng, measure)
}

// runTrial calls measure with a trial of the values. It then checks that the updates
// have left the trees with the shape of a fresh build.
func (l *lab) runTrial(in Input, values []float64, rng *rand.Rand, measure func(*trial)) {
	t := &trial{lab: l, input: in, values: values, rng: rng, rebuildSeconds: l.rebuild(values)}
	if l.err != nil {
		return
	}
	t.shape = shapeOf(&l.static)
	measure(t)
	if t.updated && shapeOf(&l.dynamic) != t.shape {
		l.check(fmt.Errorf("the updated trees of a %s of %d items differ from a fresh build", in.Generator, in.Items))
	}
}

// record adds a row for an operation, and returns it so that the caller can fill in
// more.
func (t *trial) record(operation string, seconds, rebuild float64) *Row {
	row := &Row{
		Input:  t.input,
		Shape:  t.shape,
		Timing: Timing{Operation: operation, Delta: null, Seconds: seconds, RebuildSeconds: rebuild},
		Rhythm: Rhythm{TruePeriod: null, Period: null, Periodicity: null},
	}
	t.rows = append(t.rows, row)
	return row
}

// recordShape adds a row with no operation.
func (t *trial) recordShape() { t.record("", null, null) }

// firstUpdate makes a series set up the links that only updates need. The
// construction experiment times this step, and the other experiments leave it out.
func firstUpdate(s *bananatree.Series) error { return s.Set(0, s.At(0)) }

// series returns the trees of the trial's values, ready for an update.
func (t *trial) series() *bananatree.Series {
	if !t.updated {
		t.check(t.dynamic.Reset(t.values))
		t.check(firstUpdate(&t.dynamic))
		t.updated = true
	}
	return &t.dynamic
}

// set times adding delta to item i, and then restores the item. The sum is kept
// finite.
func (t *trial) set(i int, delta float64) {
	s := t.series()
	v := max(min(t.values[i]+delta, math.MaxFloat64), -math.MaxFloat64)
	seconds := t.time(func() error { return s.Set(i, v) })
	row := t.record(opSet, seconds, t.rebuildSeconds)
	row.Position, row.Delta = &i, delta
	t.check(s.Set(i, t.values[i]))
}

// setAnywhere calls set with each delta, each time for a random item.
func (t *trial) setAnywhere(deltas ...float64) {
	for _, delta := range deltas {
		t.set(t.rng.IntN(len(t.values)), delta)
	}
}

// probeEffects adds each delta to a random item, without timing. It compares fresh
// builds to record whether the change leaves the same items paired and nested.
func (t *trial) probeEffects(deltas []float64) {
	t.check(t.static.Reset(t.values))
	before := slices.Collect(t.static.Pairs())
	var after []bananatree.Pair
	changed := slices.Clone(t.values)
	for _, delta := range deltas {
		i := t.rng.IntN(len(changed))
		changed[i] += delta
		t.check(t.static.Reset(changed))
		changed[i] = t.values[i]
		after = slices.AppendSeq(after[:0], t.static.Pairs())
		row := t.record(opSet, null, null)
		row.Position, row.Delta = &i, delta
		row.Unchanged = new(slices.Equal(before, after))
	}
}

// cutAndConcat times a cut before item i, and then the concatenation of the two
// parts. Each operation follows a rebuild, so that it does not find in the cache what
// the other operation has just touched.
func (t *trial) cutAndConcat(i int) {
	s := t.series()
	whole := t.rebuild(t.values)
	var right *bananatree.Series
	cut := t.time(func() (err error) {
		right, err = s.Cut(i)
		return err
	})
	if t.err != nil {
		return
	}
	parts := t.rebuild(t.values[:i], t.values[i:])
	t.record(opCut, cut, parts).Position = &i
	concat := t.time(func() error { return s.Concat(right) })
	t.record(opConcat, concat, whole).Position = &i
}

// slide moves a window of half the values by one item at a time, from a random start.
// One step is too short to time, so the row has the mean time of all the steps.
func (t *trial) slide(steps int) {
	width := len(t.values) / 2
	steps = min(steps, width)
	start := t.rng.IntN(len(t.values) - width - steps + 1)
	end := start + width
	window := t.values[start:end]
	ahead := t.values[end : end+steps]

	s := &t.dynamic
	t.updated = false
	t.check(s.Reset(window))
	t.check(firstUpdate(s))
	seconds := t.time(func() error {
		for _, v := range ahead {
			if err := cmp.Or(s.Insert(width, v), s.Delete(0)); err != nil {
				return err
			}
		}
		return nil
	})
	rebuild := t.rebuild(t.values[start+steps : end+steps])
	t.record(opSlide, seconds/float64(steps), rebuild).Position = &start
}
