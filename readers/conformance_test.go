package readers_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// opener lets the checks of one format run on an input of any.
func opener(in readers.Input) bulktest.Reader {
	return func(_ string, opt readers.Options) (readers.Record, error) { return in.Open(opt) }
}

func open(t testing.TB, path string) bulktest.Reader {
	t.Helper()
	return opener(find(t, path, readers.Query{}).Inputs[0])
}

// A specimen is a synthetic signal, saved as the first channel of a file.
type specimen struct {
	name, content string
	scale         float64 // of the physical values
	sized         bool    // the format says how long it is, so a cut shows
}

// signal is longer than the head by which formats are detected.
func signal() []int16 {
	values := make([]int16, 3000)
	for i := range values {
		values[i] = int16(i*i%1999 - 1000)
	}
	return values
}

func packed(fields ...any) string {
	var b []byte
	for _, field := range fields {
		if s, ok := field.(string); ok {
			field = []byte(s)
		}
		b, _ = binary.Append(b, binary.LittleEndian, field)
	}
	return string(b)
}

func gzipped(s string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	fmt.Fprint(w, s)
	w.Close()
	return b.String()
}

func zipped(t testing.TB, name, content string) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	member, err := w.Create(name)
	if err != nil {
		t.Fatal(err)
	}
	fmt.Fprint(member, content)
	w.Close()
	return b.String()
}

// matFile has the values as a column of int16, named v. Their size is a multiple of 8.
func matFile(values []int16) string {
	matrix := packed([]uint32{6, 8, 10, 0}, []uint32{5, 8, uint32(len(values)), 1}, []uint16{1, 1}, "v\x00\x00\x00",
		[]uint32{3, uint32(2 * len(values))}, values)
	return packed(fmt.Sprintf("%-124s\x00\x01IM", "MATLAB 5.0 MAT-file"), []uint32{14, uint32(len(matrix))}, matrix)
}

func workbook(t testing.TB, values []int16) string {
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetCol("Sheet1", "A1", &values); err != nil {
		t.Fatal(err)
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return content.String()
}

// specimens has one for each format, by its name. A header's samples are in s.dat.
func specimens(t testing.TB) map[string]specimen {
	type row struct {
		V int64 `column:"v" doc:"A sample"`
	}
	var (
		values          = signal()
		n               = len(values)
		wide            []int32
		rows            []row
		list, log, cols bytes.Buffer
	)
	for i, v := range values {
		wide, rows = append(wide, int32(v)), append(rows, row{int64(v)})
		fmt.Fprintln(&list, v)
		fmt.Fprintf(&log, "%.2f 0 %d%s\n", float64(i)/100, v, strings.Repeat(" 0", 51))
	}
	if err := stats.WriteRows(&cols, rows, nil); err != nil {
		t.Fatal(err)
	}
	dict := fmt.Sprintf("{'descr': '<i2', 'fortran_order': False, 'shape': (%d,)}\n", n)
	edf := fmt.Sprintf("%-168s01.01.2400.00.00%-52d%-8d%-8d%-4d%-104s%-8d%-8d%-8d%-88d%-40d", "0", 512, 1, 1, 1, "v", -1000, 1000, -1000, 1000, n)
	npy := packed("\x93NUMPY\x01\x00", uint16(len(dict)), dict, values)
	return map[string]specimen{
		"brainvision": {"s.vhdr", "Brain Vision Data Exchange Header File\n[Common Infos]\nDataFile=s.dat\nNumberOfChannels=1\n", 1, true},
		"mat":         {"s.mat", matFile(values), 1, true},
		"npz":         {"s.npz", zipped(t, "v.npy", npy), 1, true},
		"xlsx":        {"s.xlsx", workbook(t, values), 1, true},
		"arff":        {"s.arff", "@relation s\n@attribute v numeric\n@data\n" + list.String(), 1, false},
		"wfdb":        {"s.hea", fmt.Sprintf("s 1 100 %d\ns.dat 16 1\n", n), 1, true},
		"wav": {"s.wav", packed("RIFF", uint32(36+2*n), "WAVEfmt ", uint32(16), []uint16{1, 1}, []uint32{100, 200}, []uint16{2, 16},
			"data", uint32(2*n), values), 0x1p-15, true},
		"flac":    {"s.flac", string(bulktest.FLAC(t, 16, 1000, wide)), 0x1p-15, true},
		"edf":     {"s.edf", packed(edf, values), 1, true},
		"npy":     {"s.npy", npy, 1, true},
		"parquet": {"s.parquet", cols.String(), 1, true},
		"table":   {"s.csv.gz", gzipped(list.String()), 1, true},
		"pamap2":  {"s.dat", log.String(), 1, false},
	}
}

func (s specimen) check(t *testing.T, open bulktest.Reader) {
	t.Helper()
	var want []float64
	for _, v := range signal() {
		want = append(want, float64(v)*s.scale)
	}
	result := open.Load(t, "")
	result.Series = result.Series[:1]
	result.Holds(t, want)
	result.Warns(t)
}

func TestEveryFormatConforms(t *testing.T) {
	all := specimens(t)
	for _, format := range readers.Formats() {
		s, ok := all[format.Name]
		if !ok {
			t.Fatalf("%s has no specimen", format.Name)
		}
		t.Run(format.Name, func(t *testing.T) {
			isWFDBHeader := format.Name == "wfdb" || format.Name == "brainvision"
			save := func(name, content string) bulktest.Reader {
				files := map[string]string{name: content}
				if isWFDBHeader {
					files["s.dat"] = packed(signal())
				}
				tree(t, files)
				if found := find(t, ".", readers.Query{Format: format.Name}).Inputs; len(found) != 1 && name != "unnamed" {
					t.Fatalf("a walk finds %d inputs", len(found))
				}
				return open(t, name)
			}
			s.check(t, save(s.name, s.content))
			checkConcurrentReads(t, save(strings.ToUpper(s.name), s.content))
			if !isWFDBHeader {
				s.check(t, save("unnamed", s.content))
				s.check(t, opener(find(t, "-", readers.Query{Stdin: strings.NewReader(s.content)}).Inputs[0]))
			}
			if !isWFDBHeader && s.sized {
				save(s.name, s.content[:len(s.content)*3/4]).Refuses(t, "", recording.Truncated, "Salvage")
			}
			save(s.name, "").Refuses(t, "", recording.Empty, "empty")
			save(s.name, lfsPointer).Refuses(t, "", recording.Unsupported, "git lfs pull")
			save(s.name, errorPage).Refuses(t, "", recording.Unsupported, "HTML page")
		})
	}
}

// checkConcurrentReads relies on the race detector as well.
func checkConcurrentReads(t *testing.T, open bulktest.Reader) {
	record, err := open("", readers.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var reads sync.WaitGroup
	for range 2 {
		reads.Go(func() {
			if series, err := record.Read(t.Context(), []int{0}); err != nil || series[0].Samples.Len() != len(signal()) {
				t.Errorf("a concurrent read failed: %v", err)
			}
		})
	}
	reads.Wait()
	if _, err := record.Read(t.Context(), []int{1000}); err == nil {
		t.Error("a channel that is not there was read")
	}
}

const (
	lfsPointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5760080\n"
	errorPage  = "\n<!DOCTYPE HTML>\n<html><title>404</title>\n404\n</html>\n"
)

func TestWhatIsNotReadIsNamed(t *testing.T) {
	wav := specimens(t)["wav"].content
	tree(t, map[string]string{
		"lfs.hea": "lfs 1\nlfs.dat 16\n", "lfs.dat": lfsPointer, "orphan.dat": samples, "book.zip": "PK\x03\x04\x14\x00\x00\x00",
		"long.wav": "riff\x2e\x91\xcf\x11\xa5\xd6\x28\xdb", "song.wav": "OggS\x00\x02\x00\x00", "s.wav.gz": gzipped(wav), "noise.csv": samples,
		"bomb.csv.gz": strings.Repeat(gzipped(strings.Repeat("0\n1\n", 1<<18)), 5000),
	})
	for path, cause := range map[string]string{
		"lfs": "lfs.dat: this is a Git LFS pointer", "orphan.dat": "no WFDB header", "book.zip": "unpack it first",
		"long.wav": "Wave64", "song.wav": "Ogg", "s.wav.gz": "unpack it first", "noise.csv": "binary data",
	} {
		open(t, path).Refuses(t, "", recording.Unsupported, cause)
	}
	open(t, "bomb.csv.gz").Refuses(t, "", recording.TooLarge, "200 times its size")
}

func TestContentOutranksTheExtension(t *testing.T) {
	s := specimens(t)["flac"]
	tree(t, map[string]string{"s.wav": s.content})
	s.check(t, open(t, "s.wav"))
}

func TestUnknownTextOptionIsRefused(t *testing.T) {
	tree(t, map[string]string{"a.csv": numbers})
	_, err := open(t, "a.csv")("", readers.Options{Text: readers.TextOptions{Decimal: "dot"}})
	if err == nil || !strings.Contains(err.Error(), "point, comma") {
		t.Errorf("got %v", err)
	}
}

func FuzzDetection(f *testing.F) {
	all := specimens(f)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		f.Add(all[name].content[:min(len(all[name].content), 600)])
	}
	f.Add(errorPage)
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string) {
		path := bulktest.Write(t, dir, "fuzz.txt", content)
		if _, err := readers.Find(t.Context(), dir, readers.Query{}); err != nil {
			t.Fatal(err)
		}
		open(t, path).Survives(t, "")
	})
}

// fuzzFormat has the files of one format read, whatever they hold.
func fuzzFormat(f *testing.F, format, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	dir := f.TempDir()
	bulktest.Write(f, dir, "s.dat", packed(signal()[:60]))
	f.Fuzz(func(t *testing.T, content string) {
		in := find(t, bulktest.Write(t, dir, name, content), readers.Query{Format: format}).Inputs[0]
		opener(in).Survives(t, "")
	})
}

func caseFile(t testing.TB, name string) string {
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func FuzzMATLAB(f *testing.F) {
	version4 := packed([]uint32{0, 2, 1, 0, 2}, "v\x00", []float64{1, 2})
	fuzzFormat(f, "mat", "s.mat", matFile(signal()[:8]), version4, caseFile(f, "binary/bare-array.mat"), caseFile(f, "binary/nested.mat"))
}

func FuzzNumPyArchive(f *testing.F) {
	dict := "{'descr': '<i2', 'fortran_order': False, 'shape': (2, 2)}\n"
	fuzzFormat(f, "npz", "s.npz", zipped(f, "v.npy", packed("\x93NUMPY\x01\x00", uint16(len(dict)), dict, signal()[:4])))
}

func FuzzBrainVision(f *testing.F) {
	fuzzFormat(f, "brainvision", "s.vhdr", strings.ReplaceAll(caseFile(f, "binary/brainvision/in.vhdr"), "in.eeg", "s.dat"))
}

func FuzzARFF(f *testing.F) {
	fuzzFormat(f, "arff", "s.arff", caseFile(f, "tables/series-a-row.ts"), caseFile(f, "tables/series-a-row.tsf"),
		"@relation r\n@attribute a numeric\n@attribute c {x,y}\n@data\n1,x\n?,y\n",
		"@relation r\n@attribute s relational\n@attribute t1 numeric\n@end s\n@data\n'1,2\\n3,4',x\n")
}
