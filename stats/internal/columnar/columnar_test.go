package columnar

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/internal/base/safefile"
)

type span struct {
	Low float64 `column:"low" doc:"Least of %s"`
}

type sample struct {
	Name  string  `column:"name"`
	Unit  string  `column:"unit,nullable"`
	Note  *string `column:"note"`
	Count int64   `column:"count"`
	Index *int    `column:"index"`
	Good  bool    `column:"good"`
	Width span    `column:"width_" doc:"the widths"`
}

func randomRows(n int) []sample {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	rows := make([]sample, n)
	for i := range rows {
		rows[i] = sample{
			Name:  fmt.Sprint("näme ", i/3%700),
			Unit:  []string{"", "mV"}[random.IntN(2)],
			Count: int64(random.Uint64()) >> random.IntN(64),
			Good:  random.IntN(2) == 0,
			Width: span{random.NormFloat64()},
		}
		if random.IntN(3) == 0 {
			rows[i].Note, rows[i].Index, rows[i].Width.Low = new(""), new(i-5), math.NaN()
		}
	}
	return rows
}

func writeFile[T any](t *testing.T, rows []T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.parquet")
	err := safefile.Write(path, func(w io.Writer) error { return Write(w, rows, map[string]string{"k": "v"}) })
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func readAll[T any](path string) ([]T, error) {
	var rows []T
	for row, err := range Read[T](path) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func TestRoundTrip(t *testing.T) {
	for _, n := range []int{0, 1, 2, 9, 33, 129, 130, batchRows, batchRows + 77} {
		want := randomRows(n)
		path := writeFile(t, want)
		got, err := readAll[sample](path)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("%d rows: %s", n, diff)
		}
		if metadata, err := ReadMetadata(path); err != nil || metadata["k"] != "v" {
			t.Errorf("metadata = %v, %v", metadata, err)
		}
	}
}

func TestUndefinedValuesAndInvalidText(t *testing.T) {
	got, err := readAll[sample](writeFile(t, []sample{{Name: "caf\xe9", Width: span{math.Inf(-1)}}}))
	if err != nil || got[0].Name != `caf\xe9` || !math.IsNaN(got[0].Width.Low) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNestedColumn(t *testing.T) {
	column := SchemaOf[sample]()[6]
	if column.Name != "width_low" || column.Doc != "Least of the widths" || !column.Nullable {
		t.Errorf("got %+v", column)
	}
}

func TestRowGroupsAreBoundedAndHaveStatistics(t *testing.T) {
	type row struct {
		N int `column:"n"`
	}
	rows := make([]row, groupRows+10)
	for i := range rows {
		rows[i].N = i - 3
	}
	path := writeFile(t, rows)
	r, err := open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer r.file.Close()
	if r.file.NumRowGroups() != 2 {
		t.Fatalf("%d row groups", r.file.NumRowGroups())
	}
	chunk, _ := r.file.MetaData().RowGroup(0).ColumnChunk(0)
	statistics, _ := chunk.Statistics()
	bounds := statistics.(interface {
		Min() int64
		Max() int64
	})
	if bounds.Min() != -3 || bounds.Max() != groupRows-4 {
		t.Errorf("first group spans %d to %d", bounds.Min(), bounds.Max())
	}
	if got, err := readAll[row](path); err != nil || len(got) != len(rows) || got[groupRows+9] != rows[groupRows+9] {
		t.Errorf("read %d rows, %v", len(got), err)
	}
}

func TestBlocksOfDeltasRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	schema := Schema{{Name: "n", Type: Int, Nullable: true, Deltas: true}, {Name: "m", Type: Int, Deltas: true}}
	want, got := NewBatch(schema), NewBatch(schema)
	path := filepath.Join(t.TempDir(), "t.parquet")
	err := safefile.Write(path, func(file io.Writer) error {
		w, err := NewWriter(file, schema, nil)
		var encoder Encoder
		for i := 0; i < 300 && err == nil; i++ {
			batch, width := NewBatch(schema), i%65
			for range []int{1, 2, 33, 128, 129, 130, 1 + random.IntN(700)}[i%7] {
				if random.IntN(10) < i%11 {
					batch.Vectors[0].addNull(Int)
				} else {
					batch.Vectors[0].addInt(random.Int64N(9))
				}
				batch.Vectors[1].addInt(int64(random.Uint64() >> (64 - width)))
			}
			want.AddRows(batch, 0, batch.Len())
			err = w.Drain(batch, &encoder)
		}
		return errors.Join(err, w.Close())
	})
	if err != nil {
		t.Fatal(err)
	}
	for batch, err := range ReadBatches(path, schema) {
		if err != nil {
			t.Fatal(err)
		}
		got.AddRows(batch, 0, batch.Len())
	}
	if !reflect.DeepEqual(want, got) {
		t.Error("the rows differ")
	}
}

var errFull = errors.New("disk is full")

type smallDisk struct{ free int }

func (d *smallDisk) Write(p []byte) (int, error) {
	n := min(len(p), d.free)
	if d.free -= n; n < len(p) {
		return n, errFull
	}
	return n, nil
}

func TestFullDiskIsAnErrorAtEveryPoint(t *testing.T) {
	rows := randomRows(40_000)
	disk := &smallDisk{math.MaxInt}
	if err := Write(disk, rows, nil); err != nil {
		t.Fatal(err)
	}
	size := math.MaxInt - disk.free
	for _, free := range []int{0, 3, size / 3, size - 200, size - 5, size - 1} {
		if err := Write(&smallDisk{free}, rows, nil); !errors.Is(err, errFull) {
			t.Errorf("with room for %d of %d bytes: %v", free, size, err)
		}
	}
}

func TestDamagedTableIsAnError(t *testing.T) {
	path := writeFile(t, randomRows(500))
	whole, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	zeroed := append([]byte{}, whole...)
	clear(zeroed[len(whole)/4 : len(whole)/2])
	for name, content := range map[string][]byte{"empty": nil, "cut": whole[:len(whole)/2], "zeroed": zeroed} {
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := readAll[sample](path); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// Each byte of a table's pages and footer is changed in turn. Reading must never hang or
// panic.
func TestNoDamageMakesAReadHang(t *testing.T) {
	type row struct {
		Index *int    `column:"index"`
		Count int     `column:"count"`
		Low   float64 `column:"low"`
		Name  string  `column:"name"`
	}
	schema := SchemaOf[row]()
	schema[1].Deltas = true
	var whole bytes.Buffer
	writer, err := NewWriter(&whole, schema, nil)
	rows := NewRowWriter[row](writer)
	for i := range 20 {
		err = errors.Join(err, rows.Add(&row{new(i), i * i, 0.5, "a"}))
	}
	if err := errors.Join(err, rows.Flush(), writer.Close()); err != nil {
		t.Fatal(err)
	}
	path, refused := filepath.Join(t.TempDir(), "t.parquet"), 0
	for i := range whole.Len() {
		damaged := slices.Clone(whole.Bytes())
		damaged[i] += 2 // which adds one to a count
		if err := os.WriteFile(path, damaged, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := readAll[row](path); err != nil {
			refused++
		}
	}
	if refused < whole.Len()/4 {
		t.Errorf("only %d of %d damaged tables were refused", refused, whole.Len())
	}
}

func TestAColumnThatIsShortIsNotWritten(t *testing.T) {
	batch := NewBatch(Schema{{Name: "a", Type: Int}, {Name: "b", Type: Float}})
	batch.Vectors[0].addInt(1)
	if _, err := new(Encoder).Encode(batch); err == nil || !strings.Contains(err.Error(), "column b") {
		t.Error(err)
	}
}

func TestAnAddedColumnComesLastAndIsNullInEarlierFiles(t *testing.T) {
	type later struct {
		Peaks *int    `column:"peaks" added:"2027-01"`
		High  float64 `column:"high" added:"2026-12"`
		Low   float64 `column:"low"`
	}
	if s := SchemaOf[later](); s[0].Name != "low" || s[1].Name != "high" || s[2].Name != "peaks" {
		t.Errorf("the columns are %v", s)
	}
	path := writeFile(t, []span{{3}})
	if got, err := readAll[later](path); err != nil || got[0].Low != 3 || got[0].Peaks != nil || !math.IsNaN(got[0].High) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := readAll[sample](path); err == nil || !strings.Contains(err.Error(), "named name") {
		t.Errorf("with no column for what cannot be null: %v", err)
	}
}

func TestImportLeavesArrowsCodecAlone(t *testing.T) {
	codec, err := compress.GetCodec(compress.Codecs.Zstd)
	if from := reflect.TypeOf(codec).PkgPath(); err != nil || !strings.HasPrefix(from, "github.com/apache/arrow") {
		t.Errorf("the codec is from %s, %v", from, err)
	}
}
