package cycles

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
)

func ExampleFindWith() {
	// A quick ripple rides on a slow wave.
	values := make([]float64, 4000)
	for i := range values {
		values[i] = math.Cos(2*math.Pi*float64(i)/200) + math.Sin(2*math.Pi*float64(i)/10)/2
	}
	for _, opt := range []Options{{MinPeriod: 5, MaxPeriod: 20}, {MinPeriod: 100, MaxPeriod: 400, Mark: Troughs}} {
		found, err := FindWith(values, opt)
		if err != nil {
			panic(err)
		}
		fmt.Printf("%d %ss, %.0f samples apart\n", len(found.Cycles), found.Mark, found.Period)
	}
	// Output:
	// 400 peaks, 10 samples apart
	// 20 troughs, 200 samples apart
}

func TestPeriodsOfTonesAreWithinOnePercent(t *testing.T) {
	const longest = 1000
	random := rand.New(rand.NewPCG(5, 5))
	draws := 60
	if testing.Short() {
		draws = 5
	}
	for _, wave := range []struct {
		name     string
		shortest float64
		shape    func(phase float64) float64
	}{
		{"sine", 2.5, shapes["sine"]},
		{"square wave", 8, func(u float64) float64 { return 2*math.Round(u) - 1 }},
		{"saw tooth", 8, func(u float64) float64 { return 2*u - 1 }},
	} {
		// Fractions with a small denominator repeat exactly at a multiple of the period.
		periods := []float64{wave.shortest, wave.shortest + 0.5, 8.1, 25.0 / 3, 5000.0 / 440, 47.5, longest}
		for range draws {
			u := random.Float64() // Its square favours the short periods, which are the hard ones.
			periods = append(periods, wave.shortest*math.Pow(longest/wave.shortest, u*u))
		}
		for _, period := range periods {
			for _, noise := range []float64{0, 0.01, 0.1} {
				count := []float64{20, 20, 20 + 40*random.Float64()}[random.IntN(3)]
				values := generate.WhiteNoise(random, int(math.Ceil(count*period)))
				start := random.Float64()
				for i := range values {
					values[i] = wave.shape(math.Mod(start+float64(i)/period, 1)) + noise*values[i]
				}
				if found := Find(values); !(math.Abs(found.Period/period-1) <= 0.01) {
					t.Errorf("%.1f cycles of a %s of period %g with noise of %g: %g", count, wave.name, period, noise, found.Period)
				}
			}
		}
	}
}

func bell(x, width float64) float64 { return math.Exp(-x * x / (2 * width * width)) }

// heartbeats returns a synthetic ECG at 200 Hz with an uneven rhythm, and its beats. Each
// beat is a spike of the given height, and a broad wave of height 1 follows it.
func heartbeats(count int, spike float64) (values []float64, beats []int) {
	random := rand.New(rand.NewPCG(6, 6))
	at := 0
	for range count {
		at += 130 + random.IntN(110)
		beats = append(beats, at)
	}
	values = generate.WhiteNoise(random, at+150)
	for i := range values {
		values[i] = 0.02*values[i] + math.Sin(float64(i)/250)
	}
	for _, beat := range beats {
		for d := -20; d < 120; d++ {
			values[beat+d] += spike*bell(float64(d), 2) + bell(float64(d-60), 10)
		}
	}
	return values, beats
}

func marksOf(r Result) []int {
	var marks []int
	for _, c := range r.Cycles {
		marks = append(marks, c.Peak)
	}
	return marks
}

func isNear(a, b int) bool { return max(a-b, b-a) <= 2 }

func TestEventsAreTheBriefestBursts(t *testing.T) {
	for _, count := range []int{11, 200} {
		for _, spike := range []float64{3, 0.8, -0.8} {
			values, beats := heartbeats(count, spike)
			for _, opt := range []Options{{}, {Mark: Events}, {MinPeriod: 50, MaxPeriod: 400}, {50, 400, Events}} {
				found := mustFind(t, values, opt)
				if found.Mark != Events || !slices.EqualFunc(marksOf(found), beats, isNear) || found.InDoubt() {
					t.Errorf("%d spikes of %g, %+v: %d marks of kind %q with confidence %g", count, spike, opt, len(found.Cycles), found.Mark, found.Confidence)
				}
			}
		}
	}
}

// The steep rise of a pulse wave is as regular as its peak, and is no event.
func TestPulsesAreMarkedAtTheirPeaks(t *testing.T) {
	pulse := func(u float64) float64 {
		if u < 0.25 {
			return bell(u-0.25, 0.06)
		}
		return bell(u-0.25, 0.14) + 0.3*bell(u-0.62, 0.1)
	}
	values, crests := synthetic(6000, pulse, 0.001, func(t float64) (float64, float64) { return 100 + 10*math.Sin(40*t), 1 })
	if found := Find(values); found.Mark != Peaks || !slices.EqualFunc(marksOf(found), crests, isNear) {
		t.Errorf("got marks of kind %q at %v, want peaks at %v", found.Mark, marksOf(found), crests)
	}
}

func TestFarClearerTroughsAreMarked(t *testing.T) {
	dips := func(u float64) float64 { return -bell(u-0.25, 0.085) }
	values, bottoms := synthetic(4000, dips, 0.1, steady(80, 1))
	isInDip := func(mark, bottom int) bool { return max(mark-bottom, bottom-mark) <= 6 }
	if found := Find(values); found.Mark != Troughs || !slices.EqualFunc(marksOf(found), bottoms, isInDip) {
		t.Errorf("got marks of kind %q at %v, want troughs at %v", found.Mark, marksOf(found), bottoms)
	}
}

func TestShortNoisySeasonsAreWhole(t *testing.T) {
	months := []float64{3, 1, 2, 4, 2, 5, 9, 8, 3, 2, 1, 6}
	values := generate.WhiteNoise(rand.New(rand.NewPCG(7, 7)), 8*len(months))
	for i := range values {
		values[i] = (1.5*values[i] + months[i%12] + 20) * math.Pow(1.01, float64(i))
	}
	if found := Find(values); found.Period != 12 {
		t.Errorf("the period is %g", found.Period)
	}
}

func TestStandingStillHasNoMarksAndNoLength(t *testing.T) {
	for _, still := range []float64{0.1, 0.5, 0.9} {
		values, steps := synthetic(30_000, shapes["two peaks"], 0.05, func(t float64) (float64, float64) {
			return 57, during(t, 0.5-still/2, 0.5+still/2, 0, 1)
		})
		found := mustFind(t, values, Options{35, 90, Peaks})
		open := slices.DeleteFunc(slices.Clone(found.Cycles), func(c Cycle) bool { return c.Length > 0 })
		if extra := len(found.Cycles) - len(steps); max(extra, -extra) > 2 || len(open) != 2 || found.Variation > 0.1 {
			t.Errorf("still for %g of the time: %d marks for %d steps, %d without a length", still, len(found.Cycles), len(steps), len(open))
		}
	}
}

func TestMarksInNoiseAreInDoubt(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for i := range 100 {
		values := generate.WhiteNoise(random, 1000)
		for k := 1; k < len(values) && i%2 == 0; k++ {
			values[k] += values[k-1]
		}
		opt := Options{10, 40, []Mark{Peaks, Troughs, Events}[i%3]}
		found := mustFind(t, values, opt)
		if err := check(values, opt, found); err != nil || !found.InDoubt() {
			t.Errorf("series %d has a confidence of %g: %v", i, found.Confidence, err)
		}
	}
}

func TestARangeThatMissesThePeriodIsInDoubt(t *testing.T) {
	for name, shape := range shapes {
		values, _ := synthetic(5000, shape, 0.05, steady(100, 1))
		if found := Find(values); found.Confidence < 0.8 {
			t.Errorf("%s: the confidence without a range is %g", name, found.Confidence)
		}
		for _, opt := range []Options{{MinPeriod: 10, MaxPeriod: 30}, {MinPeriod: 250, MaxPeriod: 600}} {
			if found := mustFind(t, values, opt); !found.InDoubt() {
				t.Errorf("%s, %+v: a period of %g with confidence %g", name, opt, found.Period, found.Confidence)
			}
		}
	}
}

// A long series is marked in stretches, which must fit together.
func TestLongSeriesLoseNoMark(t *testing.T) {
	values, crests := synthetic(70_000, shapes["sine"], 0.01, steady(20.3, 1))
	if got := marksOf(Find(values)); !slices.EqualFunc(got, crests, isNear) {
		t.Errorf("%d marks for %d peaks", len(got), len(crests))
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	for _, c := range []struct {
		opt  Options
		want string
	}{
		{Options{Mark: "beat"}, `--mark is "beat"`},
		{Options{MinPeriod: 9, MaxPeriod: 3}, "--period is from 9 to 3 samples, but the shortest period must come first"},
		{Options{MinPeriod: 9, MaxPeriod: 9}, "empty"},
		{Options{MinPeriod: 9.2, MaxPeriod: 9.8}, "empty"},
		{Options{MinPeriod: 9}, "positive"},
		{Options{MinPeriod: -1, MaxPeriod: 9}, "positive"},
		{Options{MinPeriod: 2, MaxPeriod: math.Inf(1)}, "finite"},
		{Options{MinPeriod: math.NaN(), MaxPeriod: 9}, "finite"},
		{Options{MinPeriod: 0.25, MaxPeriod: 1.5}, "at least 2 samples"},
	} {
		if _, err := FindWith(nil, c.opt); err == nil || !strings.Contains(plain.WithFlags(err), c.want) {
			t.Errorf("%+v: got %v, want %q", c.opt, err, c.want)
		}
	}
}

func TestRunningMedianKeepsItsWindowAtTheEnds(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for n := range 30 {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(random.IntN(12))
		}
		for i, got := range runningMedian(values) {
			from := max(0, min(i-4, n-9))
			if want := median(values[from:min(from+9, n)]); got != want {
				t.Fatalf("%v: median %d is %g, want %g", values, i, got, want)
			}
		}
	}
}

func TestAnEventOfTheOtherSignIsMarkedAtItsOwnExtreme(t *testing.T) {
	values, beats := heartbeats(60, 3)
	for i := 3; i < len(beats); i += 5 {
		for d := -10; d <= 10; d++ {
			values[beats[i]+d] -= 6 * bell(float64(d), 2)
		}
	}
	if got := marksOf(Find(values)); !slices.EqualFunc(got, beats, isNear) {
		t.Errorf("got %v, want %v", got, beats)
	}
}

func TestLongSeasonsAreNotTakenForTheirMultiples(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	draws := 100
	if testing.Short() {
		draws = 12
	}
	for i := range draws {
		period := 2 + i%3
		values := generate.WhiteNoise(random, 2000)
		for k := range values {
			values[k] = float64(k%period) + 0.2*values[k]
		}
		if found := Find(values); found.Period != float64(period) {
			t.Errorf("series %d has a period of %g, want %d", i, found.Period, period)
		}
	}
}
