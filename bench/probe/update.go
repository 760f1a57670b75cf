package main

import (
	"errors"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

// These are the numbers of timed operations. They are odd where the median is taken,
// and larger for the quicker operations.
const (
	setCount    = 5001
	cutCount    = 101
	maxSlides   = 500_000
	worstRounds = 9
)

// setSize is the paper's change of a value, in steps of the walk.
const setSize = 5.0

// timeUpdates returns the median time of a set, a cut and a concatenation, and the
// mean time of a slide. Each set and cut is undone, so the series stays a walk.
func timeUpdates(path string) (figures, error) {
	values, err := readSeries(path)
	if err != nil {
		return nil, err
	}
	trees, err := bananatree.New(values)
	if err != nil {
		return nil, err
	}
	var w stopwatch
	rng, n := newRand(), len(values)

	var sets, cuts, concats []float64
	for range setCount {
		i := rng.IntN(n)
		delta := setSize
		if rng.IntN(2) == 0 {
			delta = -setSize
		}
		sets = append(sets, w.time(func() error { return trees.Set(i, values[i]+delta) }))
		w.time(func() error { return trees.Set(i, values[i]) })
	}
	for range cutCount {
		position := n/2 - n/20 + rng.IntN(n/10) // within the middle tenth
		cut, concat := w.cutAndConcat(trees, position)
		cuts = append(cuts, cut)
		concats = append(concats, concat)
	}

	// The window is half of the series. Its first slide is not timed, since that
	// slide prepares the trees for all updates.
	length := n / 2
	slide := func(from, to int) error {
		for _, v := range values[length+from : length+to] {
			if err := errors.Join(trees.Insert(length, v), trees.Delete(0)); err != nil {
				return err
			}
		}
		return nil
	}
	w.time(func() error { return errors.Join(trees.Reset(values[:length]), slide(0, 1)) })
	slides := min(length-1, maxSlides)
	sliding := w.time(func() error { return slide(1, 1+slides) })

	return figures{
		"set": median(sets), "slide": sliding / float64(slides), "cut": median(cuts), "concat": median(concats),
	}, w.err
}

// cutAndConcat times a cut before item i, and the concatenation that undoes it.
func (w *stopwatch) cutAndConcat(trees *bananatree.Series, i int) (cut, concat float64) {
	var right *bananatree.Series
	cut = w.time(func() (err error) {
		right, err = trees.Cut(i)
		return err
	})
	return cut, w.time(func() error { return trees.Concat(right) })
}

// timeWorst times each update at the positions where the worst cases change the most.
// It times an update both as the first update of fresh trees, and after a small
// update.
func timeWorst(path string) (figures, error) {
	values, err := readSeries(path)
	if err != nil {
		return nil, err
	}
	var (
		w     stopwatch
		trees bananatree.Series
		right = new(bananatree.Series)
		n     = len(values)
		item  = generate.LocalWorstItem
		above = float64(2 * n) // a value above all the others
	)
	cut := func() (err error) {
		right, err = trees.Cut(n / 2)
		return err
	}
	// An update is timed after the steps that lead up to it.
	type steps = []func() error
	updates := map[string]steps{
		"set near the start":    {func() error { return trees.Set(item, above) }},
		"set in the middle":     {func() error { return trees.Set(n/2, above) }},
		"set back":              {func() error { return trees.Set(item, above) }, func() error { return trees.Set(item, values[item]) }},
		"insert near the start": {func() error { return trees.Insert(item, above) }},
		"insert in the middle":  {func() error { return trees.Insert(n/2, -above) }},
		"delete at the start":   {func() error { return trees.Delete(0) }},
		"delete at the end":     {func() error { return trees.Delete(n - 1) }},
		"cut in the middle":     {cut},
		"concatenate":           {cut, func() error { return trees.Concat(right) }},
	}
	// Resetting the part that was cut off frees its memory for the updates to reuse.
	build := func() error { return errors.Join(right.Reset(nil), trees.Reset(values)) }
	smallUpdate := func() error { return trees.Set(n/4, values[n/4]+0.01) }

	// The updates take turns, so that all of them meet the same load on the machine.
	runs := map[string]steps{}
	for name, update := range updates {
		runs[name+", later"] = append(steps{build, smallUpdate}, update...)
		if len(update) == 1 {
			runs[name+", first"] = steps{build, update[0]}
		}
	}
	times := map[string][]float64{}
	for range worstRounds {
		for name, run := range runs {
			var last float64
			for _, step := range run {
				last = w.time(step)
			}
			times[name] = append(times[name], last)
		}
	}
	answer := figures{}
	for name, all := range times {
		answer[name] = median(all)
	}
	return answer, w.err
}
