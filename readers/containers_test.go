package readers_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
)

func container(t *testing.T, name string) account {
	return accountOf(t, filepath.Join("testdata", "containers", name), readers.Options{})
}

// The files are synthetic, in the layouts of real producers.
func TestContainers(t *testing.T) {
	for _, c := range []struct{ file, series, phrases string }{
		{"biopac.mat", "data[0] 1000 from -9.559679 to 29.93836 2000 Hz | data[1] 1000 from -34.39132 to 8.539379 2000 Hz", ""},
		{"cut-last-row.arff", "#0 <a> [1 5 2 6 3 7] | #1 <b> [2 8 1 9 0 4] |  fails", "line 12 has 4 of the 7 values"},
		{"cut-last-row.tsf", "#A [1 5 2 6 3 7] |  fails", "is cut off after 3 of 6 samples"},
		{"duration-as-time.parquet", "v 200 from -3.266 to 2.547 100 Hz", ""},
		{"eeglab.set", "", "samples are in a separate .fdt file"},
		{"elapsed-12h.xlsx", "od 40 from -0.9999902 to 0.9999119 every 43200 s", ""},
		{"err-div0.xlsx", "a 300 from 4.47 to 35.33 | ratio 300 from 0.5 to 30.59", "note: is a missing sample"},
		{"fieldtrip.mat", "data.trial[0][0] 500 from -1.232246 to 38.58716 250 Hz | data.trial[0][1] 500 from -22.78248 to 17.28991 250 Hz | " +
			"data.trial[1][0] 500 from -23.59255 to 18.13544 250 Hz | data.trial[1][1] 500 from -13.07203 to 18.68401 250 Hz", ""},
		{"formula-nocache.xlsx", "a 300 from 4.47 to 35.33 | twice 300 missing", "the formulas have no stored values"},
		{"khz.xlsx", "a 1000 from 0.5 to 35.33 2000 Hz", ""},
		{"labchart.mat", "ECG 1000 from -16.65886 to 20.99591 1000 Hz | BP 1000 from 52.59759 to 113.1522 1000 Hz | SpO 1000 from 972.0661 to 1048.623 1000 Hz", ""},
		{"multiindex.xlsx", "#A level 100 from 8.37 to 30.01 every 86400 s | #B level 100 from 8.01 to 29.08 every 86400 s | #C level 100 from 4.47 to 35.33 every 86400 s", ""},
		{"newest-cjk.xlsx", "close 300 from 4.47 to 35.33 every 86400 s", ""},
		{"newest-md.xlsx", "close 300 from 4.47 to 35.33 every 86400 s", ""},
		{"one-column-gaps.xlsx", "level 1000 from 0.5 to 35.33", ""},
		{"quoted-commas.arff", "temp 20 from -1.29 to 1.82 | rain 20 from -2.2 to 2", ""},
		{"time-vector.mat", "x 1000 from -4.039901 to 37.8252 250 Hz", "the guess that they count seconds"},
		{"two-rate-names.mat", "x 1000 from -36.97878 to 17.51328 1000 Hz", "Fs and SR give different sample rates"},
		{"two-rates.mat", "ecg.v 5000 from -111.8502 to 11.54611 500 Hz | ppg.v 1250 from -23.14857 to 18.43915 125 Hz", ""},
		{"v-amp/amp.ahdr", "A (µV) 600 from 0.9684211 to 1.031337 500 Hz | B (µV) 600 from 1.972925 to 2.030169 500 Hz", ""},
		{"zero_sum.hea", "ECG (mV) 300 from -0.459 to 0.539 300 Hz", "note: checksum is 0"},
	} {
		t.Run(c.file, func(t *testing.T) { container(t, c.file).check(t, c.series, c.phrases) })
	}
}

func TestDamagedWorkbooksAreRefused(t *testing.T) {
	for _, name := range []string{"sheet-cut.xlsx", "sheet-ampersand.xlsx", "flipped-bit.xlsx"} {
		_, err := open(t, filepath.Join("testdata", "containers", name))("", readers.Options{})
		if problem.ReasonOf(err) != recording.Corrupt || !strings.Contains(err.Error(), "sheet1.xml") {
			t.Errorf("%s gave %v", name, err)
		}
	}
}

func TestWorkbooksWithNewestFirstAreReversed(t *testing.T) {
	for _, name := range []string{"newest-cjk.xlsx", "newest-md.xlsx"} {
		prices := container(t, name).all[1].Samples
		if first, last := prices.At(0), prices.At(prices.Len()-1); first != 24.16 || last != 20.63 {
			t.Errorf("%s runs from %g to %g", name, first, last)
		}
	}
}

func TestEmptyAndErrorCellsAreMissing(t *testing.T) {
	for name, want := range map[string]int{"one-column-gaps.xlsx": 100, "err-div0.xlsx": 1} {
		missing := 0
		for _, s := range container(t, name).all {
			for i := range s.Samples.Len() {
				if math.IsNaN(s.Samples.At(i)) {
					missing++
				}
			}
		}
		if missing != want {
			t.Errorf("%s has %d missing samples, want %d", name, missing, want)
		}
	}
}
