package worker

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/features"
)

// A testClient speaks to a worker as the Python package does.
type testClient struct {
	*testing.T
	requests io.Writer
	replies  io.Reader
}

func start(t *testing.T) testClient {
	requestsIn, requestsOut := io.Pipe()
	repliesIn, repliesOut := io.Pipe()
	served := make(chan error)
	go func() { served <- Serve(requestsIn, repliesOut) }()
	t.Cleanup(func() {
		requestsOut.Close()
		if err := <-served; err != nil {
			t.Error(err)
		}
	})
	return testClient{t, requestsOut, repliesIn}
}

func (c testClient) call(name string, r request) reply {
	c.Helper()
	h := header{[8]byte(fmt.Appendf(nil, "%-8s", name)), int64(r.first), int64(r.other), r.value, int64(len(r.data))}
	if _, err := c.requests.Write(slices.Concat(bytesOf([]header{h}), bytesOf(r.data))); err != nil {
		c.Fatal(err)
	}
	head := make([]int64, 2)
	if _, err := io.ReadFull(c.replies, bytesOf(head)); err != nil {
		c.Fatal(err)
	}
	data := make([]byte, head[1])
	if _, err := io.ReadFull(c.replies, data); err != nil {
		c.Fatal(err)
	}
	return reply{int(head[0]), data}
}

// dataOf returns the data of a reply as values of a type.
func dataOf[T any](r reply) []T {
	values := make([]T, len(r.data)/len(bytesOf(make([]T, 1))))
	copy(bytesOf(values), r.data)
	return values
}

func check[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty(), cmp.AllowUnexported(pair{})); diff != "" {
		t.Fatal(diff)
	}
}

// pairsOf returns the pairs of whole trees that last longer than a threshold, and how many
// of them are ordinary.
func pairsOf(values []float64, ties preprocess.Options, threshold float64) (pairs []pair, ordinary int) {
	var items preprocess.Series
	items.Reset(&preprocess.Samples{Float64: values}, ties)
	trees, _ := bananatree.New(items.Keys)
	for p := range trees.Pairs() {
		if math.Abs(items.Values[p.Birth]-items.Values[p.Death]) <= threshold {
			continue
		}
		switch p.Kind {
		case bananatree.Essential:
			p.Parent = p.Birth
		case bananatree.Ordinary:
			ordinary++
		}
		pairs = append(pairs, pair{items.Index[p.Birth], items.Index[p.Death], items.Index[p.Parent], int32(p.Depth)})
	}
	return pairs, ordinary
}

// The series are synthetic. They have many ties, a few or none.
func TestPairsAreThoseOfWholeTrees(t *testing.T) {
	c, random := start(t), rand.New(rand.NewPCG(1, 1))
	for length := range 200 {
		levels := 3 << (length % 20)
		values := make([]float64, length)
		for i := range values {
			values[i] = float64(random.IntN(levels))
		}
		byPosition, threshold := length%2, float64(length%3*levels/4)
		got := c.call("pairs", request{first: 7, other: byPosition, value: threshold, data: values})
		want, ordinary := pairsOf(values, preprocess.Options{Seed: 7, ByPosition: byPosition == 1}, threshold)
		check(t, want, dataOf[pair](got))
		check(t, ordinary, got.result)
	}
}

func TestSimplifyRemovesPairsUpToTheThreshold(t *testing.T) {
	c, nan := start(t), math.NaN()
	values := []float64{0, 5, nan, 2, 9, 8, 10}
	for threshold, pairs := range map[float64]int{0.9: 2, 1: 1, 2.9: 1, 3: 0} {
		simple := dataOf[float64](c.call("simplify", request{value: threshold, data: values}))
		check(t, nan, simple[2])
		check(t, pairs, c.call("pairs", request{data: simple}).result)
	}
	check(t, failed, c.call("simplify", request{value: -1, data: values}).result)
}

func TestMethodsOnArrays(t *testing.T) {
	c, random := start(t), rand.New(rand.NewPCG(2, 2))
	a, b := generate.Walk(random, 300, 0, 0.02), generate.Walk(random, 50, 0, 1)
	for i := range a {
		a[i] += math.Sin(float64(i) / 2)
	}

	found := cycles.Find(a)
	rows := dataOf[[3]float64](c.call("cycles", request{data: a}))
	second := found.Cycles[1]
	check(t, len(found.Cycles)+1, len(rows))
	check(t, [3]float64{found.Period, found.Periodicity, found.Variation}, rows[0])
	check(t, [3]float64{float64(second.Peak), float64(second.Length), second.Persistence}, rows[2])

	diagramA, _ := diagram.Of(a)
	diagramB, _ := diagram.Of(b)
	for number, metric := range []diagram.Metric{"bottleneck", "wasserstein", "sliced"} {
		got := c.call("distance", request{first: len(a), other: number, data: slices.Concat(a, b)})
		check(t, []float64{metric.Distance(diagramA, diagramB)}, dataOf[float64](got))
	}

	var extractor features.Extractor
	got := c.call("features", request{first: 2, other: -1, data: slices.Concat([]float64{300, 50}, a, b)})
	check(t, []features.Vector{extractor.Extract(a), extractor.Extract(b)}, dataOf[features.Vector](got))
	check(t, features.Count, len(strings.Fields(string(c.call("names", request{}).data))))
}

// The same random updates go to a series of the worker and to a slice.
func TestUpdatesFollowASlice(t *testing.T) {
	c, random := start(t), rand.New(rand.NewPCG(3, 3))
	model := generate.Walk(random, 20, 0, 1)
	handle := c.call("new", request{data: model}).result
	for range 300 {
		i, v := random.IntN(len(model)-3), random.NormFloat64()
		switch op := random.IntN(5); {
		case op == 0:
			c.call("set", request{first: handle, other: i, value: v})
			model[i] = v
		case op == 1:
			c.call("insert", request{first: handle, other: i, value: v})
			model = slices.Insert(model, i, v)
		case op == 2 || len(model) < 10:
			c.call("append", request{first: handle, data: []float64{v, v + 1}})
			model = append(model, v, v+1)
		case op == 3:
			count := 1 + random.IntN(3)
			c.call("delete", request{first: handle, other: i, value: float64(count)})
			model = slices.Delete(model, i, i+count)
		default: // The two parts change places.
			right := c.call("cut", request{first: handle, other: i + 1}).result
			c.call("concat", request{first: right, other: handle})
			c.call("free", request{data: []float64{float64(handle)}})
			check(t, failed, c.call("values", request{first: handle}).result)
			handle, model = right, slices.Concat(model[i+1:], model[:i+1])
		}
		check(t, model, dataOf[float64](c.call("values", request{first: handle})))
		check(t, model[i:i+1], dataOf[float64](c.call("get", request{first: handle, other: i})))
		want, ordinary := pairsOf(model, preprocess.Options{}, 0)
		got := c.call("diagram", request{first: handle})
		check(t, want, dataOf[pair](got))
		check(t, ordinary, got.result)
	}
}

func TestAWatchedSeriesReportsItsChanges(t *testing.T) {
	c := start(t)
	handle := c.call("new", request{data: []float64{0, 5, 2, 9}}).result
	c.call("watch", request{first: handle})
	changes := dataOf[[4]float64](c.call("set", request{first: handle, other: 2, value: 3}))
	slices.SortFunc(changes, func(a, b [4]float64) int { return slices.Compare(a[:], b[:]) })
	h := float64(handle)
	check(t, [][4]float64{{-h, 0, 2, 5}, {-h, 1, 5, 2}, {h, 0, 3, 5}, {h, 1, 5, 3}}, changes)
}

func TestOtherInputIsRefused(t *testing.T) {
	text := strings.Repeat("3 9 5 7\n", binary.Size(header{}))
	if err := Serve(strings.NewReader(text), io.Discard); err == nil || !strings.Contains(err.Error(), "Python") {
		t.Error(err)
	}
}
