package edf

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var (
	reader = bulktest.Reader(Open)
	nan    = math.NaN()
)

// A draft is a file to be written. Its fields are text, so that they can be wrong.
type draft struct {
	version, kind, records, duration string
	signals                          []draftSignal
	onsets                           []string // of the records; nil for no annotation signal
}

type draftSignal struct {
	label, unit string
	limits      [4]string // physical minimum and maximum, then digital
	runs        [][]int   // one for each record
}

// usual returns two records of two signals whose physical values are the digital ones.
func usual(changes ...func(*draft)) *draft {
	same := [4]string{"-32768", "32767", "-32768", "32767"}
	d := &draft{version: edfVersion, records: "2", duration: "0.5", signals: []draftSignal{
		{"EEG Fpz", "uV", same, [][]int{{1, -2}, {3, -32768}}},
		{"Temp", "\xb0C", same, [][]int{{7}, {8}}},
	}}
	for _, change := range changes {
		change(d)
	}
	return d
}

func discontinuous(onsets ...string) func(*draft) {
	return func(d *draft) {
		d.kind, d.onsets, d.records = "EDF+D", onsets, strconv.Itoa(len(onsets))
		for i := range d.signals {
			s := &d.signals[i]
			for len(s.runs) < len(onsets) {
				s.runs = append(s.runs, s.runs[0])
			}
		}
	}
}

func (d *draft) bytes() (p []byte) {
	const onsetSamples = 10
	width, signals := 2, d.signals
	if d.version == bdfVersion {
		width = 3
	}
	if d.onsets != nil { // first, so that the other signals' indices shift
		signals = slices.Insert(slices.Clone(signals), 0, draftSignal{label: "EDF Annotations", runs: [][]int{make([]int, onsetSamples)}})
	}
	field := func(size int, text, padding string) { p = append(p, text+strings.Repeat(padding, size-len(text))...) }
	each := func(size int, text func(draftSignal) string) {
		for _, s := range signals {
			field(size, text(s), " ")
		}
	}
	field(184, d.version, " ")
	field(8, strconv.Itoa(partSize*(1+len(signals))), " ")
	field(44, d.kind, " ")
	field(8, d.records, " ")
	field(8, d.duration, "\x00")
	field(4, strconv.Itoa(len(signals)), " ")
	each(16, func(s draftSignal) string { return s.label })
	field(80*len(signals), "", " ")
	each(8, func(s draftSignal) string { return s.unit })
	for i := range 4 {
		each(8, func(s draftSignal) string { return s.limits[i] })
	}
	field(80*len(signals), "", " ")
	each(8, func(s draftSignal) string { return strconv.Itoa(len(s.runs[0])) })
	field(32*len(signals), "", " ")

	for record := range signals[len(signals)-1].runs {
		if d.onsets != nil {
			field(onsetSamples*width, d.onsets[record]+"\x14\x14", "\x00")
		}
		for _, s := range d.signals {
			for _, v := range s.runs[record] {
				p = append(p, []byte{byte(v), byte(v >> 8), byte(v >> 16)}[:width]...)
			}
		}
	}
	return p
}

func save(t testing.TB, data []byte) string { return bulktest.Write(t, t.TempDir(), "x.edf", data) }

type goodFile struct {
	name     string
	data     []byte
	want     [][]float64
	warnings []string
}

func goodFiles() []goodFile {
	whole := [][]float64{{1, -2, 3, -32768}, {7, 8}}
	with := func(changes ...func(*draft)) []byte { return usual(changes...).bytes() }
	unfinished := func(d *draft) { d.records = "-1" }
	return []goodFile{
		{"EDF", with(), whole, nil},
		{"BDF", with(func(d *draft) { d.version, d.signals[1].runs[0][0] = bdfVersion, -1<<23 }), [][]float64{whole[0], {-1 << 23, 8}}, []string{"1 sample outside"}},
		{"EDF+C", with(func(d *draft) { d.kind, d.onsets = "EDF+C", []string{"+0", "+0.5"} }), whole, nil},
		{"decimal comma", with(func(d *draft) { d.duration = "0,5" }), whole, nil},
		{"negative gain", with(func(d *draft) { d.signals[1].limits = [4]string{"10", "-6", "0", "8"} }), [][]float64{whole[0], {-4, -6}}, nil},
		{"unknown count", with(unfinished), whole, nil},
		{"unknown count, cut", append(with(unfinished), 1, 2, 3), whole, []string{"3 bytes after data record 2"}},
		{"count of 0", with(func(d *draft) { d.records = "0" }), whole, []string{"reading the 2"}},
		{"longer than declared", with(func(d *draft) { d.records = "1" }), [][]float64{{1, -2}, {7}}, []string{"6 bytes after"}},
		{"EDF+D without a gap", with(discontinuous("+0.1", "+0.6")), whole, nil},
		{"EDF+D", with(discontinuous("-1", "+0", "+0.5")), [][]float64{{1, -2, nan, nan, 3, -32768, 1, -2}, {7, nan, 8, 7}}, nil},
		{"gap shorter than a sample", with(discontinuous("+0", "+0.7")), [][]float64{{1, -2, nan, 3, -32768}, {7, 8}}, nil},
		{"overlap", with(discontinuous("+0", "+0.2", "+1")), [][]float64{{1, -2, 3, -32768, 1, -2}, {7, 8, 7}}, []string{"1 data records start before"}},
	}
}

func TestGoodFiles(t *testing.T) {
	for _, c := range goodFiles() {
		t.Run(c.name, func(t *testing.T) {
			result := reader.Load(t, save(t, c.data))
			result.Holds(t, c.want...)
			result.Warns(t, c.warnings...)
			a, b := result.Series[0], result.Series[1]
			if got := fmt.Sprint(a.Name, a.Rate, b.Unit, b.Rate, Match(c.data)); got != "EEG Fpz4°C2 true" {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestATableDoesNotMatch(t *testing.T) {
	if Match([]byte(strings.Repeat("0       1       ", 100))) {
		t.Error("it matches")
	}
}

func TestABadSignalSpoilsOnlyItself(t *testing.T) {
	for cause, limits := range map[string][4]string{
		"digital minimum and maximum are both 5":  {"0", "1", "5", "5"},
		"physical minimum and maximum are both 1": {"1", "1", "0", "5"},
		`physical maximum, "high"`:                {"0", "high", "0", "5"},
		"overflows":                               {"-1e308", "1e308", "0", "5"},
	} {
		result := reader.Load(t, save(t, usual(func(d *draft) { d.signals[0].limits = limits }).bytes()))
		result.Holds(t, nil, []float64{7, 8})
		if err := result.Series[0].Err; problem.ReasonOf(err) != recording.Corrupt || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %s", err, cause)
		}
	}
}

func TestEventsAloneHaveNoChannels(t *testing.T) {
	d := draft{version: edfVersion, kind: "EDF+C", records: "1", duration: "0", onsets: []string{"+0"}}
	record, err := Open(save(t, d.bytes()), recording.Options{})
	if err != nil || len(record.Header().Channels) != 0 {
		t.Errorf("got %+v, %v", record, err)
	}
}

// long returns a draft whose first signal counts up.
func long(records, perRecord int) (d *draft, first []float64) {
	d = usual(func(d *draft) { d.records, d.signals[0].runs, d.signals[1].runs = strconv.Itoa(records), nil, nil })
	for record := range records {
		run := make([]int, perRecord)
		for i := range run {
			run[i] = len(first) % 30_011
			first = append(first, float64(run[i]))
		}
		d.signals[0].runs, d.signals[1].runs = append(d.signals[0].runs, run), append(d.signals[1].runs, []int{record % 2})
	}
	return d, first
}

func TestRecordsAcrossBlocks(t *testing.T) {
	d, first := long(1000, 201)
	reader.Load(t, save(t, d.bytes())).Holds(t, first, slices.Repeat([]float64{0, 1}, 500))

	const perRecord = bulk.BlockSize + 1
	d, first = long(2, perRecord)
	reader.Load(t, save(t, d.bytes())).Holds(t, first, []float64{0, 1})
	discontinuous("+0", "+1")(d)
	first = slices.Insert(first, perRecord, slices.Repeat([]float64{nan}, perRecord)...)
	reader.Load(t, save(t, d.bytes())).Holds(t, first, []float64{0, nan, 1})
}

func TestBadFiles(t *testing.T) {
	with := func(change func(*draft)) []byte { return usual(change).bytes() }
	patched := func(at int, text string) []byte {
		data := usual().bytes()
		copy(data[at:], text)
		return data
	}
	for _, c := range []struct {
		data   []byte
		reason recording.Reason
		cause  string
	}{
		{nil, recording.Empty, "empty"},
		{with(func(d *draft) { d.records = "-1" })[:3*partSize], recording.Empty, "no samples"},
		{with(func(d *draft) { d.version, d.records = "GDF 2.10", "\x02" }), recording.Corrupt, "not an EDF"},
		{with(func(d *draft) { d.records = "many" }), recording.Corrupt, `"many"`},
		{with(func(d *draft) { d.records = "-2" }), recording.Corrupt, "cannot be -2"},
		{with(func(d *draft) { d.duration = "-1" }), recording.Corrupt, "cannot last -1"},
		{patched(252, "9999"), recording.Corrupt, "9999 signals need"},
		{patched(partSize+2*216, "1e99"), recording.Corrupt, "signal 0: the number of samples"},
		{with(func(d *draft) { d.kind = "EDF+D" }), recording.Corrupt, "no annotation signal"},
		{with(discontinuous("+0", "soon", "+9")), recording.Corrupt, "record 2 does not state its time"},
		{with(discontinuous("+0", "+9999999", "+9")), recording.Corrupt, "record 3, at 9 s, is not later"},
		{with(discontinuous("+0", "+99999999")), recording.TooLarge, "samples from"},
		{with(discontinuous("+0", "+9e29")), recording.TooLarge, "a series of"},
		{with(func(d *draft) { d.records = "99999999" }), recording.Truncated, "99999999 data records, and the file holds 2"},
		{with(func(d *draft) { d.records = "-1" })[:3*partSize+1], recording.Truncated, "first data record"},
	} {
		t.Run(c.cause, func(t *testing.T) { reader.Refuses(t, save(t, c.data), c.reason, c.cause) })
	}
	whole, dir := usual().bytes(), t.TempDir()
	for size := len(whole) - 6; size > 0; size -= 5 {
		reader.Refuses(t, bulktest.Write(t, dir, "cut", whole[:size]), recording.Truncated, "")
	}
}

func TestRealFile(t *testing.T) {
	result := reader.Load(t, sharedtest.Path(t, "data", "edf", "test_generator_2.edf"))
	result.Warns(t)
	if s := result.Series[0]; len(result.Series) != 11 || s.Name != "squarewave" || s.Rate != 200 || s.Length != 120_000 {
		t.Errorf("%d channels, the first %+v", len(result.Series), s.Channel)
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range goodFiles() {
		f.Add(c.data)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) { reader.Survives(t, bulktest.Write(t, dir, "x.edf", data)) })
}

func BenchmarkRead(b *testing.B) {
	d, _ := long(3600, 256)
	reader.Benchmark(b, save(b, d.bytes()), 0)
}
