package stats

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// outcome has the row and the stored blocks of a series, read whole if size is 0.
func outcome(t *testing.T, a *Analyzer, samples *preprocess.Samples, size int) (text string, progress []float64) {
	t.Helper()
	stored := make(chan Block, 100)
	in := &Input{Length: int64(samples.Len()), Samples: samples, Progress: func(f float64) { progress = append(progress, f) }}
	in.Store = func(b Block) error {
		b.Data = slices.Clone(b.Data)
		stored <- b
		return nil
	}
	if size > 0 {
		in.Samples, in.Blocks = nil, func(from, to int64) iter.Seq2[*preprocess.Samples, error] {
			return func(yield func(*preprocess.Samples, error) bool) {
				for at := int(from); at < int(to); at += size {
					if !yield(new(samples.Slice(at, min(at+size, int(to)))), nil) {
						return
					}
				}
			}
		}
	}
	row, err := a.Analyze(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	close(stored)
	var blocks []string
	for b := range stored {
		blocks = append(blocks, fmt.Sprintf("%s %d %x", b.Table, b.First, b.Data))
	}
	slices.Sort(blocks)
	return fmt.Sprint(tabletest.Text(row), blocks), progress
}

// The series are synthetic.
func TestRowsAreTheSameInAnyBlocksAndWithHelp(t *testing.T) {
	forms := []preprocess.Samples{{Gain: -7, Invalid: 3, HasInvalid: true}, {}, {}, {}}
	for i, v := range generate.Walk(rand.New(rand.NewPCG(1, 2)), 3000, 0, 2) {
		forms[0].Int32 = append(forms[0].Int32, int32(v))
		forms[1].Float32 = append(forms[1].Float32, float32(v))
		forms[2].Float64 = append(forms[2].Float64, 1e9+math.Round(v)/7) // tied, and too fine for a float32
		forms[3].Float64 = append(forms[3].Float64, v*float64(i%50)/float64(i%50))
	}
	settings := Settings{Seed: 1, Diagrams: true, Quantiles: true, Window: "500", Step: "70", From: "11"}
	for form := range forms {
		want, _ := outcome(t, &Analyzer{Settings: settings}, &forms[form], 0)
		for _, size := range []int{0, 1, 2, 3, 100} {
			helped := &Analyzer{Settings: settings, Borrow: func() func() { return func() {} }}
			got, progress := outcome(t, helped, &forms[form], size)
			if got != want {
				t.Fatalf("form %d in blocks of %d:\n got %.900s\nwant %.900s", form, size, got, want)
			}
			if len(progress) < 20 || !slices.IsSorted(progress) || progress[len(progress)-1] > 1 {
				t.Errorf("the progress is %v", progress)
			}
		}
	}
}

func TestAnInputThatDoesNotAddUpIsAnError(t *testing.T) {
	samples := &preprocess.Samples{Float64: make([]float64, 3, 10)}
	for want, in := range map[string]Input{
		"neither Samples nor Blocks": {Length: 3},
		"only 3 Samples":             {Samples: samples, Length: 5},
		"is negative":                {Samples: samples, Length: -1},
		"fewer Times":                {Samples: samples, Times: recording.Times{Seconds: []float64{0, 1}}},
	} {
		if _, err := new(Analyzer).Analyze(t.Context(), &in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
