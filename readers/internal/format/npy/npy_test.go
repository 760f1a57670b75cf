package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

// saved returns an .npy file of version 1 that holds the elements.
func saved(descr, fortran, shape string, elements any) []byte {
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", descr, fortran, shape)
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	head := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dict)))
	data, _ := binary.Append(append(head, dict...), order, elements)
	return data
}

var six = []int16{1, 2, 3, 4, 5, -6}

var examples = []struct {
	file     []byte
	want     [][]float64
	warnings []string
}{
	{saved("<i2", "False", "6,", six), [][]float64{{1, 2, 3, 4, 5, -6}}, nil},
	{saved(">i2", "False", "3L, 2L", six), [][]float64{{1, 3, 5}, {2, 4, -6}}, nil},
	{saved("<i2", "True", "3, 2", six), [][]float64{{1, 2, 3}, {4, 5, -6}}, nil},
	{saved("<i2", "False", "2, 3", six), [][]float64{{1, 2, 3}, {4, 5, -6}}, []string{"each of its 2 rows"}},
	{saved("<i2", "True", "2, 3", six), [][]float64{{1, 3, 5}, {2, 4, -6}}, []string{"each of its 2 rows"}},
	{saved("<i2", "False", "1, 2", six), [][]float64{{1, 2}}, []string{"8 bytes after the array"}},
	{saved("|u1", "False", "2,", []uint8{0, 255}), [][]float64{{0, 255}}, nil},
	{saved(">u4", "False", "2,", []uint32{0, 1<<32 - 1}), [][]float64{{0, 1<<32 - 1}}, nil},
	{saved("<i8", "False", "2,", []int64{-1 << 63, 1<<53 + 1}), [][]float64{{-1 << 63, 1 << 53}}, []string{"rounded"}},
	{saved("<f2", "False", "3,", []uint16{0xbe00, 1, 0x7c00}), [][]float64{{-1.5, 0x1p-24, math.NaN()}}, nil},
	{saved(">f4", "False", "1,", []float32{0.25}), [][]float64{{0.25}}, nil},
	{saved(">f8", "False", "1,", []float64{0.1}), [][]float64{{0.1}}, nil},
}

func TestArrays(t *testing.T) {
	for _, e := range examples {
		result := reader.Load(t, bulktest.Write(t, t.TempDir(), "a.npy", e.file))
		result.Holds(t, e.want...)
		result.Warns(t, e.warnings...)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		file   []byte
		reason recording.Reason
		cause  string
	}{
		{saved("|O", "False", "6,", six), recording.Unsupported, "pickled"},
		{saved("<f16", "False", "6,", six), recording.Unsupported, `"<f16"`},
		{saved("<i2", "False", "", six), recording.Empty, "single numbers"},
		{saved("<i2", "False", "7,", six), recording.Truncated, "needs 14 bytes, and the file has 12"},
		{saved("<i2", "False", "4611686018427387904, 4", six), recording.Truncated, "needs"},
		{saved("<i2", "False", "99999999999999999999,", six), recording.TooLarge, "limit"},
		{saved("<i2", "False", "-6,", six), recording.Corrupt, "shape"},
		{saved("<i2", "False", "0, 99999999999", six), recording.Empty, "no elements"},
		{saved("=i2", "False", "6,", six), recording.Corrupt, "byte order"},
		{saved("<i2", "False", "6,", six)[:20], recording.Truncated, "header"},
		{[]byte(magic + "\x02\x00\xff\xff\xff\xff"), recording.TooLarge, "header"},
	} {
		reader.Refuses(t, bulktest.Write(t, t.TempDir(), "a.npy", c.file), c.reason, c.cause)
	}
}

func FuzzOpen(f *testing.F) {
	for _, e := range examples {
		f.Add(e.file)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, file []byte) { reader.Survives(t, bulktest.Write(t, dir, "fuzz.npy", file)) })
}

func BenchmarkRead(b *testing.B) {
	reader.Benchmark(b, bulktest.Write(b, b.TempDir(), "a.npy", saved("<f8", "False", "250000, 4", make([]float64, 1e6))))
}

// archiveOf returns the path of an .npz file with so many arrays.
func archiveOf(t *testing.T, count int) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for i := range count {
		member, err := w.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("a%d.npy", i)})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := member.Write(saved("<i2", "False", "6,", six)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return bulktest.Write(t, t.TempDir(), "a.npz", data.Bytes())
}

func TestWorkOnAnArchiveIsLinear(t *testing.T) {
	allocationsPerArray := func(count int) float64 {
		path := archiveOf(t, count)
		return testing.AllocsPerRun(1, func() { bulktest.Reader(OpenArchive).Survives(t, path) }) / float64(count)
	}
	if few, many := allocationsPerArray(30), allocationsPerArray(300); many > 2*few {
		t.Errorf("an array takes %.0f allocations among 30, and %.0f among 300", few, many)
	}
}
