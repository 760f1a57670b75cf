package worker

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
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
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/features"
	"github.com/banana-tda/banana/stats/peaks"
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

// An answer is a reply as the client reads it, with the warnings that came before it.
type answer struct {
	result   int
	data     []byte
	warnings []string
}

// call sends a request that has no options. Its data is one series.
func (c testClient) call(name string, r request) answer {
	c.Helper()
	r.series = [][]float64{r.data}
	return c.exchange(name, r)
}

// callWith sends a request that has options and any number of series.
func (c testClient) callWith(name string, options any, series ...[]float64) answer {
	c.Helper()
	text, err := json.Marshal(options)
	if err != nil {
		c.Fatal(err)
	}
	return c.exchange(name, request{options: text, series: series})
}

func (c testClient) exchange(name string, r request) (a answer) {
	c.Helper()
	h := header{
		Operation: [8]byte(fmt.Appendf(nil, "%-8s", name)),
		First:     int64(r.first), Other: int64(r.other), Value: r.value,
		OptionBytes: int64(len(r.options)), Series: int64(len(r.series)),
	}
	var lengths []int64
	for _, values := range r.series {
		lengths = append(lengths, int64(len(values)))
	}
	text := slices.Concat(bytesOf([]header{h}), r.options, bytesOf(lengths), bytesOf(slices.Concat(r.series...)))
	if _, err := c.requests.Write(text); err != nil {
		c.Fatal(err)
	}
	for a.result = progress; a.result < failed; {
		head := make([]int64, 2)
		c.read(bytesOf(head))
		a.result, a.data = int(head[0]), make([]byte, head[1])
		c.read(a.data)
		if a.result == warning {
			a.warnings = append(a.warnings, string(a.data))
		}
	}
	return a
}

func (c testClient) read(buffer []byte) {
	c.Helper()
	if _, err := io.ReadFull(c.replies, buffer); err != nil {
		c.Fatal(err)
	}
}

// dataOf returns the data of an answer as values of a type.
func dataOf[T any](a answer) []T {
	values := make([]T, len(a.data)/len(bytesOf(make([]T, 1))))
	copy(bytesOf(values), a.data)
	return values
}

func check[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); diff != "" {
		t.Fatal(diff)
	}
}

// pairsOf returns the reply for the pairs of some series, made from whole trees.
func pairsOf(o pairOptions, series ...[]float64) []int32 {
	var counts, births, deaths, parents, depths []int32
	for _, values := range series {
		var items preprocess.Series
		items.Reset(&preprocess.Samples{Float64: values}, o.Options)
		trees, _ := bananatree.New(items.Keys)
		var count [2]int32
		for p := range trees.Pairs() {
			if math.Abs(items.Values[p.Birth]-items.Values[p.Death]) <= o.MinPersistence {
				continue
			}
			if p.Kind == bananatree.Essential {
				p.Parent = p.Birth
			}
			count[numeric.Bit(p.Kind == bananatree.Relative)]++
			births = append(births, items.Index[p.Birth])
			deaths = append(deaths, items.Index[p.Death])
			parents = append(parents, items.Index[p.Parent])
			depths = append(depths, int32(p.Depth))
		}
		counts = append(counts, count[:]...)
	}
	return slices.Concat(counts, births, deaths, parents, depths)
}

// The series are synthetic. They have many ties, a few or none.
func TestPairsAreThoseOfWholeTrees(t *testing.T) {
	c, random := start(t), rand.New(rand.NewPCG(1, 1))
	var all [][]float64
	for length := range 200 {
		levels := 3 << (length % 20)
		values := make([]float64, length)
		for i := range values {
			values[i] = float64(random.IntN(levels))
		}
		o := pairOptions{preprocess.Options{Seed: 7, ByPosition: length%2 == 1}, float64(length % 3 * levels / 4)}
		check(t, pairsOf(o, values), dataOf[int32](c.callWith("pairs", o, values)))
		all = append(all, values)
	}
	var o pairOptions
	check(t, pairsOf(o, all...), dataOf[int32](c.callWith("pairs", o, all...)))

	long := generate.Walk(random, 3*minItemsToShare, 0, 1)
	if !slices.Equal(pairsOf(o, long), dataOf[int32](c.callWith("pairs", o, long))) {
		t.Error("the pairs of a series that two processors share differ")
	}
}

func TestSimplifyRemovesPairsUpToTheThreshold(t *testing.T) {
	c, nan := start(t), math.NaN()
	values := []float64{0, 5, nan, 2, 9, 8, 10}
	for threshold, pairs := range map[float64]int32{0.9: 2, 1: 1, 2.9: 1, 3: 0} {
		simple := dataOf[float64](c.call("simplify", request{value: threshold, data: values}))
		check(t, nan, simple[2])
		check(t, []int32{1 + pairs, pairs}, dataOf[int32](c.callWith("pairs", nil, simple))[:2])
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
	got := c.callWith("cycles", nil, a)
	rows, second := dataOf[[4]float64](got), found.Cycles[1]
	check(t, len(found.Cycles)+1, len(rows))
	check(t, found.Mark, marks[got.result])
	check(t, nil, got.warnings)
	check(t, [4]float64{found.Period, found.Periodicity, found.Variation, found.Confidence}, rows[0])
	check(t, [4]float64{float64(second.Peak), float64(second.Length), second.Persistence, a[second.Peak]}, rows[2])
	check(t, 1, len(c.callWith("cycles", nil, []float64{1, 2, 3}).warnings))

	troughs := peaks.Find(b, peaks.Options{MinProminence: peaks.Absolute(1), Troughs: true})
	check(t, troughs, dataOf[peaks.Peak](c.callWith("peaks", peakOptions{"1", true}, b)))

	var extractor features.Extractor
	got = c.callWith("features", featureOptions{Jobs: -1}, a, b)
	check(t, []features.Vector{extractor.Extract(a), extractor.Extract(b)}, dataOf[features.Vector](got))
	check(t, features.Count, len(strings.Fields(string(c.call("names", request{}).data))))
}

func TestMatricesOfDistances(t *testing.T) {
	c, random := start(t), rand.New(rand.NewPCG(4, 4))
	var series [][]float64
	var diagrams []*diagram.Diagram
	for length := range 7 {
		series = append(series, generate.Walk(random, 10*length, 0, 1))
		d, _ := diagram.OfAll(series[length])
		diagrams = append(diagrams, d)
	}
	matrix := func(rows, columns []*diagram.Diagram) (cells []float64) {
		for _, a := range rows {
			for _, b := range columns {
				cells = append(cells, diagram.Wasserstein.Distance(a, b))
			}
		}
		return cells
	}
	o := distanceOptions{Metric: diagram.Wasserstein, Pairs: "all", Jobs: 2, Rows: 3}
	check(t, matrix(diagrams[:3], diagrams[3:]), dataOf[float64](c.callWith("distance", o, series...)))
	o.Rows, o.Symmetric = len(series), true
	check(t, matrix(diagrams, diagrams), dataOf[float64](c.callWith("distance", o, series...)))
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
		check(t, pairsOf(pairOptions{}, model), dataOf[int32](c.call("diagram", request{first: handle})))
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

// The second half of the work waits until the client has read a report of the first half.
func TestLongWorkReportsItsProgress(t *testing.T) {
	in, out := io.Pipe()
	w := &worker{client: connection{out: bufio.NewWriter(out)}}
	var report struct {
		Result, Bytes int64
		Share         float64
	}
	err := w.forEach(t.Context(), 1, 2, func(_, i int) (err error) {
		if i == 0 {
			return nil
		}
		defer in.Close() // No further report can then block.
		for err == nil && report.Share == 0 {
			err = binary.Read(in, binary.NativeEndian, &report)
		}
		return err
	})
	if err != nil || report.Result != progress || report.Share != 0.5 {
		t.Errorf("got %+v and the error %v", report, err)
	}
}

func TestOtherInputIsRefused(t *testing.T) {
	text := strings.Repeat("3 9 5 7\n", binary.Size(header{}))
	if err := Serve(strings.NewReader(text), io.Discard); err == nil || !strings.Contains(err.Error(), "Python") {
		t.Error(err)
	}
}

func BenchmarkPairs(b *testing.B) {
	walk := generate.Walk(rand.New(rand.NewPCG(1, 1)), 1_000_000, 0, 1)
	for name, length := range map[string]int{"long": len(walk), "short": 150} {
		b.Run(name, func(b *testing.B) {
			var w worker
			r := request{series: slices.Collect(slices.Chunk(walk, length))}
			for b.Loop() {
				if _, err := w.findPairs(b.Context(), r, pairOptions{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
