package exhibit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

func TestAStripShowsEveryMarkThatItCovers(t *testing.T) {
	const offset = 1000
	rng := rand.New(rand.NewPCG(6, 6))
	for range 200 {
		values := generate.WhiteNoise(rng, 3+rng.IntN(1<<rng.IntN(15)))
		values[0] = math.NaN()
		var marks []int
		for range rng.IntN(40) {
			marks = append(marks, 1+rng.IntN(len(values)-1))
		}
		slices.Sort(marks)
		marks = slices.Compact(marks)

		s := NewStrip(values, marks, offset)
		if len(s.Marks) != min(len(marks), maxStripMarks) || len(s.Index) > 2*stripBins {
			t.Fatalf("%d of %d marks, and %d samples", len(s.Marks), len(marks), len(s.Index))
		}
		for i, index := range s.Index {
			if s.Values[i] != values[index-offset] {
				t.Fatalf("sample %d is drawn at %g", index, s.Values[i])
			}
		}
		for _, mark := range marks {
			covered := s.Index[0] <= offset+mark && offset+mark <= s.Index[len(s.Index)-1]
			if covered && !slices.Contains(s.Marks, Point{offset + mark, values[mark]}) {
				t.Fatalf("the mark at %d is not shown", mark)
			}
		}
	}
}

func TestMissingSamplesGiveNoStrip(t *testing.T) {
	values := slices.Repeat([]float64{math.NaN()}, 2*unmarkedSamples)
	values[0], values[1] = 1, 2
	if s := NewStrip(values, nil, 0); s != nil {
		t.Errorf("got %+v", s)
	}
}
