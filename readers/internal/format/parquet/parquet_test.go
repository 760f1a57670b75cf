package parquet

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/recording"
)

var format = bulktest.Reader(Open)

// fixtures name the files in which pyarrow stored one synthetic table in four ways.
var fixtures = []string{"dictionary", "split", "compressed", "checksums"}

func fixture(t testing.TB, name string) []byte {
	data, err := os.ReadFile(filepath.Join("testdata", name+".parquet"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestFixtures(t *testing.T) {
	for _, name := range fixtures {
		result := format.Load(t, filepath.Join("testdata", name+".parquet"))
		result.Holds(t, []float64{0, 1, 2, 3, 4}, []float64{1.5, math.NaN(), -2, 1.5, 0.25}, []float64{7, -3, math.NaN(), 7, 1 << 40}, nil)
		if s := result.Series; s[0].Aside != cells.NamedLikeTime || s[1].Name != "x" || s[1].Aside != "" || s[3].Aside == "" || s[3].Err == nil {
			t.Errorf("%s has the channels %+v", name, s)
		}
	}
}

func TestRefusals(t *testing.T) {
	good := fixture(t, "dictionary")
	// withFooter changes the footer, and mends its length.
	withFooter := func(old, replacement string) []byte {
		end := len(good) - 8
		start := end - int(binary.LittleEndian.Uint32(good[end:]))
		footer := bytes.Replace(good[start:end], []byte(old), []byte(replacement), 1)
		file := append(bytes.Clone(good[:start]), footer...)
		return append(binary.LittleEndian.AppendUint32(file, uint32(len(footer))), magic...)
	}
	for _, c := range []struct {
		file   []byte
		reason recording.Reason
		cause  string
	}{
		{good[:len(good)-20], recording.Truncated, "no footer"},
		{[]byte("a,b\n1,2\n3,4\n"), recording.Corrupt, "not a Parquet file"},
		{[]byte(magic + "\x00\xff\xff\xff\x7f" + magic), recording.Corrupt, "footer claims"},
		{[]byte(magic + "\x00\x00\x00\x00\x00" + encryptedMagic), recording.Unsupported, "encrypted"},
		{withFooter("schema\x15\x08", "schema\x15\xfe\xff\xff\xff\x0f"), recording.Corrupt, "do not form a tree"},
		{withFooter("\x16\x0a\x19", "\x16\xfe\xff\xff\xff\x0f\x19"), recording.Corrupt, "claims 2147483647 rows"},
	} {
		format.Refuses(t, bulktest.Write(t, t.TempDir(), "t.parquet", c.file), c.reason, c.cause)
	}
}

func TestDamagedPageSpoilsItsColumnOnly(t *testing.T) {
	file := fixture(t, "checksums")
	file[bytes.Index(file, binary.LittleEndian.AppendUint64(nil, math.Float64bits(0.25)))] ^= 1
	series := format.Load(t, bulktest.Write(t, t.TempDir(), "t.parquet", file)).Series
	if problem.ReasonOf(series[1].Err) != recording.Corrupt || series[2].Err != nil || series[2].Samples.At(0) != 7 {
		t.Errorf("got %+v", series)
	}
}

func TestMatchLeavesTablesAlone(t *testing.T) {
	if Match([]byte("PAR1,PAR2\r\n1,2\r\n")) || !Match(fixture(t, "split")) {
		t.Error("the signature is misjudged")
	}
}

func FuzzOpen(f *testing.F) {
	for _, name := range fixtures {
		f.Add(fixture(f, name))
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, file []byte) { format.Survives(t, bulktest.Write(t, dir, "fuzz.parquet", file)) })
}

// The file has one list of ten million zeros, which pyarrow stored in a single page.
func TestLongListKeepsToTheMemory(t *testing.T) {
	limited := bulktest.Reader(func(path string, opt recording.Options) (recording.Record, error) {
		opt.MaxMemory = 64 << 20
		return Open(path, opt)
	})
	limited.Refuses(t, filepath.Join("testdata", "long-list.parquet"), recording.TooLarge, "64 MiB are allowed")
}
