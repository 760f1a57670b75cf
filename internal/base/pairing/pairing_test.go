package pairing

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// fromTrees returns the pairs and shapes that whole trees give for the samples.
func fromTrees(t *testing.T, samples *preprocess.Samples, ties preprocess.Options) (pairs []Pair, shapes [2]bananatree.Shape) {
	t.Helper()
	var items preprocess.Series
	items.Reset(samples, ties)
	trees, err := bananatree.New(items.Keys)
	if err != nil {
		t.Fatal(err)
	}
	for p := range trees.Pairs() {
		if p.Kind == bananatree.Essential {
			p.Parent = p.Birth
		}
		pairs = append(pairs, Pair{
			Kind: p.Kind, Birth: items.Values[p.Birth], Death: items.Values[p.Death], Depth: int32(p.Depth),
			BirthIndex: items.Index[p.Birth], DeathIndex: items.Index[p.Death], ParentIndex: items.Index[p.Parent],
		})
	}
	shapes[0], shapes[1] = trees.Shape()
	return pairs, shapes
}

// inBlocks returns a channel that yields the samples a few at a time.
func inBlocks(samples *preprocess.Samples, size int) preprocess.Channel {
	return preprocess.Channel{Length: samples.Len(), Blocks: func(from, to int) iter.Seq2[*preprocess.Samples, error] {
		return func(yield func(*preprocess.Samples, error) bool) {
			for at := from; at < to; at += size {
				if !yield(new(samples.Slice(at, min(at+size, to))), nil) {
					return
				}
			}
		}
	}}
}

func check(t *testing.T, p *Pairer, channel preprocess.Channel, samples *preprocess.Samples, ties preprocess.Options) {
	t.Helper()
	if err := p.Reset(channel, ties); err != nil {
		t.Fatal(err)
	}
	var received [2]int
	count := func(kind bananatree.Kind, pairs []bananatree.Interval) { received[kind] += len(pairs) }
	shapes, err := p.Sweep(t.Context(), Options{Keep: true, Receive: count})
	if err != nil {
		t.Fatal(err)
	}
	var got []Pair
	for pair := range p.Pairs() {
		got = append(got, *pair)
	}
	want, wantShapes := fromTrees(t, samples, ties)
	if !slices.Equal(got, want) || shapes != wantShapes || received[0]+received[1] != max(len(want)-1, 0) {
		t.Fatalf("%.300v:\n got %.600v\nwant %.600v", samples.Float64, got, want)
	}
}

// The series are synthetic. They have many ties, a few or none, and some missing samples.
func TestPairsEqualThoseOfWholeTrees(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var p Pairer
	for length := range 300 {
		samples := &preprocess.Samples{Float64: make([]float64, length)}
		offset := []float64{0, 1e9}[length%2] // With the offset, a float32 cannot tell the values apart.
		for i := range samples.Float64 {
			samples.Float64[i] = offset + float64(random.IntN(3<<(length%13)))/7
			if random.IntN(20) == 0 {
				samples.Float64[i] = math.NaN()
			}
		}
		ties := preprocess.Options{Seed: 7, ByPosition: length%3 == 0}
		check(t, &p, preprocess.Channel{Length: length, Samples: samples}, samples, ties)
		check(t, &p, preprocess.Channel{Length: length, Samples: samples, SkipGap: true}, samples, ties)
		check(t, &p, inBlocks(samples, 1+length%5), samples, ties)
	}
}

func TestALongSeriesOnTwoProcessors(t *testing.T) {
	before := longSeries
	t.Cleanup(func() { longSeries = before })
	longSeries = 10

	// The swings narrow, so that the bananas are nested ever deeper and all parcels are used.
	random := rand.New(rand.NewPCG(2, 2))
	samples := &preprocess.Samples{Float64: make([]float64, (parcelCount+2)*parcelItems)}
	for i := range samples.Float64 {
		swing := float64(len(samples.Float64)-i) + 10*random.Float64()
		samples.Float64[i] = math.Copysign(swing, float64(i%2)-0.5)
	}
	var borrowed, asked int
	channel := preprocess.Channel{Length: samples.Len(), Samples: samples}
	var p Pairer
	check(t, &p, channel, samples, preprocess.Options{})

	p.borrow = func() func() {
		if asked++; asked < 3 { // No processor is idle at first.
			return nil
		}
		borrowed++
		return func() { borrowed-- }
	}
	want := slices.Clone(p.kept.merges[bananatree.Relative])
	if _, err := p.Sweep(t.Context(), Options{Keep: true}); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.kept.merges[bananatree.Relative], want) || asked != 3 || borrowed != 0 {
		t.Errorf("the pairs differ, or a processor was asked for %d times and %d are still borrowed", asked, borrowed)
	}
}
