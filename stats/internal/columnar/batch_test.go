package columnar

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

// A note is a row with a column of every type, two of which can be null.
type note struct {
	Text  string  `column:"text,nullable"`
	Count *int    `column:"count"`
	Level float64 `column:"level"`
	Done  bool    `column:"done"`
}

// notes returns synthetic rows with runs of texts and some nulls.
func notes(n int) []note {
	rows := make([]note, n)
	for i := range rows {
		rows[i] = note{Text: []string{"a", "", "b"}[i/3%3], Level: float64(i) / 4, Done: i%2 == 0}
		if i%5 != 0 {
			rows[i].Count = new(-i)
		}
	}
	return rows
}

func batchOf[T any](rows []T) *Batch {
	batch := NewBatch(SchemaOf[T]())
	gatherer := NewGatherer[T](batch.Schema)
	for _, row := range rows {
		gatherer.Row = row
		gatherer.Add(batch)
	}
	return batch
}

func TestAddRowsCopiesARangeWithItsNulls(t *testing.T) {
	rows := notes(20)
	got := batchOf(rows[:4])
	got.AddRows(batchOf(rows), 5, 15)
	if want := batchOf(slices.Concat(rows[:4], rows[5:15])); !reflect.DeepEqual(got.Vectors, want.Vectors) {
		t.Errorf("got %v, want %v", got.Vectors, want.Vectors)
	}
}

func TestTextAtReturnsTheEndOfTheRun(t *testing.T) {
	texts := &batchOf(notes(9)).Vectors[0]
	for row, want := range notes(9) {
		if text, end := texts.TextAt(row); text != want.Text || end != row/3*3+3 {
			t.Errorf("row %d has %q, up to row %d", row, text, end)
		}
	}
}

func TestRepeatFillsTheFirstColumns(t *testing.T) {
	row := note{Text: "a", Count: new(7)}
	for rows := 1; rows < 10; rows++ {
		got, _ := batchOf([]note{row}).Split(2)
		got.Repeat(rows)
		want, _ := batchOf(slices.Repeat([]note{row}, rows)).Split(2)
		if !reflect.DeepEqual(got.Vectors, want.Vectors) {
			t.Errorf("got %v, want %v", got.Vectors, want.Vectors)
		}
	}
}

func TestLooseAndEncodedBlocksKeepTheirOrder(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "notes.parquet")
	out, err := os.Create(path)
	must(err)
	writer, err := NewWriter(out, SchemaOf[note](), nil)
	must(err)

	// The loose blocks in the middle add up to more rows than the writer lets wait.
	loose := slices.Repeat([]int{minEncodedRows - 1}, batchRows/minEncodedRows+2)
	var want []note
	var encoder Encoder
	for _, size := range slices.Concat([]int{1, 7, minEncodedRows}, loose, []int{1000, 3}) {
		block, err := encoder.Pack(batchOf(notes(size)))
		must(err)
		if block.isLoose() != (size < minEncodedRows) {
			t.Errorf("a block of %d rows is loose: %v", size, block.isLoose())
		}
		must(writer.Append(slices.Clone(block)))
		want = append(want, notes(size)...)
	}
	must(writer.Close())
	must(out.Close())

	got, err := readAll[note](path)
	must(err)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the %d rows read differ from the %d rows written", len(got), len(want))
	}
}

func TestJSONHasTheNullsAndTypesOfATable(t *testing.T) {
	encoder := NewJSONEncoder[note](SchemaOf[note]())
	for _, c := range []struct {
		row  note
		want string
	}{
		{note{"a\"\n", new(-3), 2, true}, `{"text":"a\"\n","count":-3,"level":2.0,"done":true}`},
		{note{"b", new(0), 1e30, false}, `{"text":"b","count":0,"level":1e+30,"done":false}`},
		{note{"", nil, math.NaN(), false}, `{"text":null,"count":null,"level":null,"done":false}`},
		{note{"b", nil, math.Inf(-1), false}, `{"text":"b","count":null,"level":null,"done":false}`},
	} {
		if got := string(encoder.Append(nil, &c.row)); got != c.want+"\n" {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
