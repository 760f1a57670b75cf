package reports

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// sine returns twenty cycles of a synthetic sine.
func sine(period int) []float64 {
	values := make([]float64, 20*period)
	for i := range values {
		values[i] = math.Sin(2 * math.Pi * float64(i) / float64(period))
	}
	return values
}

// addEpoch adds a series as an epoch of a recording.
func (f *fixture) addEpoch(recording string, number int, label string, values []float64) {
	f.run.Settings.Epochs = "1s"
	f.add(stats.Key{Dataset: localDataset, Record: fmt.Sprintf("%s@%03d", recording, number)}, values)
	row := &f.series[len(f.series)-1]
	row.Epoch, row.Label = &number, label
}

// words returns a text with single spaces between its words.
func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func listed(t *testing.T, r *stats.Results) string {
	t.Helper()
	var b strings.Builder
	if err := WriteSeries(&b, r); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestCyclesAndPeaksComeFirst(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: localDataset, Reading: `{"stray_cells":"missing"}`})
	f.run.Settings = stats.Settings{Ties: "noise", Cycles: true, Peaks: true, MinProminence: "1", Mark: "trough", SampleRate: 100}
	for i, period := range []int{20, 40, 60} {
		f.add(stats.Key{Dataset: localDataset, Record: fmt.Sprint("sine", i)}, sine(period))
	}
	f.add(stats.Key{Dataset: localDataset, Record: "slope"}, []float64{1, 2, 3, 4, 5})
	f.series[1].CycleConfidence = 0.499
	r := f.write()

	wantInOrder(t, words(listed(t, r)), "period mark confidence cycles troughs", "sine1 #0 0.4 s trough 0.49", "slope #0 none - 0.00 0 0")
	wantInOrder(t, words(terminal(t, r)),
		"period (s)", "#0 4 4 1 1 0.300 0.400 0.500", "Cycles were found in 3 of the 4 series, but are in doubt in 1.", "troughs in 3 series",
		"prominence", "troughs were found in 3 of the 4 series", "max depth ratio")
	_, page := render(t, r)
	wantInOrder(t, page,
		`id="cycles"`, `id="period-by-channel"`, "Series by series", ">slope<", ">sine1<", "typical", `-marks"`, "no cycles", "It has no period",
		`id="peaks"`, "Signal with its troughs", `-prominences"`, `id="summary"`,
		"stray cells: missing", "<dt>Period</dt><dd>detected", "<dt>Mark</dt><dd>trough", "troughs of a prominence of at least 1")
}

func TestCyclesOfAnEarlierReleaseHaveNoConfidence(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: localDataset})
	f.run.Settings.Cycles = true
	for i := range 2 {
		f.add(stats.Key{Dataset: localDataset, Record: fmt.Sprint(i)}, sine(20))
		f.series[i].CycleMark, f.series[i].CycleConfidence = "", math.NaN()
	}
	_, page := render(t, f.write())
	wantInOrder(t, page, "Cycles were found in both series.", " cycles.</p>")
}

func TestLabelsCountRecordingsAndNotEpochs(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: localDataset})
	rng := rand.New(rand.NewPCG(3, 3))
	var noise stats.Tally
	for recording := range 6 {
		name := fmt.Sprint("me@", recording)
		for epoch := range 3 {
			f.addEpoch(name, epoch, "10", generate.WhiteNoise(rng, 300))
			noise.Add(&f.series[len(f.series)-1])
		}
		for epoch := range 10 * max(0, 2-recording) {
			f.addEpoch(name, 3+epoch, []string{"9", ""}[epoch%2], walks(300)(rng))
		}
	}
	r := f.write()
	want := noise.Summary("")
	wantInOrder(t, words(terminal(t, r)), "48 series from 48 epochs of 6 recordings", "label recordings series",
		" 9 2 15 ", " - ", // Fifteen epochs of two recordings give no interval.
		fmt.Sprintf(" 10 6 18 %.3f %.2f %s ", want.CriticalFraction, want.MaxDepthRatioMean, interval(want)),
		"(no label) 2 15 ", "too few recordings")
	_, page := render(t, r)
	wantInOrder(t, page, "Banana trees of 48 epochs of 6 recordings", "By label", `id="depth-ratio-by-label"`, "<dt>Epochs")
}

func TestTheVerdictOnLabelsKeepsToTheEvidence(t *testing.T) {
	label := func(name string, mean, margin float64) stats.Summary {
		return stats.Summary{Dataset: name, MaxDepthRatioMean: mean, MaxDepthRatioLow: mean - margin, MaxDepthRatioHigh: mean + margin}
	}
	a, rare := label("a", 1, 0.1), label("rare", 3, math.NaN())
	for want, labels := range map[string][]stats.Summary{
		`to 3.00 for "rare". There are too few recordings`: {a, rare},
		`to 2.00 for "b". Their intervals do not overlap`:  {a, rare, label("b", 2, 0.1)},
		`to 1.15 for "b". Their intervals overlap`:         {a, label("b", 1.15, 0.1)},
		"They are the extremes of 3 labels":                {a, label("b", 2, 0.1), label("c", 1.5, 0.1)},
		"The mean depth ratio is 1.00 for every label.":    {a, label("b", 1.001, 0.1)},
	} {
		v := labelVerdict(labels)
		wantInOrder(t, v.Headline+" "+strings.Join(v.Reasons, " "), want)
	}
}

func TestManyLabelsArePooledAndStayText(t *testing.T) {
	const hostile = "<script>|\\x\x1b"
	f := newFixture(t, stats.Dataset{Name: localDataset})
	f.run.Settings.Cycles = true
	for i := range 50 {
		f.addEpoch("a", i, hostile+strings.Repeat("long ", 100)+fmt.Sprint(min(i, 40)), sine(10+i))
	}
	r := f.write()
	text := terminal(t, r)
	wantInOrder(t, words(text), "long 40 1 10 ", "22 other labels 1 22 ")
	_, page := render(t, r)
	tables := Tables(r)
	for output, c := range map[string]struct{ text, escaped string }{
		"terminal": {text, `<script`},
		"page":     {page, `&lt;script&gt;|\x\x1b`},
		"Markdown": {string(tables[markdownFile]), `| &#60;script&#62;&#124;&#92;x&#92;x1b`},
		"LaTeX":    {string(tables[latexFile]), `\textless{}script\textgreater{}\textbar{}\textbackslash{}x`},
	} {
		if !strings.Contains(c.text, c.escaped) || strings.Contains(c.text, "\x1b") {
			t.Errorf("a label is not plain text in the %s", output)
		}
	}
	if strings.Count(page, "<script") != 1 {
		t.Error("a label acts in the page")
	}
}

func TestAShortenedRecordKeepsItsEpoch(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: localDataset})
	f.addEpoch(strings.Repeat("folder/", 20)+"subject109.dat", 12, "walking", sine(8))
	text := listed(t, f.write())
	wantInOrder(t, words(text), "record channel label", "…", "109.dat@012 #0 walking")
	for line := range strings.Lines(text) {
		if plain.Width(line) > terminalWidth {
			t.Errorf("too wide: %s", line)
		}
	}
}
