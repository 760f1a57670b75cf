package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// A stored is a synthetic matrix with its elements in the order of the file.
type stored struct {
	Matrix
	elements []float64
}

func rowMajor(name string, shape []int64, elements ...float64) stored {
	return stored{Matrix{Name: name, Shape: shape}, elements}
}

func columnMajor(name string, shape []int64, elements ...float64) stored {
	return stored{Matrix{Name: name, Shape: shape, ColumnMajor: true}, elements}
}

// write stores the arrays as float64, and returns a reader for the file and its path.
func write(t *testing.T, arrays ...stored) (bulktest.Reader, string) {
	var data []byte
	var matrices []Matrix
	for _, a := range arrays {
		a.Element = bulk.Element{Encoding: bulk.Encoding{Width: 8}, Kind: bulk.Float}
		a.Part, a.Offset = Whole, int64(len(data))
		matrices = append(matrices, a.Matrix)
		for _, v := range a.elements {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	open := func(path string, opt recording.Options) (recording.Record, error) {
		file, err := bulk.Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return Open("test", path, file, matrices, opt)
	}
	return open, bulktest.Write(t, t.TempDir(), "arrays", data)
}

func TestTimeRunsAlongTheLongerAxis(t *testing.T) {
	const inRows = "array m has more columns than rows, so each of its 2 rows"
	for name, c := range map[string]struct {
		array    stored
		warnings []string
	}{
		"tall, by rows":    {rowMajor("m", []int64{3, 2}, 1, 4, 2, 5, 3, 6), nil},
		"tall, by columns": {columnMajor("m", []int64{3, 2}, 1, 2, 3, 4, 5, 6), nil},
		"wide, by rows":    {rowMajor("m", []int64{2, 3}, 1, 2, 3, 4, 5, 6), []string{inRows}},
		"wide, by columns": {columnMajor("m", []int64{2, 3}, 1, 4, 2, 5, 3, 6), []string{inRows}},
		"axes of length 1": {rowMajor("m", []int64{1, 3, 1, 2}, 1, 4, 2, 5, 3, 6), nil},
	} {
		t.Run(name, func(t *testing.T) {
			open, path := write(t, c.array)
			result := open.Load(t, path)
			result.Lists(t, "m[0] [1 2 3]", "m[1] [4 5 6]")
			result.Warns(t, c.warnings...)
		})
	}
}

func TestManyColumnsGetAWarningUnlessTheyAreLong(t *testing.T) {
	for shape, warnings := range map[[2]int64][]string{
		{40, 17}: {"each of the 17 columns of the array"}, {40, 16}: nil, {1700, 17}: nil,
	} {
		open, path := write(t, rowMajor("", shape[:], make([]float64, shape[0]*shape[1])...))
		open.Load(t, path).Warns(t, warnings...)
	}
}

func TestColumnsAreSeriesIfSquareOrChosen(t *testing.T) {
	open, path := write(t, rowMajor("", []int64{2, 2}, 1, 2, 3, 4))
	open.Load(t, path).Lists(t, "[1 3]", "[2 4]")

	open, path = write(t, rowMajor("", []int64{2, 3}, 1, 2, 3, 4, 5, 6))
	result := open.With(recording.Reading{SeriesIn: "columns"}).Load(t, path)
	result.Lists(t, "[1 4]", "[2 5]", "[3 6]")
	result.Warns(t)
}

func TestNamesGiveTheRateAndTheTime(t *testing.T) {
	open, path := write(t,
		rowMajor("gain", nil, 7),
		rowMajor("sr", nil, -1),
		rowMajor("eeg.fs", []int64{1, 1}, 250),
		rowMajor("eeg.time", []int64{2}, 0, 1),
		rowMajor("cube", []int64{2, 2, 2}, 1, 2, 3, 4, 5, 6, 7, 8),
		rowMajor("eeg.x", []int64{3}, 5, math.NaN(), 6),
	)
	result := open.Load(t, path)
	result.Lists(t, "eeg.time rate=250 aside", "eeg.x rate=250 [5 NaN 6]")
	result.Warns(t, "not read: array cube has 3 dimensions")

	open, path = write(t, rowMajor("time", []int64{2}, 0, 1))
	open.Load(t, path).Lists(t, "time [0 1]")
}

func TestEachArrayHasItsOwnRate(t *testing.T) {
	series := func(name string, values ...float64) stored {
		return rowMajor(name, []int64{int64(len(values))}, values...)
	}
	number := func(name string, value float64) stored { return rowMajor(name, nil, value) }
	for name, c := range map[string]struct {
		arrays         []stored
		want, warnings []string
	}{
		"the innermost struct": {
			[]stored{number("fs", 1), number("a.fs", 2), series("a.b.x", 3, 1), series("c.x", 3, 1)},
			[]string{"a.b.x rate=2 [3 1]", "c.x rate=1 [3 1]"}, nil,
		},
		"not a neighbour's": {
			[]stored{number("a.fs", 2), series("a.x", 3, 1), series("b.x", 3, 1)}, []string{"a.x rate=2 [3 1]", "b.x [3 1]"}, nil,
		},
		"a header": {
			[]stored{number("hdr.fs", 2), series("hdr.gain", 3, 1), series("x", 3, 1)}, []string{"hdr.gain rate=2 [3 1]", "x rate=2 [3 1]"}, nil,
		},
		"named after the array": {
			[]stored{number("fs_a", 2), number("b_fs", 4), series("a", 3, 1), series("b", 3, 1)}, []string{"a rate=2 [3 1]", "b rate=4 [3 1]"}, nil,
		},
		"two names": {
			[]stored{number("SR", 0.5), number("Fs", 8), series("a", 3, 1), series("b", 3, 1)},
			[]string{"a rate=8 [3 1]", "b rate=8 [3 1]"}, []string{"Fs and SR give different sample rates"},
		},
		"times of the same length": {
			[]stored{series("time_ms", 10, 14, 18), series("a", 3, 1, 2), series("b", 3, 1)},
			[]string{"time_ms rate=250 aside", "a rate=250 [3 1 2]", "b [3 1]"}, nil,
		},
		"times of a guessed unit": {
			[]stored{series("t", 0, 0.25, 0.5), series("a", 3, 1, 2)},
			[]string{"t rate=4 aside", "a rate=4 [3 1 2]"}, []string{"the guess that they count seconds gives 4 Hz"},
		},
		"uneven times":     {[]stored{series("t", 0, 0.01, 0.5, 0.51), series("a", 3, 1, 2, 1)}, []string{"t aside", "a [3 1 2 1]"}, nil},
		"times of no unit": {[]stored{series("t", 0, 4, 8), series("a", 3, 1, 2)}, []string{"t aside", "a [3 1 2]"}, nil},
		"t, a temperature": {[]stored{series("t", 20, 19, 21), series("a", 3, 1, 2)}, []string{"t [20 19 21]", "a [3 1 2]"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			open, path := write(t, c.arrays...)
			result := open.Load(t, path)
			result.Lists(t, c.want...)
			result.Warns(t, c.warnings...)
		})
	}
}

func TestRowsAsGroups(t *testing.T) {
	open, path := write(t, columnMajor("", []int64{2, 3}, 1, 4, 2, math.NaN(), 3, 6))
	for label, want := range map[string][]string{
		"0":    {"group=0 label=1 [2 3]", "group=1 label=4 [NaN 6]"},
		"last": {"group=0 label=3 [1 2]", "group=1 label=6 [4]"}, // A final NaN is padding.
		"":     {"group=0 [1 2 3]", "group=1 [4 NaN 6]"},
	} {
		open.With(recording.Reading{SeriesIn: "rows", Label: label}).LoadGroups(t, path).Lists(t, want...)
	}
	open.With(recording.Reading{SeriesIn: "rows", Label: "3"}).Refuses(t, path, recording.Unsupported, `no column "3"`)

	open, path = write(t, rowMajor("a", []int64{2, 2}, 1, 2, 3, 4), rowMajor("fs", nil, 10), rowMajor("b", []int64{2}, 5, 6))
	result := open.With(recording.Reading{SeriesIn: "rows"}).LoadGroups(t, path)
	result.Lists(t, "group=a/0 rate=10 [1 2]", "group=a/1 rate=10 [3 4]", "group=b/0 rate=10 [5 6]")
}

func TestRowsInSeveralBatches(t *testing.T) {
	const rows = maxBatchRows + 2
	var elements []float64
	var want []string
	for i := range rows {
		elements = append(elements, float64(i), float64(-i-1))
		want = append(want, fmt.Sprintf("group=%d [%d %d]", i, i, -i-1))
	}
	open, path := write(t, rowMajor("", []int64{rows, 2}, elements...))
	open.With(recording.Reading{SeriesIn: "rows"}).LoadGroups(t, path).Lists(t, want...)
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		array  stored
		reason recording.Reason
		cause  string
	}{
		{rowMajor("x", []int64{1}, 1), recording.Empty, "no array of numbers"},
		{rowMajor("", []int64{0, 3}), recording.Empty, "no array of numbers"},
		{stored{Matrix: Matrix{Shape: []int64{2}, Unread: "holds text"}}, recording.Unsupported, "the array holds text"},
		{rowMajor("", []int64{3e9}, 1), recording.TooLarge, "a series of 3000000000 samples"},
		{rowMajor("", []int64{1e6, 1e3}, 1), recording.TooLarge, "1000000000 samples from 8 bytes"},
		{rowMajor("", []int64{3}, 1, 2), recording.Truncated, "ends inside its samples"},
	} {
		open, path := write(t, c.array)
		open.Refuses(t, path, c.reason, c.cause)
	}
	open, path := write(t, rowMajor("", []int64{2, 10_001}, 1))
	open.With(recording.Reading{SeriesIn: "columns"}).Refuses(t, path, recording.TooLarge, "10001 channels")
}
