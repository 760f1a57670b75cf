package reports_test

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/reports"
)

// The period of a synthetic sine is shown in a different unit at each sample rate.
func TestCloseUpShowsCyclesAndWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	var sine strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&sine, "%.6f\n", math.Sin(float64(i)/8))
	}
	if err := os.WriteFile("sine.txt", []byte(sine.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		rate       float64
		period     string // a pattern for 16π samples, give or take half a sample
		lengthUnit string
	}{
		{0, `(49|50)\.\d samples`, "samples"},
		{100, `0\.(49|5)\d* s`, "s"},
		{1.0 / 360, `(4\.9\d*|5|5\.0\d*) h`, "s"},
		{1.0 / 8640, `(4\.9\d*|5|5\.0\d*) days`, "s"},
	} {
		results, err := banana.Analyze(t.Context(), banana.Options{
			Paths: []string{"sine.txt"}, Out: t.TempDir(), NoReport: true,
			SampleRate: test.rate, Cycles: true, Window: "200", Step: "2",
		})
		if err != nil {
			t.Fatal(err)
		}
		files, err := reports.Page(results)
		if err != nil {
			t.Fatal(err)
		}
		for name, pattern := range map[string]string{
			"report.html":                             "Its period is " + test.period + ", with",
			"figures/series-1-signal.svg":             "mark of a cycle",
			"figures/series-1-cycles.svg":             `cycle length \(` + test.lengthUnit + `\)`,
			"figures/series-1-window-persistence.svg": "total persistence",
			"figures/series-1-window-entropy.svg":     "entropy",
		} {
			if !reports.Owns(name) {
				t.Errorf("%s is not owned", name)
			}
			if !regexp.MustCompile(pattern).Match(files[name]) {
				t.Errorf("at %g Hz, %s does not match %q", test.rate, name, pattern)
			}
		}
	}
}
