package table

import (
	"slices"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

func FuzzOpen(f *testing.F) {
	for i, e := range slices.Concat(separatorExamples, numberExamples, headerExamples, rowExamples) {
		if len(e.content) < 200 {
			f.Add(e.content, uint8(i*(i%2)))
		}
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string, flags uint8) {
		IsProse([]byte(content))
		withFlags := func(path string, opt recording.Options) (recording.Record, error) {
			opt.Text.Separator = []string{"", "", "", "comma", "semicolon", "tab", "space", "bar"}[flags%8]
			opt.Text.Decimal = []string{"", "", "point", "comma"}[flags/8%4]
			opt.Text.Header = []string{"", "", "yes", "no"}[flags/32%4]
			opt.Reading.SeriesIn = map[uint8]string{1: "rows", 2: "grid"}[flags%8]
			opt.Reading.StrayCells = []string{"", "missing", "", ""}[flags/8%4]
			return Open(path, opt)
		}
		bulktest.Reader(withFlags).Survives(t, bulktest.Write(t, dir, "fuzz.csv", content))
	})
}
