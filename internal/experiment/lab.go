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
	err  error // the first; measuring goes on to the end of the trial

	subject bananatree.Series // takes the updates
	static  bananatree.Series // takes the rebuilds that they are compared with
	warm    int               // the length up to which static has its memory
}

func (l *lab) check(err error) { l.err = cmp.Or(l.err, err) }

// random returns the stream of random numbers of an input.
func (l *lab) random(in Input) *rand.Rand {
	channel := *cmp.Or(in.ChannelIndex, new(0))
	key := sha256.Sum256(fmt.Appendln(nil, l.seed,
		in.Generator, in.Items, in.Mu, in.Sigma, in.Lambda, in.Repeat, in.Dataset, in.Record, channel))
	return rand.New(rand.NewPCG(binary.BigEndian.Uint64(key[:]), binary.BigEndian.Uint64(key[8:])))
}

// rebuild times static builds of the parts: the cost of having no updates.
func (l *lab) rebuild(parts ...[]float64) (seconds float64) {
	for _, values := range parts {
		if len(values) > l.warm {
			l.check(l.static.Reset(values))
			l.warm = len(values)
		}
		seconds += l.time(func() error { return l.static.Reset(values) })
	}
	return seconds
}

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

	shape   Shape
	whole   float64 // seconds to rebuild all the values
	updated bool    // subject holds the values
}

func (l *lab) synthetic(in Input, measure func(*trial)) {
	rng := l.random(in)
	l.try(in, in.draw(rng), rng, measure)
}

func (l *lab) try(in Input, values []float64, rng *rand.Rand, measure func(*trial)) {
	t := &trial{lab: l, input: in, values: values, rng: rng, whole: l.rebuild(values)}
	if l.err != nil {
		return
	}
	t.shape = shapeOf(&l.static)
	measure(t)
	if t.updated && shapeOf(&l.subject) != t.shape {
		l.check(fmt.Errorf("the updated trees of a %s of %d items differ from a fresh build", in.Generator, in.Items))
	}
}

func (t *trial) record(operation string, seconds, rebuild float64) *Row {
	row := &Row{t.input, t.shape, Timing{Operation: operation, Delta: null, Seconds: seconds, RebuildSeconds: rebuild}, Rhythm{null, null, null}}
	t.rows = append(t.rows, row)
	return row
}

// recordShape adds a row with no operation.
func (t *trial) recordShape() { t.record("", null, null) }

// firstUpdate makes a series set up what only updates need. The construction
// experiment times that, and the others leave it out.
func firstUpdate(s *bananatree.Series) error { return s.Set(0, s.At(0)) }

// series returns the trees of the trial's values, ready for an update.
func (t *trial) series() *bananatree.Series {
	if !t.updated {
		t.check(t.subject.Reset(t.values))
		t.check(firstUpdate(&t.subject))
		t.updated = true
	}
	return &t.subject
}

// set adds delta to item i.
func (t *trial) set(i int, delta float64) {
	s := t.series()
	v := max(min(t.values[i]+delta, math.MaxFloat64), -math.MaxFloat64)
	row := t.record(opSet, t.time(func() error { return s.Set(i, v) }), t.whole)
	row.Position, row.Delta = &i, delta
	t.check(s.Set(i, t.values[i]))
}

// setAnywhere adds each delta to an item drawn for it.
func (t *trial) setAnywhere(deltas ...float64) {
	for _, delta := range deltas {
		t.set(t.rng.IntN(len(t.values)), delta)
	}
}

// probe is setAnywhere without a clock. It notes which changes leave the
// structure of the diagram as it was, by comparing fresh builds.
func (t *trial) probe(deltas []float64) {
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
		row.Position, row.Delta, row.Unchanged = &i, delta, new(slices.Equal(before, after))
	}
}

// cutAndConcat cuts before item i and joins the parts again. Each follows a
// rebuild, so that neither finds in the cache what the other has just touched.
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
	t.record(opCut, cut, t.rebuild(t.values[:i], t.values[i:])).Position = &i
	t.record(opConcat, t.time(func() error { return s.Concat(right) }), whole).Position = &i
}

// slide moves a window of half the values, from a random place, by one item at
// a time. A step is too short to time alone, so the row has the mean of a run.
func (t *trial) slide(steps int) {
	width := len(t.values) / 2
	steps = min(steps, width)
	start := t.rng.IntN(len(t.values) - width - steps + 1)
	window, ahead := t.values[start:start+width], t.values[start+width:][:steps]

	s := &t.subject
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
	t.record(opSlide, seconds/float64(steps), t.rebuild(t.values[start+steps:][:width])).Position = &start
}
