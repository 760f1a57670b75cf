package readers_test

import (
	"bytes"
	"compress/zlib"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
)

var allDamage = flag.Bool("all-damage", false, "cut each file at every byte, and flip every bit")

// A reception is what reading a file gave.
type reception struct {
	noticed bool       // whether there was an error or a warning
	about   []string   // the group, the name, the unit and the rate of each series
	values  [][]string // the samples of each series
}

// receive reads all the signals of the recording at path.
func receive(t *testing.T, path string) (r reception) {
	listing, err := readers.Find(t.Context(), path, readers.Query{})
	if err != nil {
		t.Fatal(err)
	}
	refuse := func(err error) reception {
		if _, hasReason := errors.AsType[*readers.Error](err); !hasReason {
			t.Errorf("refused without a reason: %v", err)
		}
		return reception{noticed: true}
	}
	record, err := listing.Inputs[0].Open(readers.Options{MaxMemory: 4 << 20, Warn: func(string) { r.noticed = true }})
	if err != nil {
		return refuse(err)
	}
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	for batch, err := range readers.Groups(t.Context(), record, wanted) {
		if err != nil {
			return refuse(err)
		}
		for _, s := range batch {
			if s.Aside != "" {
				continue
			}
			if s.Err != nil {
				return refuse(s.Err)
			}
			var values []string
			for i := range s.Samples.Len() {
				values = append(values, fmt.Sprint(s.Samples.At(i)))
			}
			r.about = append(r.about, fmt.Sprintf("%q %q %q %g", s.Group, s.Name, s.Unit, s.Rate))
			r.values = append(r.values, values)
		}
	}
	r.noticed = r.noticed || len(r.values) == 0 // A run reports a record without signals.
	return r
}

// A promise tells whether a damaged file, which gave no error or warning, was read as
// well as its format allows.
type promise func(intact, damaged reception) bool

// unchanged holds where checksums or sizes cover the damage.
func unchanged(intact, damaged reception) bool {
	return slices.Equal(intact.about, damaged.about) && slices.EqualFunc(intact.values, damaged.values, slices.Equal)
}

// sameLengths holds where nothing covers a name, a scale or a sample, but sizes are declared.
func sameLengths(intact, damaged reception) bool {
	return slices.EqualFunc(intact.values, damaged.values, func(a, b []string) bool { return len(a) == len(b) })
}

// aBeginning holds for a cut file that does not declare its size. The last value of a text
// may have lost digits.
func aBeginning(intact, damaged reception) bool {
	for i, values := range damaged.values {
		whole := max(len(values)-1, 0)
		if i >= len(intact.values) || whole > len(intact.values[i]) || !slices.Equal(values[:whole], intact.values[i][:whole]) {
			return false
		}
	}
	return true
}

// aBeginningOrAList allows for a log that is cut within its first line, which leaves a
// valid list of numbers.
func aBeginningOrAList(intact, damaged reception) bool {
	return len(damaged.values) == 1 || aBeginning(intact, damaged)
}

// sameLengthsAndRate holds where the rate is stored twice.
func sameLengthsAndRate(intact, damaged reception) bool {
	return sameLengths(intact, damaged) && slices.Equal(intact.about, damaged.about)
}

// sameRows holds for a table whose number of rows is declared. Damage to its schema may
// change which columns are signals.
func sameRows(intact, damaged reception) bool {
	return !slices.ContainsFunc(damaged.values, func(values []string) bool { return len(values) != len(intact.values[0]) })
}

// anything holds where the damaged file may be a valid file of another shape.
func anything(_, _ reception) bool { return true }

// A victim is a small synthetic recording, with one file to damage.
type victim struct {
	format                  string
	name, content           string
	otherName, otherContent string // a second file of the recording, which stays intact
	whenCut, whenFlipped    promise
}

func victims(t *testing.T) []victim {
	const n = 48
	values := signal()[100:][:n]
	var wide []int32
	var sum int16
	var list, log, rows strings.Builder
	for i, v := range values {
		wide = append(wide, int32(v))
		sum += v
		fmt.Fprintln(&list, v)
		fmt.Fprintf(&rows, "%d%s", v, map[bool]string{false: ",", true: ":a\n"}[i%12 == 11])
		if i < 4 {
			fmt.Fprintf(&log, "%.2f 0 %d%s\n", float64(i)/100, v, strings.Repeat(" 0", 51))
		}
	}
	file := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	var deflated bytes.Buffer
	const matHeaderSize = 128
	mat := matFile(values)
	w := zlib.NewWriter(&deflated)
	fmt.Fprint(w, mat[matHeaderSize:])
	w.Close()

	dict := fmt.Sprintf("{'descr': '<i2', 'fortran_order': False, 'shape': (%d,)}\n", n)
	npy := packed("\x93NUMPY\x01\x00", uint16(len(dict)), dict, values)
	edf := fmt.Sprintf("%-168s01.01.2400.00.00%-52d%-8d%-8d%-4d%-104s%-8d%-8d%-8d%-88d%-40d", "0", 512, 4, 1, 1, "v", -1000, 1000, -1000, 1000, n/4)
	wav := packed("RIFF", uint32(36+2*n), "WAVEfmt ", uint32(16), []uint16{1, 1}, []uint32{1000, 2000}, []uint16{2, 16}, "data", uint32(2*n), values)
	hea := fmt.Sprintf("s 1 100 %d\ns.dat 16 1 16 0 %d %d 0 v\n", n, values[0], sum)
	vhdr := fmt.Sprintf("Brain Vision Data Exchange Header File\n[Common Infos]\nDataFile=s.eeg\nNumberOfChannels=1\nDataPoints=%d\n", n)
	return []victim{
		{"wfdb", "s.dat", packed(values), "s.hea", hea, unchanged, unchanged},
		{"wfdb", "s.hea", hea, "s.dat", packed(values), sameLengths, sameLengths},
		{"wav", "s.wav", wav, "", "", unchanged, sameLengthsAndRate},
		{"flac", "s.flac", string(bulktest.FLAC(t, 16, 16, wide)), "", "", unchanged, unchanged},
		{"edf", "s.edf", packed(edf, values), "", "", unchanged, sameLengths},
		{"npy", "s.npy", npy, "", "", unchanged, sameLengths},
		{"npz", "s.npz", zipped(t, "v.npy", npy), "", "", unchanged, unchanged},
		{"mat", "s.mat", mat, "", "", unchanged, sameLengths},
		{"mat", "compressed.mat", packed(mat[:matHeaderSize], []uint32{15, uint32(deflated.Len())}, deflated.Bytes()), "", "", unchanged, unchanged},
		{"brainvision", "s.eeg", packed(values), "s.vhdr", vhdr, unchanged, sameLengths},
		{"brainvision", "s.vhdr", vhdr, "s.eeg", packed(values), sameLengths, sameLengths},
		{"parquet", "s.parquet", file("internal/format/parquet/testdata/checksums.parquet"), "", "", unchanged, sameRows},
		{"xlsx", "s.xlsx", file("testdata/containers/elapsed-12h.xlsx"), "", "", unchanged, unchanged},
		{"table", "s.csv.gz", gzipped(list.String()), "", "", unchanged, unchanged},
		{"table", "s.csv", list.String(), "", "", aBeginning, anything},
		{"pamap2", "log.dat", log.String(), "", "", aBeginningOrAList, sameLengths},
		{"arff", "s.arff", "@relation s\n@attribute v numeric\n@data\n" + list.String(), "", "", aBeginning, anything},
		{"arff", "s.ts", "@problemName s\n@classLabel true a\n@equalLength true\n@data\n" + rows.String(), "", "", aBeginning, anything},
	}
}

// someOf returns a few of the numbers below count, or all of them with the flag -all-damage.
func someOf(count int) []int {
	const few = 60
	all := rand.New(rand.NewPCG(1, uint64(count))).Perm(count)
	if *allDamage {
		return all
	}
	return all[:min(count, few)]
}

func TestDamageIsNoticedWhereItCanBe(t *testing.T) {
	all := victims(t)
	for _, format := range readers.Formats() {
		if !slices.ContainsFunc(all, func(v victim) bool { return v.format == format.Name }) {
			t.Errorf("no file of the format %s is damaged", format.Name)
		}
	}
	for _, v := range all {
		t.Run(v.name, func(t *testing.T) {
			dir := t.TempDir()
			if v.otherName != "" {
				bulktest.Write(t, dir, v.otherName, v.otherContent)
			}
			read := func(content []byte) reception {
				bulktest.Write(t, dir, v.name, content)
				return receive(t, filepath.Join(dir, v.name))
			}
			intact := read([]byte(v.content))
			if intact.noticed {
				t.Fatal("the intact file gets an error or a warning")
			}
			for _, size := range someOf(len(v.content)) {
				if got := read([]byte(v.content[:size])); !got.noticed && !v.whenCut(intact, got) {
					t.Errorf("a cut to %d bytes passes in silence, and gives %v", size, got)
				}
			}
			for _, bit := range someOf(8 * len(v.content)) {
				content := []byte(v.content)
				content[bit/8] ^= 1 << (bit % 8)
				if got := read(content); !got.noticed && !v.whenFlipped(intact, got) {
					t.Errorf("a flip of bit %d in byte %d passes in silence, and gives %v", bit%8, bit/8, got)
				}
			}
		})
	}
}
