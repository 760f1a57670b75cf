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
		{"biopac.mat", "", ""},
		{"cut-last-row.arff", "", ""},
		{"cut-last-row.tsf", "", ""},
		{"duration-as-time.parquet", "", ""},
		{"eeglab.set", "", "samples are in a separate .fdt file"},
		{"elapsed-12h.xlsx", "", ""},
		{"err-div0.xlsx", "", "note: is a missing sample"},
		{"fieldtrip.mat", "", ""},
		{"formula-nocache.xlsx", "", "the formulas have no stored values"},
		{"khz.xlsx", "", ""},
		{"labchart.mat", "", ""},
		{"multiindex.xlsx", "", ""},
		{"newest-cjk.xlsx", "", ""},
		{"newest-md.xlsx", "", ""},
		{"one-column-gaps.xlsx", "", ""},
		{"quoted-commas.arff", "", ""},
		{"time-vector.mat", "", ""},
		{"two-rate-names.mat", "", "Fs and SR give different sample rates"},
		{"two-rates.mat", "", ""},
		{"v-amp/amp.ahdr", "", ""},
		{"zero_sum.hea", "", "note: checksum is 0"},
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
