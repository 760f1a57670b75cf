package experiment

import (
	"bytes"
	"context"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

func recordingOf(dataset string, channels ...[]float64) Recording {
	return Recording{Dataset: dataset, Record: "r", Series: func(context.Context) iter.Seq[*recording.Series] {
		return func(yield func(*recording.Series) bool) {
			for i, values := range channels {
				if !yield(&recording.Series{Channel: recording.Channel{Index: i}, Samples: recording.Samples{Float64: values}}) {
					return
				}
			}
		}
	}}
}

func small(seed uint64) Options {
	noise := generate.WhiteNoise(rand.New(rand.NewPCG(1, 1)), 500)
	return Options{Quick: true, Seed: seed, Version: "test", lengthLimit: 100, Recordings: []Recording{recordingOf("mine", noise)}}
}

func named(t *testing.T, names ...string) (found []Experiment) {
	t.Helper()
	for _, name := range names {
		selected, err := Select(name)
		if err != nil {
			t.Fatal(err)
		}
		found = append(found, selected...)
	}
	return found
}

func measured(t *testing.T, e Experiment, opt Options) rows {
	t.Helper()
	r, err := e.measure(t.Context(), opt)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func pageOf(t *testing.T, dir string) string {
	t.Helper()
	page := ReadPage(dir)
	if err := errors.Join(append(page.Unread, page.Save(dir))...); err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(filepath.Join(dir, PageName))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSeedDecidesAllButTimes(t *testing.T) {
	same := func(a, b rows) bool {
		return cmp.Equal(a[:min(len(a), 200)], b[:min(len(b), 200)], cmpopts.EquateNaNs(), cmpopts.IgnoreFields(Timing{}, "Seconds", "RebuildSeconds"))
	}
	for _, e := range All() {
		first := measured(t, e, small(1))
		if !same(first, measured(t, e, small(1))) {
			t.Errorf("%s: two runs of one seed differ", e.Name)
		}
		if same(first, measured(t, e, small(2))) {
			t.Errorf("%s: the seed changes nothing", e.Name)
		}
	}
}

func TestFullSettingHasThePapersSizes(t *testing.T) {
	for name, longest := range map[string]int64{"structure": 2e6, "local": 1e6, "topological": 1e6, "worst-case": 1e6} {
		count := map[int64]int{}
		for _, task := range named(t, name)[0].plan(Options{}) {
			count[task.cost]++
		}
		if count[100] == 0 || count[100]%100 != 0 || count[longest] != count[100] {
			t.Errorf("%s plans these numbers of series, by length: %v", name, count)
		}
	}
}

func TestPageHasEveryExperimentAndKeepsNamesAsText(t *testing.T) {
	dir, opt := t.TempDir(), small(1)
	opt.Recordings[0].Dataset, opt.Recordings[0].Synthetic = "<script>\x1b[2J", true
	if err := Run(t.Context(), All(), opt, dir); err != nil {
		t.Fatal(err)
	}
	page := pageOf(t, dir)
	for _, e := range All() {
		if !strings.Contains(page, `<section id="`+e.Name+`">`) || !strings.Contains(page, `<figure id="`+e.Name+`-4"`) {
			t.Errorf("the page lacks %s or its figures", e.Name)
		}
	}
	if err := CheckFolder(dir, All()); err != nil {
		t.Errorf("a run's own files are in the way: %v", err)
	}
	var text bytes.Buffer
	if err := ReadPage(dir).Print(&text, All()); err != nil {
		t.Fatal(err)
	}
	body, _, _ := strings.Cut(page, "</main>")
	for _, output := range []string{body, text.String()} {
		if bad := regexp.MustCompile(`.{0,80}(NaN|Inf|\x1b).{0,80}`).FindString(output); bad != "" {
			t.Errorf("the output has %q", bad)
		}
		if !strings.Contains(output, "is synthetic") {
			t.Error("the output does not say that the dataset is synthetic")
		}
	}
	if strings.Count(page, "<script") != 1 {
		t.Error("a dataset's name became a script")
	}
}

func TestInterruptedRunKeepsWhatItFinishedAndResumes(t *testing.T) {
	dir, opt := t.TempDir(), small(1)
	both := named(t, "structure", "construction")
	ctx, cancel := context.WithCancel(t.Context())
	opt.Progress = func(experiment string, done, _ int64) {
		if experiment == "construction" && done > 0 {
			cancel()
		}
	}
	if err := Run(ctx, both, opt, dir); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	if page := pageOf(t, dir); !strings.Contains(page, `id="structure"`) || strings.Contains(page, `id="construction"`) {
		t.Error("the page should have the finished experiment alone")
	}

	for _, want := range [][]string{{"construction"}, {"structure", "construction"}} {
		var started []string
		opt.Progress = func(experiment string, _, _ int64) { started = append(started, experiment) }
		if err := Run(t.Context(), both, opt, dir); err != nil {
			t.Fatal(err)
		}
		if started = slices.Compact(started); !slices.Equal(started, want) {
			t.Errorf("ran %v, want %v", started, want)
		}
	}
}

func TestOthersFilesAreInTheWay(t *testing.T) {
	for _, name := range []string{"structure.parquet", PageName} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("mine"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := CheckFolder(filepath.Dir(path), All()); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: got %v, want an error that names it", name, err)
		}
	}
}

func TestAwkwardRecordings(t *testing.T) {
	const huge = math.MaxFloat64
	e, opt := named(t, "real-updates")[0], small(1)
	opt.Recordings = []Recording{recordingOf("d", nil, []float64{1, 1, 1, 1, 1}, []float64{1, null, 1, 2, math.Inf(1), 3})}
	if _, err := e.measure(t.Context(), opt); !errors.Is(err, ErrNoSeries) {
		t.Errorf("got %v, want ErrNoSeries", err)
	}

	opt.Recordings = []Recording{recordingOf("d", []float64{0, 1, 1, null, 0, 1}, []float64{huge, -huge, huge, 0}, []float64{0, 5e-324, 0, 1e-323})}
	cuts := measured(t, e, opt).fromGenerator(recorded).withOperation(opCut)
	if len(cuts) != 3*2 || len(cuts.with(length, 4)) != len(cuts) || cuts[0].Sigma != 1 {
		t.Errorf("got %d cuts, the first of %+v", len(cuts), cuts[0].Input)
	}
}

func TestReadsVersion1(t *testing.T) {
	s, r, err := named(t, "real-updates")[0].load(filepath.Join("testdata", "v1"))
	if err != nil {
		t.Fatal(err)
	}
	first := r[0]
	if !s.Quick || s.Seed != 1 || len(r) != 20 || first.Dataset != "local" || first.Items != 11 ||
		first.MaxDepth != 3 || first.Operation != opSet || !(first.Seconds > 0) {
		t.Errorf("got %+v and %d rows, the first %+v", s, len(r), *first)
	}
}

func TestLaterVersionIsLeftOffThePage(t *testing.T) {
	var file bytes.Buffer
	dir := t.TempDir()
	err := errors.Join(
		stats.WriteRows(&file, []Row{{}}, map[string]string{schemaKey: "2"}),
		os.WriteFile(filepath.Join(dir, "local.parquet"), file.Bytes(), 0o666))
	if err != nil {
		t.Fatal(err)
	}
	if page := ReadPage(dir); len(page.sections) != 0 || len(page.Unread) != 1 || !strings.Contains(page.Unread[0].Error(), `version "2"`) {
		t.Errorf("got %+v", page)
	}
}
