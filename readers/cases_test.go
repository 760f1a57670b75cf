package readers_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers"
)

type reading = readers.Reading

// An account is what a read gave, in words.
type account struct {
	series []string
	notes  string // and the error, with flags for the settings
}

// describe gives a short series with its values, and a long one with its range.
func describe(s readers.Series) string {
	if s.Err != nil {
		return s.Name + " fails"
	}
	values := make([]float64, s.Samples.Len())
	for i := range values {
		values[i] = s.Samples.At(i)
	}
	text := fmt.Sprintf("%.7g", values)
	if len(values) > 10 {
		present := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
		text = fmt.Sprintf("%d from %.7g to %.7g", len(values), slices.Min(present), slices.Max(present))
	}
	for _, part := range [][2]string{{s.Unit, "(%s) "}, {s.Name, "%s "}, {s.Label, "<%s> "}, {s.Group, "#%s "}} {
		if part[0] != "" {
			text = fmt.Sprintf(part[1], part[0]) + text
		}
	}
	if s.Rate >= 1 {
		text += fmt.Sprintf(" %.6g Hz", s.Rate)
	} else if s.Rate > 0 {
		text += fmt.Sprintf(" every %.7g s", 1/s.Rate)
	}
	return text
}

// accountOf reads the series of a file, but for those that are set aside.
func accountOf(t *testing.T, path string, opt readers.Options) (a account) {
	tell := func(err error) { a.notes += plain.WithFlags(err) + "\n" }
	opt.Note = func(n readers.Note) { tell(n.Err) }
	record, err := open(t, path)("", opt)
	if err != nil {
		tell(err)
		return a
	}
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	for batch, err := range readers.Groups(t.Context(), record, wanted) {
		if err != nil {
			tell(err)
		}
		for _, s := range batch {
			if s.Aside == "" {
				a.series = append(a.series, describe(s))
			}
		}
	}
	return a
}

// check compares the series, between bars, of which … stands for the rest. Each note
// must have one of the phrases, between bars, and each phrase must be in a note.
func (a account) check(t *testing.T, series, phrases string) {
	t.Helper()
	got := strings.Join(a.series, " | ")
	if start, open := strings.CutSuffix(series, "…"); !open && got != series || !strings.HasPrefix(got, start) {
		t.Errorf("series:\n got %s\nwant %s", got, series)
	}
	wanted := strings.FieldsFunc(phrases, func(r rune) bool { return r == '|' })
	for note := range strings.Lines(a.notes) {
		if !slices.ContainsFunc(wanted, func(phrase string) bool { return strings.Contains(note, phrase) }) {
			t.Errorf("unexpected note: %s", note)
		}
	}
	for _, phrase := range wanted {
		if !strings.Contains(a.notes, phrase) {
			t.Errorf("no note has %q", phrase)
		}
	}
}

// The files are synthetic, in the layouts of real producers.
func TestCases(t *testing.T) {
	for _, c := range []struct {
		file          string
		reading       reading
		series, notes string
	}{
		{"tables/apple-decimal-comma.csv", reading{}, "(µV) [13.512 -19.257 15.5 47.753 11.048 -2.61] 512 Hz", "ends the preamble"},
		{"tables/currency.csv", reading{}, "Close ($) [13.5 19.5 15.5 17.5] | Volume [300 900 500 700] | Vol. [1200 2500000 3100 1100] | Change % (%) [1.5 -0.5 2.5 0.5]", ""},
		{"tables/footer.txt", reading{}, "[30 90 50 70 10]", "above the table|ends at a footer, in lines 9 to 10"},
		{"tables/key-value-preamble.csv", reading{}, "(µV) [13.5 -19.25 15.5 47.75 11.5] 512 Hz", "ends the preamble"},
		{"tables/labchart-comment.txt", reading{}, "Flow [0.3 0.9 0.5 0.7 0.4] 100 Hz | Pulse [1.2 1.6 1.1 1.9 1.3] 100 Hz", "above the table|remarks"},
		{"tables/labview.lvm", reading{}, "Force [0.3 0.9 0.5 0.7] 1000 Hz | Accel [1.2 1.6 1.1 1.9] 1000 Hz", "above the table"},
		{"tables/long-format.csv", reading{}, "#A y [3 9 5 7] every 86400 s | #B y [103 101 108 104] every 86400 s", "are grouped by"},
		{"tables/long-format.parquet", reading{}, "#A y [3 9 5 7] every 86400 s | #B y [103 101 108 104] every 86400 s", "are grouped by"},
		{"tables/long-no-header.txt", reading{}, "#1 [3.5 9.5 5.5 7.5] | #2 [13.5 11.5 18.5 14.5]", "are grouped by"},
		{"tables/long-no-header.txt", reading{GroupBy: "0", Time: "1"}, "#1 [3.5 9.5 5.5 7.5] 1 Hz | #2 [13.5 11.5 18.5 14.5] 1 Hz", ""},
		{"tables/long-numeric-id.csv", reading{}, "#1 x [3.5 9.5 5.5 7.5] | #2 x [103.5 101.5 108.5 104.5]", "are grouped by"},
		{"tables/missing-word.txt", reading{}, "wdir [120 NaN 140 110 150] | wspd [2.5 3.5 2 4 3]", ""},
		{"tables/names-then-units-comment.txt", reading{}, "WSPD (m/s) [1.3 1.9 1.5 1.7] every 600 s | DPD (sec) [8.3 8.9 8.1 8.6] every 600 s | APD (sec) [5.1 5.6 5.2 5.4] every 600 s", ""},
		{"tables/newest-first.csv", reading{}, "Price [3 9 5 7 1 8 4] every 86400 s", "rows are reversed"},
		{"tables/one-column-preamble.awd", reading{}, "[30 90 50 70 10 80 40 60 20]", "ends the preamble"},
		{"tables/one-column-preamble.awd", reading{Lines: "8:"}, "[30 90 50 70 10 80 40 60 20]", ""},
		{"tables/packet-counter.txt", reading{}, "I1 [0 0 0 0 0 0] 100 Hz | A1 [503 509 505 507 501 508] 100 Hz", ""},
		{"tables/rate-from-time.csv", reading{}, "x (m/s^2) [0.3 0.9 0.5 0.7 0.1 0.8 0.4 0.6] 100 Hz", ""},
		{"tables/row-terminator.txt", reading{}, "[7 7 7 7] | [0.3 0.9 0.5 0.7] | [1.2 1.6 1.1 1.9] | [9.5 9.1 9.8 9.2]", ""},
		{"tables/rows-unsorted.csv", reading{}, "x [3 9 5 7 1 8 4]", "rows are sorted"},
		{"tables/sentinel.csv", reading{}, "co [2.6 -200 2.2 2.9 -200 2.4] every 86400 s | co2 [410.3 411.9 -99.99 410.8 412.4 411.1] every 86400 s | wave [1.1 99 1.7 99 1.3 1.5] every 86400 s", "--missing -200|--missing -99.99|--missing 99"},
		{"tables/sentinel.csv", reading{Missing: "-200,-99.99,wave=99"}, "co [2.6 NaN 2.2 2.9 NaN 2.4] every 86400 s | co2 [410.3 411.9 NaN 410.8 412.4 411.1] every 86400 s | wave [1.1 NaN 1.7 NaN 1.3 1.5] every 86400 s", ""},
		{"tables/series-a-row-named.csv", reading{}, "V2 [30 120 5] | V3 [90 160 1] | V4 [50 110 8] | V5 [70 190 2] | V6 [10 NaN 9] | V7 [80 NaN NaN]", "--series-in rows,"},
		{"tables/series-a-row-named.csv", reading{SeriesIn: "rows"}, "#H1 [30 90 50 70 10 80] | #H2 [120 160 110 190] | #H3 [5 1 8 2 9]", ""},
		{"tables/series-a-row.ts", reading{}, "#0 <2> [0.3 0.9 0.5 0.7 0.1 0.8 0.4 0.6] | #1 <1> [1.2 1.6 1.1 1.9 1.4 1.7 1.3 1.5] | #2 <2> [-0.5 -0.1 -0.8 -0.2 -0.9 -0.3 -0.7 -0.4]", ""},
		{"tables/series-a-row.tsf", reading{}, "#T1 [3 9 5 7 1] | #T2 [12 16 11 19] | #T3 [5 1 8 2 9 4]", ""},
		{"tables/series-a-row.tsv", reading{}, "20 from 1 to 2 | 20 from -1.0593 to 1.0113 | …", "--series-in rows --label 0"},
		{"tables/series-a-row.tsv", reading{SeriesIn: "rows", Label: "0"}, "#0 <1> 100 from -1.0593 to 1.0444 | #1 <2> 100 from -1.0715 to 1.0556 | …", ""},
		{"tables/short-last-row.txt", reading{}, "[3.5 9.5 5.5 7.5] | [12.5 16.5 11.5 19.5] | [20.5 24.5 21.5 23.5]", "cut short"},
		{"tables/start-and-rate-rows.csv", reading{}, "[0.31 0.39 0.35 0.37 0.3 0.38] 4 Hz", "ends the preamble"},
		{"tables/three-header-rows.csv", reading{}, "Close [13.5 19.5 15.5 17.5] every 86400 s | Volume [300 900 500 700] every 86400 s", ""},
		{"tables/time-columns-no-header.csv", reading{}, "[30.5 90.5 50.5 70.5 10.5 80.5] every 2610000 s", ""},
		{"tables/time-not-first.csv", reading{}, "[1.3 1.9 1.5 1.7 1.1 1.8] 250 Hz", ""},
		{"tables/time-steps-back.csv", reading{}, "value [3 9 5 7 1 8 4] every 300 s", "steps back at line 5"},
		{"tables/toa5.dat", reading{}, "BattV (Volts) [12.3 12.9 12.5 12.7] every 3600 s | AirT (Deg C) [4.5 1.5 8.5 2.5] every 3600 s", "above the table"},
		{"tables/year-by-month.csv", reading{}, "Jan [0.1 0.2 0.3] every 3.1536e+07 s | …", ""},
		{"binary/bare-array.mat", reading{}, "ecg [3 9 5 7 1]", ""},
		{"binary/brainvision/in.vhdr", reading{}, "A (µV) [0.1 0.9 0.4 0.6] 500 Hz | B (µV) [2.5 1.5 4 1] 500 Hz | C (µV) [0.2 0.7 0 0.5] 500 Hz", ""},
		{"binary/bytearray-decimal.parquet", reading{}, "level [3 9 5 7 1]", ""},
		{"binary/edf-cut-last-record.edf", reading{}, "EEG (uV) [3 9 5 7 1 8 4 6] 4 Hz", "ends inside the last"},
		{"binary/edf-out-of-range-marker.edf", reading{}, "SpO2 (%) [96 97 -1 95 98 -1 96 97] 4 Hz", "2 samples outside its digital range"},
		{"binary/edf-out-of-range-marker.edf", reading{Missing: "-1"}, "SpO2 (%) [96 97 NaN 95 98 NaN 96 97] 4 Hz", ""},
		{"binary/edf-version-field.edf", reading{}, "EEG (uV) [3 9 5 7 1 8 4 6] 4 Hz", "version field"},
		{"binary/flac-rate-change.flac", reading{}, "32 from 0 to 0.02893066 32000 Hz", "changes from 32000 to 16000 Hz"},
		{"binary/id3-prefix.wav", reading{}, "[9.155273e-05 0.0002746582 0.0001525879 0.000213623 3.051758e-05 0.0002441406] 8000 Hz", ""},
		{"binary/list-column.parquet", reading{}, "#a target [3 9 5 7 1] | #b target [2 8 4 6]", ""},
		{"binary/new-logical-type.parquet", reading{}, "x [3 9 5 7 1]", ""},
		{"binary/nist-sphere.WAV", reading{}, "", "NIST SPHERE"},
		{"binary/polars-duration.parquet", reading{}, "x [3 9 5 7 1]", ""},
		{"binary/s24-in-32-sign-extended.wav", reading{}, "[1.192093e-07 0.5 -0.5 0.25 -0.25 0.125] 8000 Hz", "low three"},
		{"binary/s24-in-32-zero-padded.wav", reading{}, "[1.192093e-07 0.5 -0.5 0.25 -0.25 0.125] 8000 Hz", "low three"},
		{"binary/size-counts-header.wav", reading{}, "[9.155273e-05 0.0002746582 0.0001525879 0.000213623 3.051758e-05 0.0002441406] 8000 Hz", "counts 44 bytes"},
		{"binary/nested.mat", reading{}, "trial.emg [3 9 5 7] 250 Hz | trial.parts[0] [1 2 1] 250 Hz | trial.parts[1] [4 5] 250 Hz", ""},
	} {
		t.Run(c.file, func(t *testing.T) {
			a := accountOf(t, filepath.Join("testdata", c.file), readers.Options{Reading: c.reading})
			a.check(t, c.series, c.notes)
			if strings.Contains(a.notes, "Nobody") {
				t.Errorf("a note quotes the wearer's name: %s", a.notes)
			}
		})
	}
}

func TestCasesWithManySeries(t *testing.T) {
	rows := accountOf(t, "testdata/tables/series-a-row.tsv", readers.Options{Reading: reading{SeriesIn: "rows", Label: "0"}})
	months := accountOf(t, "testdata/tables/year-by-month.csv", readers.Options{})
	if len(rows.series) != 20 || len(months.series) != 12 || !strings.Contains(months.series[11], "NaN") {
		t.Errorf("got %d rows, and the months %q", len(rows.series), months.series)
	}
}
