package brainvision

import (
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

// baseHeader declares two channels at 500 Hz. A later key replaces an earlier one.
const baseHeader = `Brain Vision Data Exchange Header File Version 1.0
[Comment]
BinaryFormat=this section does not count
[Common Infos]
DataFile=r.eeg
MarkerFile=r.vmrk
NumberOfChannels=2
SamplingInterval=2000
[Channel Infos]
Ch1=Fp1\1left,,0.5,uV
Ch2=Temp,,,C
[Binary Infos]
`

// write stores a synthetic recording whose header has the given extra keys, which are
// separated by spaces. It returns the path of the header.
func write(t *testing.T, keys string, samples any) string {
	data, err := binary.Append(nil, binary.LittleEndian, samples)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	bulktest.Write(t, dir, "r.eeg", data)
	return bulktest.Write(t, dir, "r.vhdr", baseHeader+strings.ReplaceAll(keys, " ", "\r\n"))
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		keys     string
		samples  any
		warnings []string
	}{
		{"", []int16{2, 3, 5, 4}, nil},
		{"BinaryFormat=UINT_16 DataPoints=2", []uint16{2, 3, 5, 4}, nil},
		{"BinaryFormat=int_32", []int32{2, 3, 5, 4}, nil},
		{"BinaryFormat=IEEE_FLOAT_32", []float32{2, 3, 5, 4}, nil},
		{"UseBigEndianOrder=YES", []byte{0, 2, 0, 3, 0, 5, 0, 4}, nil},
		{"DataOrientation=VECTORIZED", []int16{2, 5, 3, 4}, nil},
		{"DataOffset=2 TrailerSize=4", []int16{9, 2, 3, 5, 4, 9, 9}, nil},
		{"DataFile=$b.eeg", []int16{2, 3, 5, 4}, nil},
		{"DataFile=old.eeg", []int16{2, 3, 5, 4}, []string{`names "old.eeg", which is not there, so "r.eeg" is read`}},
		{"", []int16{2, 3, 5, 4, 9}, []string{"the last frame has 2 of its 4 bytes"}},
		{"DataPoints=2 DataOrientation=VECTORIZED", []int16{2, 5, 3, 4, 9, 9}, []string{"more than the 2 samples"}},
	} {
		t.Run(c.keys, func(t *testing.T) {
			result := reader.Load(t, write(t, c.keys, c.samples))
			result.Lists(t, "Fp1,left unit=µV rate=500 [1 2.5]", "Temp unit=C rate=500 [3 4]")
			result.Warns(t, c.warnings...)
		})
	}
}

func TestBadResolutionSpoilsItsChannelOnly(t *testing.T) {
	path := write(t, "SamplingInterval=0 BinaryFormat=UINT_16 Ch1=a,,0 Ch2=b", []uint16{1, 65535})
	reader.Load(t, path).Lists(t, `a unit=µV the resolution "0" is not a number that can scale the samples`, "b unit=µV [65535]")
}

func TestSalvage(t *testing.T) {
	path := write(t, "DataPoints=3", []int16{2, 3, 5, 4, 9})
	reader.Refuses(t, path, recording.Truncated, "declares 3 samples per channel, and the data file holds 2")
	reader.With(recording.Reading{Salvage: true}).Load(t, path).Holds(t, []float64{1, 2.5}, []float64{3, 4})
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		keys   string
		reason recording.Reason
		cause  string
	}{
		{"DataFormat=ASCII", recording.Unsupported, "the samples are text"},
		{"BinaryFormat=INT_8", recording.Unsupported, `"INT_8" is not read`},
		{"DataType=FREQUENCYDOMAIN", recording.Unsupported, "not a time series"},
		{"SegmentHeaderSize=4", recording.Unsupported, "headers between the samples"},
		{"NumberOfChannels=1.5", recording.Corrupt, "no NumberOfChannels"},
		{"NumberOfChannels=two", recording.Corrupt, "no NumberOfChannels"},
		{"NumberOfChannels=10001", recording.TooLarge, "10001 channels"},
		{"DataFile=other.dat", recording.Unreadable, `data file "other.dat"`},
		{"DataOffset=-1", recording.Corrupt, "is not a number"},
		{"DataOffset=100", recording.Empty, "holds no samples"},
		{"DataOrientation=VECTORIZED", recording.Truncated, "the 6 bytes of the data file do not hold 2 complete channels"},
		{"NumberOfChannels=4", recording.Truncated, "do not hold 4 complete channels"},
	} {
		reader.Refuses(t, write(t, c.keys, []int16{1, 2, 3}), c.reason, c.cause)
	}
}

func TestParts(t *testing.T) {
	path := write(t, "", []int16{1, 2})
	dir := filepath.Dir(path)
	want := []string{filepath.Join(dir, "r.eeg"), bulktest.Write(t, dir, "r.vmrk", "")}
	if got := Parts(path); !slices.Equal(got, want) {
		t.Errorf("the parts are %q, want %q", got, want)
	}
}

func TestMatch(t *testing.T) {
	if !Match([]byte("\ufeff"+baseHeader)) || Match([]byte("Brain Vision Data Exchange Marker File")) {
		t.Error("the signature is misjudged")
	}
}
