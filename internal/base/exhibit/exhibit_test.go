package exhibit

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// A candidate is a series as a run offers it.
type candidate struct {
	entry   Entry
	pairs   int     // the number of ordinary pairs
	longest float64 // the largest persistence of an ordinary pair
	samples recording.Samples
	items   preprocess.Series
	tree    bananatree.Series
}

func newCandidate(t testing.TB, dataset, record string, values []float64) *candidate {
	t.Helper()
	c := &candidate{samples: recording.Samples{Float64: values}}
	c.items.Reset(&c.samples, preprocess.Options{Seed: 1})
	if err := c.tree.Reset(c.items.Keys); err != nil {
		t.Fatal(err)
	}
	up, _ := c.tree.Shape()
	c.entry = Entry{Dataset: dataset, Record: record, CriticalItems: len(c.items.Keys), DepthRatio: float64(up.MaxDepth) / math.Log(float64(len(values)))}
	for birth, death := range c.tree.Intervals(bananatree.Ordinary) {
		c.pairs, c.longest = c.pairs+1, max(c.longest, c.items.Values[death]-c.items.Values[birth])
	}
	return c
}

func (c *candidate) offerTo(k *Keeper) bool {
	return k.Wants(c.entry) && k.Offer(c.exhibit()) != nil
}

func (c *candidate) exhibit() *Exhibit {
	channel, survey := preprocess.Channel{Length: c.samples.Len(), Samples: &c.samples}, new(preprocess.Survey)
	_ = survey.Reset(channel, preprocess.Options{Seed: 1}) // only reading can fail
	grids := [2]*Grid{NewGrid(survey), NewGrid(survey)}
	for kind, grid := range grids {
		for birth, death := range c.tree.Intervals(bananatree.Kind(kind)) {
			grid.Add([]bananatree.Interval{{BirthItem: int32(birth), DeathItem: int32(death), Birth: c.items.Values[birth], Death: c.items.Values[death]}})
		}
	}
	e, _ := Capture(c.entry, 0, &channel, survey, grids)
	return e
}

func example(t *testing.T) *candidate {
	return newCandidate(t, "local", "example", []float64{3, 9, math.NaN(), 5, 7, 7, 1, 8, 4, 6, 2, 10, 0.5})
}

func TestStoredExhibitOpensAndIsRight(t *testing.T) {
	want := &Exhibit{
		Entry: Entry{Dataset: "local", Record: "example", CriticalItems: 11, DepthRatio: 2},
		Excerpt: Excerpt{
			Whole:  true,
			Index:  []int{0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
			Values: []float64{3, 9, 5, 7, 7, 1, 8, 4, 6, 2, 10, 0.5},
			Bananas: []Banana{
				{Point{12, 0.5}, Point{11, 10}, -1},
				{Point{6, 1}, Point{11, 10}, 0},
				{Point{0, 3}, Point{1, 9}, 1},
				{Point{10, 2}, Point{7, 8}, 1},
				{Point{3, 5}, Point{4, 7}, 1},
				{Point{8, 4}, Point{9, 6}, 3},
			},
			Total: 6,
		},
		Diagram: Diagram{
			Essential: [2]float64{0.5, 10},
			Ordinary:  [][2]float64{{1, 10}, {2, 8}, {3, 9}, {4, 6}, {5, 7}},
			Relative:  [][2]float64{{6, 4}, {7, 5}, {8, 2}, {9, 1}},
		},
	}
	var stored Keeper
	if err := stored.Load(filepath.Join("testdata", "v1", FileName)); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]Pick{{want, []Rule{Deepest, WalkLike, Shallowest}}}, stored.Picks()); diff != "" {
		t.Errorf("stored (-want +got):\n%s", diff)
	}
	c := example(t)
	c.entry.DepthRatio = 2
	if diff := cmp.Diff(want, c.exhibit()); diff != "" {
		t.Errorf("captured (-want +got):\n%s", diff)
	}
}

func TestRules(t *testing.T) {
	walk := generate.Walk(rand.New(rand.NewPCG(1, 1)), 400, 0, 1)
	var k Keeper
	for _, s := range []struct {
		record string
		values []float64
		ratio  float64
		leads  bool
	}{
		{"short", walk[:20], 9, true},
		{"c", walk, 3, true},
		{"d", walk, 0.9, true},
		{"e", walk, 1.5, false},
		{"f", walk, 0.4, true},
		{"g", walk, 3, false},
		{"b", walk, 3, true},
		{"short too", walk[:20], 1, false},
	} {
		c := newCandidate(t, "local", s.record, s.values)
		c.entry.DepthRatio = s.ratio
		if kept := c.offerTo(&k); kept != s.leads {
			t.Errorf("%s: kept %v", s.record, kept)
		}
	}
	var got []string
	for _, p := range k.Picks() {
		got = append(got, p.Record)
	}
	if want := []string{"b", "d", "f"}; !slices.Equal(got, want) {
		t.Errorf("picked %v, want %v", got, want)
	}
}

func TestPicksDoNotDependOnOrderOrShards(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var all []*candidate
	var whole Keeper
	for i := range 60 {
		all = append(all, newCandidate(t, fmt.Sprint("set", i%2), fmt.Sprint(i), generate.Walk(rng, 1000*(1+i%4), 0, 1)))
		entry := &all[i].entry
		entry.Cycles, entry.Confidence, entry.Peaks = []Outcome{Clear, InDoubt, NotFound}[i%3], rng.Float64(), true
		all[i].offerTo(&whole)
	}
	rules := 0
	for _, p := range whole.Picks() {
		rules += len(p.Rules)
	}
	if rules != 2*int(ruleCount) {
		t.Fatalf("%d rules have a pick, want every rule in both datasets", rules)
	}
	for count := 1; count <= 7; count++ {
		rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
		shards := make([]Keeper, count)
		var workers sync.WaitGroup
		for i, c := range all {
			workers.Go(func() { c.offerTo(&shards[i%count]) })
		}
		workers.Wait()
		var merged Keeper
		for i := range shards {
			if err := merged.Decode(shards[i].Encode()); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(merged.Encode(), whole.Encode()) {
			t.Errorf("%d shards give other exhibits", count)
		}
	}
}

func TestAnySeriesGivesASmallSoundExhibit(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	tied, ramp := make([]float64, 20_000), make([]float64, 300_000)
	for i := range tied {
		tied[i] = float64(rng.IntN(3))
	}
	for i := range ramp {
		ramp[i] = float64(i)
	}
	for name, values := range map[string][]float64{
		"two":   {1, 0},
		"huge":  {math.MaxFloat64, -math.MaxFloat64, 1e308, -1e308, 1.5e308},
		"tiny":  {0, 5e-324, 0, 5e-324, 0},
		"tied":  tied,
		"ramp":  ramp,
		"noise": generate.WhiteNoise(rng, 100_000),
		"deep":  generate.LocalWorstCase(10_000),
	} {
		c := newCandidate(t, "local", name, values)
		var k Keeper
		c.offerTo(&k)
		if data := k.Encode(); len(data) > 150_000 {
			t.Errorf("%s: %d bytes", name, len(data))
		} else if err := new(Keeper).Decode(data); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		e := k.Picks()[0]
		for i, index := range e.Excerpt.Index {
			if values[index] != e.Excerpt.Values[i] {
				t.Fatalf("%s: sample %d is %v, not %v", name, index, values[index], e.Excerpt.Values[i])
			}
		}
		longest := func(p [2]float64) bool { return p[1]-p[0] == c.longest }
		if c.pairs > 0 && c.longest < math.MaxFloat64 && !slices.ContainsFunc(e.Diagram.Ordinary, longest) {
			t.Errorf("%s: the diagram lacks the most persistent pair", name)
		}
	}
}

func TestDiagramIsAsFullAtAnyScale(t *testing.T) {
	noise := generate.WhiteNoise(rand.New(rand.NewPCG(4, 4)), 300)
	for _, scale := range []float64{1e-318, 1, 1e307} {
		var values []float64
		for _, v := range noise {
			values = append(values, v*scale)
		}
		c := newCandidate(t, "local", "noise", values)
		if n := len(c.exhibit().Diagram.Ordinary); n < c.pairs*3/4 {
			t.Errorf("at a scale of %g, %d of %d pairs are kept", scale, n, c.pairs)
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	good, err := os.ReadFile(filepath.Join("testdata", "v1", FileName))
	if err != nil {
		t.Fatal(err)
	}
	edit := func(from, to string) string { return strings.Replace(string(good), from, to, 1) }
	path := filepath.Join(t.TempDir(), FileName)
	if err := new(Keeper).Load(path); err != nil {
		t.Errorf("an absent file: %v", err)
	}
	for _, c := range []struct{ content, want string }{
		{string(good[:100]), "is damaged"},
		{"{}", "not a file of exhibits"},
		{edit(`"version":1`, `"version":2`), "has version 2"},
		{`{"version":1,"exhibits":[null]}`, "cannot be drawn"},
		{edit(`"excerpt"`, `"cycle_strip":{},"excerpt"`), "cannot be drawn"},
		{edit(`"parent":3`, `"parent":5`), "cannot be drawn"},
		{edit(`"index":[0,`, `"index":[`), "cannot be drawn"},
	} {
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := new(Keeper).Load(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want %q with the path", err, c.want)
		}
	}
}

// BenchmarkOffer times a series of a million samples that becomes a leader, and a series
// that does not.
func BenchmarkOffer(b *testing.B) {
	c := newCandidate(b, "local", "walk", generate.Walk(rand.New(rand.NewPCG(4, 4)), 1e6, 0, 1))
	b.Run("kept", func(b *testing.B) {
		for b.Loop() {
			c.offerTo(new(Keeper))
		}
	})
	b.Run("passed", func(b *testing.B) {
		var k Keeper
		c.offerTo(&k)
		for b.Loop() {
			c.offerTo(&k)
		}
	})
}
