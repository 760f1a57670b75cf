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
	series   []string
	all      []readers.Series // with the columns that are set aside
	warnings []string         // and the errors, with flags for the settings
	notes    []string         // the routine decisions
	failed   bool             // the table or one of its series
	record   readers.Record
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
		text = fmt.Sprintf("%d missing", len(values))
		if len(present) > 0 {
			text = fmt.Sprintf("%d from %.7g to %.7g", len(values), slices.Min(present), slices.Max(present))
		}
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
	add := func(list *[]string, err error) {
		if text := plain.WithFlags(err); !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	fail := func(err error) {
		a.failed = true
		add(&a.warnings, err)
	}
	opt.Note = func(n readers.Note) {
		if n.Routine {
			add(&a.notes, n.Err)
		} else {
			add(&a.warnings, n.Err)
		}
	}
	record, err := open(t, path)("", opt)
	if err != nil {
		fail(err)
		return a
	}
	a.record = record
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	for batch, err := range readers.Groups(t.Context(), record, wanted) {
		if err != nil {
			fail(err)
		}
		a.all = append(a.all, batch...)
		for _, s := range batch {
			if s.Aside != "" {
				continue
			}
			a.series = append(a.series, describe(s))
			if s.Err != nil {
				fail(s.Err)
			}
		}
	}
	return a
}

// check compares the series, between bars, of which … stands for the rest. The phrases are also
// between bars. One that starts with "note: " must be in a note, and any other in a warning.
// Each warning must have one of the phrases.
func (a account) check(t *testing.T, series, phrases string) {
	t.Helper()
	got := strings.Join(a.series, " | ")
	start, isOpen := strings.CutSuffix(series, "…")
	if (!isOpen && got != series) || !strings.HasPrefix(got, start) {
		t.Errorf("series:\n got %s\nwant %s", got, series)
	}
	wanted := strings.FieldsFunc(phrases, func(r rune) bool { return r == '|' })
	for _, warning := range a.warnings {
		if !slices.ContainsFunc(wanted, func(phrase string) bool { return strings.Contains(warning, phrase) }) {
			t.Errorf("unexpected warning: %s", warning)
		}
	}
	for _, phrase := range wanted {
		said := a.warnings
		if rest, isNote := strings.CutPrefix(phrase, "note: "); isNote {
			said, phrase = a.notes, rest
		}
		if !strings.Contains(strings.Join(said, "\n"), phrase) {
			t.Errorf("%q is not in %q", phrase, said)
		}
	}
}

// A fileCase is a file under testdata, with the right result as account.check takes it.
type fileCase struct {
	file            string
	reading         reading
	series, phrases string
}

func checkFiles(t *testing.T, cases []fileCase) {
	for _, c := range cases {
		t.Run(c.file, func(t *testing.T) {
			a := accountOf(t, filepath.Join("testdata", c.file), readers.Options{Reading: c.reading})
			a.check(t, c.series, c.phrases)
			said := fmt.Sprint(a.notes, a.warnings)
			for _, s := range a.all {
				said += fmt.Sprint(s.Aside, s.Err)
			}
			if strings.Contains(said, "Nobody") || strings.Contains(said, "PLACEHOLDER") {
				t.Errorf("a message quotes a person's name: %s", said)
			}
		})
	}
}

// The files are synthetic, in the layouts of real producers.
func TestCases(t *testing.T) {
	checkFiles(t, []fileCase{
		{"tables/apple-decimal-comma.csv", reading{}, "(µV) [13.512 -19.257 15.5 47.753 11.048 -2.61] 512 Hz", "note: ends the preamble"},
		{"tables/currency.csv", reading{}, "Close ($) [13.5 19.5 15.5 17.5] | Volume [300 900 500 700] | Vol. [1200 2500000 3100 1100] | Change % (%) [1.5 -0.5 2.5 0.5]", ""},
		{"tables/footer.txt", reading{}, "[30 90 50 70 10]", "note: above the table|2 rows as a footer, from line 9"},
		{"tables/key-value-preamble.csv", reading{}, "(µV) [13.5 -19.25 15.5 47.75 11.5] 512 Hz", "note: ends the preamble"},
		{"tables/labchart-comment.txt", reading{}, "Flow [0.3 0.9 0.5 0.7 0.4] 100 Hz | Pulse [1.2 1.6 1.1 1.9 1.3] 100 Hz", "note: above the table|note: remarks"},
		{"tables/labview.lvm", reading{}, "Force [0.3 0.9 0.5 0.7] 1000 Hz | Accel [1.2 1.6 1.1 1.9] 1000 Hz", "note: above the table"},
		{"tables/long-format.csv", reading{}, "#A y [3 9 5 7] every 86400 s | #B y [103 101 108 104] every 86400 s", "note: are grouped by"},
		{"tables/long-format.parquet", reading{}, "#A y [3 9 5 7] every 86400 s | #B y [103 101 108 104] every 86400 s", "note: are grouped by"},
		{"tables/long-no-header.txt", reading{}, "#1 [3.5 9.5 5.5 7.5] | #2 [13.5 11.5 18.5 14.5]", "note: are grouped by"},
		{"tables/long-no-header.txt", reading{GroupBy: "0", Time: "1"}, "#1 [3.5 9.5 5.5 7.5] 1 Hz | #2 [13.5 11.5 18.5 14.5] 1 Hz", ""},
		{"tables/long-numeric-id.csv", reading{}, "#1 x [3.5 9.5 5.5 7.5] | #2 x [103.5 101.5 108.5 104.5]", "note: are grouped by"},
		{"tables/missing-word.txt", reading{}, "wdir [120 NaN 140 110 150] | wspd [2.5 3.5 2 4 3]", ""},
		{"tables/names-then-units-comment.txt", reading{}, "WSPD (m/s) [1.3 1.9 1.5 1.7] every 600 s | DPD (sec) [8.3 8.9 8.1 8.6] every 600 s | APD (sec) [5.1 5.6 5.2 5.4] every 600 s", ""},
		{"tables/newest-first.csv", reading{}, "Price [3 9 5 7 1 8 4] every 86400 s", "note: rows are reversed"},
		{"tables/one-column-preamble.awd", reading{}, "[30 90 50 70 10 80 40 60 20]", "note: ends the preamble"},
		{"tables/one-column-preamble.awd", reading{Lines: "8:"}, "[30 90 50 70 10 80 40 60 20]", ""},
		{"tables/packet-counter.txt", reading{}, "I1 [0 0 0 0 0 0] 100 Hz | A1 [503 509 505 507 501 508] 100 Hz", ""},
		{"tables/rate-from-time.csv", reading{}, "x (m/s^2) [0.3 0.9 0.5 0.7 0.1 0.8 0.4 0.6] 100 Hz", ""},
		{"tables/row-terminator.txt", reading{}, "[7 7 7 7] | [0.3 0.9 0.5 0.7] | [1.2 1.6 1.1 1.9] | [9.5 9.1 9.8 9.2]", ""},
		{"tables/rows-unsorted.csv", reading{}, "x [3 9 5 7 1 8 4]", "note: rows are sorted"},
		{"tables/sentinel.csv", reading{}, "co [2.6 -200 2.2 2.9 -200 2.4] every 86400 s | co2 [410.3 411.9 -99.99 410.8 412.4 411.1] every 86400 s | wave [1.1 99 1.7 99 1.3 1.5] every 86400 s", "--missing -200,-99.99,wave=99"},
		{"tables/sentinel.csv", reading{Missing: "-200,-99.99,wave=99"}, "co [2.6 NaN 2.2 2.9 NaN 2.4] every 86400 s | co2 [410.3 411.9 NaN 410.8 412.4 411.1] every 86400 s | wave [1.1 NaN 1.7 NaN 1.3 1.5] every 86400 s", ""},
		{"tables/series-a-row-named.csv", reading{}, "V2 [30 120 5] | V3 [90 160 1] | V4 [50 110 8] | V5 [70 190 2] | V6 [10 NaN 9] | V7 [80 NaN NaN]", "--series-in rows,"},
		{"tables/series-a-row-named.csv", reading{SeriesIn: "rows"}, "#H1 [30 90 50 70 10 80] | #H2 [120 160 110 190] | #H3 [5 1 8 2 9]", ""},
		{"tables/series-a-row.ts", reading{}, "#0 <2> [0.3 0.9 0.5 0.7 0.1 0.8 0.4 0.6] | #1 <1> [1.2 1.6 1.1 1.9 1.4 1.7 1.3 1.5] | #2 <2> [-0.5 -0.1 -0.8 -0.2 -0.9 -0.3 -0.7 -0.4]", ""},
		{"tables/series-a-row.tsf", reading{}, "#T1 [3 9 5 7 1] | #T2 [12 16 11 19] | #T3 [5 1 8 2 9 4]", ""},
		{"tables/series-a-row.tsv", reading{}, "20 from 1 to 2 | 20 from -1.0593 to 1.0113 | …", "--series-in rows --label 0"},
		{"tables/series-a-row.tsv", reading{SeriesIn: "rows", Label: "0"}, "#0 <1> 100 from -1.0593 to 1.0444 | #1 <2> 100 from -1.0715 to 1.0556 | …", ""},
		{"tables/short-last-row.txt", reading{}, "[3.5 9.5 5.5 7.5] | [12.5 16.5 11.5 19.5] | [20.5 24.5 21.5 23.5]", "cut short"},
		{"tables/start-and-rate-rows.csv", reading{}, "[0.31 0.39 0.35 0.37 0.3 0.38] 4 Hz", "note: ends the preamble"},
		{"tables/three-header-rows.csv", reading{}, "Close [13.5 19.5 15.5 17.5] every 86400 s | Volume [300 900 500 700] every 86400 s", ""},
		{"tables/time-columns-no-header.csv", reading{}, "[30.5 90.5 50.5 70.5 10.5 80.5] every 2610000 s", ""},
		{"tables/time-not-first.csv", reading{}, "[1.3 1.9 1.5 1.7 1.1 1.8] 250 Hz", ""},
		{"tables/time-steps-back.csv", reading{}, "value [3 9 5 7 1 8 4] every 300 s", "steps back at line 5"},
		{"tables/toa5.dat", reading{}, "BattV (Volts) [12.3 12.9 12.5 12.7] every 3600 s | AirT (Deg C) [4.5 1.5 8.5 2.5] every 3600 s", "note: above the table"},
		{"tables/year-by-month.csv", reading{}, "Jan [0.1 0.2 0.3] every 3.1536e+07 s | …", "--series-in grid"},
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
		{"binary/polars-duration.parquet", reading{}, "x [3 9 5 7 1] 100 Hz", ""},
		{"binary/s24-in-32-sign-extended.wav", reading{}, "[1.192093e-07 0.5 -0.5 0.25 -0.25 0.125] 8000 Hz", "low three"},
		{"binary/s24-in-32-zero-padded.wav", reading{}, "[1.192093e-07 0.5 -0.5 0.25 -0.25 0.125] 8000 Hz", "low three"},
		{"binary/size-counts-header.wav", reading{}, "[9.155273e-05 0.0002746582 0.0001525879 0.000213623 3.051758e-05 0.0002441406] 8000 Hz", "counts 44 bytes"},
		{"binary/nested.mat", reading{}, "trial.emg [3 9 5 7] 250 Hz | trial.parts[0] [1 2 1] 250 Hz | trial.parts[1] [4 5] 250 Hz", ""},
	})
}

// These files are synthetic too. Each stands for a kind of table that invites a wrong guess.
func TestMisleadingLayouts(t *testing.T) {
	checkFiles(t, []fileCase{
		{"layouts/t-is-temperature.csv", reading{}, "t 500 from 13.702 to 26.183 | rh 500 from 50 to 70", ""},
		{"layouts/falling-large-numbers.csv", reading{}, "free_bytes 500 from 1.501478e+09 to 1.999183e+09 | cpu 500 from 27.16 to 71.74", ""},
		{"layouts/year-month-commas.txt", reading{}, "Value 60 from -1.82 to 1.62 every 2631579 s | Error 60 from 0.75 to 1.28 every 2631579 s", ""},
		{"layouts/frame-subframe.csv", reading{}, "left (V) 60 from -1.619 to 2.829 | right (V) 60 from -2.586 to 1.807", ""},
		{"layouts/frame-subframe.csv", reading{HeaderLine: 4}, "left (V) 60 from -1.619 to 2.829 | right (V) 60 from -2.586 to 1.807", ""},
		{"layouts/second-table.csv", reading{}, "a 36 from -1.81 to 1.91 every 2631579 s | b 36 from -2.82 to 0.88 every 2631579 s", "3 rows of a second table; --lines 41:"},
		{"layouts/blocks-restart.txt", reading{}, "", "--lines :31"},
		{"layouts/blocks-restart.txt", reading{Lines: ":31"}, "flow 25 from -1.36 to 1.87 100 Hz | press (kPa) 25 from 1.92 to 5.29 100 Hz", ""},
		{"layouts/settings-rows.csv", reading{}, "Level 40 from 77 to 133 every 300 s", "3 rows without a time"},
		{"layouts/kinds-in-blocks.csv", reading{}, "#0 Auto 60 from 85 to 134 every 900 s | #0 Manual 60 missing every 900 s | #1 Auto [NaN NaN NaN NaN] every 13200 s | #1 Manual [110 116 106 108] every 13200 s | #6 Auto [NaN NaN NaN NaN] | #6 Manual [NaN NaN NaN NaN]", "note: grouped by column \"Record Type\"|the time repeats in 2 rows"},
		{"layouts/month-grid.csv", reading{}, "Jan 20 from 100.4 to 119 every 3.156e+07 s | …", "--series-in grid"},
		{"layouts/month-grid.csv", reading{SeriesIn: "grid"}, "240 from 98 to 120.2 every 2630000 s", ""},
		{"layouts/dates-across.csv", reading{}, "#north 28 from 30 to 70 every 86400 s | #south 28 from 36 to 68 every 86400 s | #east 28 from 30 to 66 every 86400 s | #west 28 from 30 to 72 every 86400 s | #centre 28 from 28 to 68 every 86400 s", ""},
		{"layouts/rows-then-total.csv", reading{SeriesIn: "rows"}, "#A [1 5 2 6] | #B [3 9 1 4] | #C [2 7 0 5]", "1 row as a footer"},
		{"layouts/ids-spelled-twice.csv", reading{}, "#1 v [3 9 5 7 100 -50 80] | #2 v [3 1 4 2]", ""},
		{"layouts/ids-with-slashes.csv", reading{GroupBy: "site,id"}, "#a/b/c v [3 9 5] | #a/b/c (2) v [100 -50]", "note: the same name"},
		{"layouts/id-like-a-comment.csv", reading{}, "#A v [3 9 5] | ##2 v [3 1 4] | #C v [1 5 2]", ""},
		{"layouts/ids-like-totals.csv", reading{}, "value 90 from -2.896 to 2.199", "--group-by stat"},
		{"layouts/ids-like-totals.csv", reading{GroupBy: "stat"}, "#min value 30 from -1.993 to 2.199 | #mean value 30 from -1.152 to 2 | #max value 30 from -2.896 to 1.82", ""},
		{"layouts/time-as-series.csv", reading{}, "CH1 (Volt) 30 from -1.95 to 1.95 1000 Hz", ""},
		{"layouts/julian-date.csv", reading{}, "mag 30 from 6.62 to 7.51", ""},
		{"layouts/two-intervals-in-preamble.csv", reading{}, "ecg 90 from -2.857 to 2.264 500 Hz", ""},
		{"layouts/time-of-five-digits.csv", reading{}, "pulse 1500 from -1 to 1 125 Hz", ""},
		{"layouts/nanoseconds-since-boot.csv", reading{}, "400 from -1 to 1 every 10000 s | 400 from -3.332 to 2.914 every 10000 s", "the guess that it counts milliseconds"},
		{"layouts/web-log-dates.csv", reading{}, "v 59 from -2.164 to 2.125 every 900 s", ""},
		{"layouts/names-two-rows.tsv", reading{}, "knee X1 30 from 80.84 to 112.67 50 Hz | knee Y1 30 from 86.17 to 120.2 50 Hz | knee Z1 30 from 77.35 to 114.89 50 Hz | heel X2 30 from 81.68 to 112.98 50 Hz | heel Y2 30 from 84.15 to 112.95 50 Hz | heel Z2 30 from 82.07 to 107.01 50 Hz", "the guess that it counts seconds"},
		{"layouts/names-among-settings.txt", reading{}, "a 25 from -1.82 to 1.82 100 Hz | flow 25 from -1.71 to 2.54 100 Hz | b 25 from -2.06 to 2.38 100 Hz | press (kPa) 25 from -2.47 to 2.39 100 Hz | c 25 from -2.31 to 0.87 100 Hz | d 25 from -0.89 to 2.12 100 Hz | e 25 from -3.15 to 2.12 100 Hz", ""},
		{"layouts/names-among-settings.txt", reading{HeaderLine: 3}, "a 25 from -1.82 to 1.82 100 Hz | flow 25 from -1.71 to 2.54 100 Hz | b 25 from -2.06 to 2.38 100 Hz | press (kPa) 25 from -2.47 to 2.39 100 Hz | c 25 from -2.31 to 0.87 100 Hz | d 25 from -0.89 to 2.12 100 Hz | e 25 from -3.15 to 2.12 100 Hz", ""},
		{"layouts/units-under-names.txt", reading{}, "high (degC) 36 from 6.7 to 22.1 every 2631579 s | low (degC) 36 from -0.9 to 11.1 every 2631579 s | rain (mm) 36 from 11.2 to 82.9 every 2631579 s", ""},
		{"layouts/name-in-angle-brackets.csv", reading{}, "<level> [3 9 5 7 1 8 4]", ""},
		{"layouts/two-named-columns.csv", reading{}, "first [sample] 60 from 130 to 24330 | second [sample] 60 from 139 to 24337", ""},
		{"layouts/flagged-numbers.csv", reading{}, "sun fails", "10 cells that are not numbers, the first in line 32"},
		{"layouts/flagged-numbers.csv", reading{StrayCells: "missing"}, "sun 40 from 51.8 to 193.6 every 2631579 s", "note: 10 cells that are not numbers"},
		{"layouts/ellipsis.xlsx", reading{}, "Prices/oil 36 from 23.59 to 34.57 every 2631579 s | Weights/share [18.6 17.39 17.11 7.17 15.59 18.59]", "24 of its first 36 cells"},
		{"layouts/ellipsis.xlsx", reading{StrayCells: "missing"}, "Prices/oil 36 from 23.59 to 34.57 every 2631579 s | Prices/gas 36 from 3.19 to 4.58 every 2631579 s | Weights/share [18.6 17.39 17.11 7.17 15.59 18.59]", "note: 24 cells that are not numbers"},
		{"layouts/stray-in-one-group.csv", reading{}, "#sugar value 20 from 87 to 123 every 3600 s | value fails", "3 cells that are not numbers"},
		{"layouts/sentinels.csv", reading{}, "wind_dir 30 from 8 to 354 every 86400 s | wave 30 from 1.48 to 99 every 86400 s | period 30 from 5.34 to 999 every 86400 s", "--missing wave=99,period=999"},
		{"layouts/sentinels.csv", reading{Missing: "wave=99,period=999"}, "wind_dir 30 from 8 to 354 every 86400 s | wave 30 from 1.48 to 2.9 every 86400 s | period 30 from 5.34 to 10.03 every 86400 s", ""},
		{"layouts/advice-drops-date.csv", reading{}, "steps 144 from 14 to 891", "--group-by Id"},
		{"layouts/advice-drops-date.csv", reading{GroupBy: "Id"}, "#501 steps 72 from 14 to 884 | #502 steps 72 from 73 to 891", "and the rows stay in the file's order"},
		{"layouts/events-between-samples.asc", reading{}, "", "to leave out such rows, pass --salvage"},
		{"layouts/events-between-samples.asc", reading{Salvage: true}, "40 from 486.1 to 513.3 | 40 from 289 to 313.3 | 40 from 86.6 to 95.4", "3 rows of another shape|1 row as a footer"},
		{"layouts/trading-days.csv", reading{}, "close 30 from 45.47 to 53.36", ""},
		{"layouts/saturation.csv", reading{}, "spo2 480 from 99 to 100 1 Hz", ""},
	})
}

func TestCasesWithManySeries(t *testing.T) {
	rows := accountOf(t, "testdata/tables/series-a-row.tsv", readers.Options{Reading: reading{SeriesIn: "rows", Label: "0"}})
	months := accountOf(t, "testdata/tables/year-by-month.csv", readers.Options{})
	if len(rows.series) != 20 || len(months.series) != 12 || !strings.Contains(months.series[11], "NaN") {
		t.Errorf("got %d rows, and the months %q", len(rows.series), months.series)
	}
}
