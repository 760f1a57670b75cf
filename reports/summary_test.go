package reports

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

func published() *stats.Published {
	return &stats.Published{
		Source: "A paper", Series: 32443, CriticalFraction: 0.24,
		MaxDepthRatioMean: 1.2, MaxDepthRatioMin: 0.8, MaxDepthRatioMax: 6.3,
		MeanInTrail: 0.48, MeanMidTrail: 0.52, LongestInFraction: 0.008, LongestMidFraction: 0.00008,
	}
}

// twoDatasets is a summary with invented figures: a published dataset, and a
// synthetic one with no series. It has no series.parquet.
func twoDatasets() *stats.Results {
	nan := math.NaN()
	return &stats.Results{
		Run: stats.Run{Datasets: []stats.Dataset{{Name: "ecg", Published: published()}, {Name: "toy", Synthetic: true}}},
		Summaries: []stats.Summary{{
			Dataset: "ecg", Records: 32, Series: 384, Skipped: 7, Samples: 1234567, CriticalFraction: 0.2616,
			MaxDepthRatioMean: 1.224, MaxDepthRatioMin: 0.9, MaxDepthRatioMax: 1.929, MaxDepthRatioP99: 1.7,
			MeanInTrail: 0.4771, MeanMidTrail: 0.5219, LongestInMaximaFraction: 0.004, LongestMidMaximaFraction: 0.00999,
		}, {
			Dataset: "toy", Failed: 1, CriticalFraction: nan,
			MaxDepthRatioMean: nan, MaxDepthRatioMin: nan, MaxDepthRatioMax: nan, MaxDepthRatioP99: nan,
			MeanInTrail: nan, MeanMidTrail: nan, LongestInMaximaFraction: nan, LongestMidMaximaFraction: nan,
		}},
	}
}

func terminal(t *testing.T, r *stats.Results) string {
	t.Helper()
	var b strings.Builder
	if err := WriteSummary(&b, r); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTerminalSummary(t *testing.T) {
	want := `                     critical    max depth ratio     mean trail  longest trail
dataset      series  fraction  mean  min  max  p99     in   mid      in    mid
-----------  ------  --------  -------------------  -----------  -------------
ecg             384     0.262  1.22 0.90 1.93 1.70  0.477 0.522   0.40%   1.0%
  published  32,443      0.24   1.2  0.8  6.3    -   0.48  0.52    0.8% 0.008%
toy               0         -     -    -    -    -      -     -       -      -

ecg: 384 of 32,443 series from 32 records, 1,234,567 samples; 7 skipped.
toy: 0 synthetic series from 0 records, 0 samples; 1 failed.
The columns describe up-trees, and the longest trails are shares of the maxima.
  A row of walks has the means of unbiased random walks with as many items.
The series could not be compared with walks: open series.parquet: no such file
  or directory
Published rows are for the whole dataset, and were not measured here. Source: A
  paper.
`
	if diff := cmp.Diff(want, terminal(t, twoDatasets())); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestCoverage(t *testing.T) {
	s, d := stats.Summary{Records: 1, Series: 6, Samples: 60}, stats.Dataset{Published: &stats.Published{Series: 4}}
	want := "6 series from 1 record, 60 samples, in shard 0/2."
	if got := coverage(s, d, "1 record", &stats.Shard{Count: 2}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTables(t *testing.T) {
	files := Tables(twoDatasets())
	for name, lines := range map[string][]string{
		"summary.md": {
			"| dataset | series | critical fraction | max depth ratio mean |",
			"|:--|" + strings.Repeat("--:|", 10) + "\n",
			"| ecg | 384 | 0.262 | 1.22 | 0.90 | 1.93 | 1.70 | 0.477 | 0.522 | 0.40% | 1.0% |\n",
			"| ecg (published) | 32,443 | 0.24 | 1.2 | 0.8 | 6.3 | - | 0.48 | 0.52 | 0.8% | 0.008% |\n",
			"| toy (synthetic) | 0 | - |",
			"- **ecg**: 384 of 32,443 series",
		},
		"summary.tex": {
			"ecg: 384 of 32,443 series",
			`\begin{tabular}{l|r|r|rrrr|rr|rr}`,
			`ecg & 384 & 0.262 & 1.22 & 0.90 & 1.93 & 1.70 & 0.477 & 0.522 & 0.40\% & 1.0\% \\`,
			`\textit{ecg (published)} & \textit{32,443} &`,
			"toy (synthetic) & 0 &",
		},
	} {
		wantInOrder(t, string(files[name]), lines...)
	}
}

func TestEscapes(t *testing.T) {
	for _, c := range []struct{ name, markdown, latex string }{
		{"a|b\nc", `a&#124;b&#92;nc`, `a\textbar{}b\textbackslash{}nc`},
		{"[x](http://y)", `&#91;x&#93;(http&#58;//y)`, `{[}x{]}(http://y)`},
		{"<b>*_`", `&#60;b&#62;&#42;&#95;&#96;`, `\textless{}b\textgreater{}{*}\_\textasciigrave{}`},
		{`\input{$%&#}`, `&#92;input&#123;&#36;%&#38;#&#125;`, `\textbackslash{}input\{\$\%\&\#\}`},
		{"^^--é心", `&#94;&#94;--é心`, `\textasciicircum{}\textasciicircum{}-{-}é{[U+5FC3]}`},
		{"my_set_2", "my_set_2", `my\_set\_2`},
	} {
		if got := markdownText(c.name); got != c.markdown {
			t.Errorf("Markdown of %q is %s, want %s", c.name, got, c.markdown)
		}
		if got := latexText(c.name); got != c.latex {
			t.Errorf("LaTeX of %q is %s, want %s", c.name, got, c.latex)
		}
	}
}

func TestSeriesLinesFitAndStayText(t *testing.T) {
	const hostile = "a\x1b[2J\nb"
	f := newFixture(t, stats.Dataset{Name: hostile})
	values := []float64{3, 9, 5, 7, 1, 8, 4, 6, 2, 10, 0.5}
	f.add(stats.Key{Dataset: hostile, Record: hostile, ChannelIndex: 3}, values)
	f.add(stats.Key{Dataset: hostile, Record: strings.Repeat("長い/", 40) + "end.wav", Channel: "左"}, values)
	r := f.write()
	var b strings.Builder
	if err := WriteSeries(&b, r); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSuffix(b.String(), "\n"), "\n")
	if len(lines) != 5 || plain.Width(lines[3]) != plain.Width(lines[4]) || plain.Width(lines[4]) > terminalWidth {
		t.Fatalf("misaligned:\n%s", &b)
	}
	want := `a\x1b[2J\nb #3 11 1.000 3 ` + fixed(f.series[0].Up.MaxDepthRatio, 2) + " 5"
	if got := strings.Join(strings.Fields(lines[3]), " "); got != want || !strings.Contains(lines[4], "end.wav") {
		t.Errorf("want %q and the end of the long name in:\n%s", want, &b)
	}
	if strings.Contains(terminal(t, r), "\x1b") {
		t.Error("the summary holds an escape character")
	}
}
