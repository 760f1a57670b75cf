package reports

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// render returns the files of a result's page. It checks that every file is well formed,
// and that [Owns] knows it.
func render(t *testing.T, r *stats.Results) (files map[string][]byte, page string) {
	t.Helper()
	files, err := Page(r)
	if err != nil {
		t.Fatal(err)
	}
	for name, data := range files {
		if !Owns(name) {
			t.Errorf("%s is written but not owned", name)
		}
		if strings.HasSuffix(name, ".pdf") {
			continue
		}
		for _, bad := range []string{"NaN", "Inf", "%!"} {
			if bytes.Contains(bytes.ReplaceAll(data, []byte("isNaN"), nil), []byte(bad)) {
				t.Errorf("%s holds %s", name, bad)
			}
		}
		for d := xml.NewDecoder(bytes.NewReader(data)); strings.HasSuffix(name, ".svg"); {
			if _, err := d.Token(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
	return files, string(files[pageFile])
}

func wantInOrder(t *testing.T, page string, parts ...string) {
	t.Helper()
	rest := html.UnescapeString(page)
	for _, part := range parts {
		_, after, found := strings.Cut(rest, part)
		if !found {
			t.Errorf("no %q in its place", part)
			continue
		}
		rest = after
	}
}

func TestPageTellsTheRunInOrder(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "ecg", Title: "Hearts", Licence: "CC0", Channels: "all", MinSamples: 2000, Published: published()})
	f.addMany("ecg", 24, walks(3000))
	f.run.Settings.Separator = "tab"
	f.skipped = []stats.Skipped{
		{Dataset: "ecg", Record: "brief", ChannelIndex: new(2), Channel: new(""), Reason: "too_short", Detail: "12 samples"},
		{Dataset: "ecg", Record: "torn", Failed: true, Reason: "truncated", Detail: "ends early"},
	}
	r := f.write()
	files, page := render(t, r)
	wantInOrder(t, page,
		"This part of ecg cannot be told from a random walk", "published", "32,443", ">walks<", "24 of 32,443 series",
		"What was run", "Hearts", "at least 2,000 samples", "CC0", "seed 7", "tab", "analyze 1.2.3",
		"What was skipped", "torn", "ends early", "brief", "#2", "12 samples",
		`id="depth-by-length"`, `id="critical-fraction-by-dataset"`, `id="longest-trails-by-channel"`,
		"Unusual series", "deepest", `id="series-1-signal"`, `id="series-1-tree"`, `id="series-1-diagram"`)
	for _, id := range regexp.MustCompile(`<figure id="(.*?)"`).FindAllStringSubmatch(page, -1) {
		if name := figuresDir + id[1]; files[name+".pdf"] == nil || files[name+".svg"] == nil {
			t.Errorf("%s is not saved as files", name)
		}
	}
	if again, _ := render(t, new(*r)); !maps.EqualFunc(files, again, bytes.Equal) {
		t.Error("the same result gave other files")
	}
}

func TestUnusualSeriesAreTheFurthestEitherWay(t *testing.T) {
	unusual := ranking{limit: maxUnusual}
	for _, i := range rand.New(rand.NewPCG(5, 5)).Perm(1000) {
		z := float64(i * (1 - 2*(i%2)))
		if i < 500 {
			z = math.NaN()
		}
		var row seriesRow
		row.Up.MaxDepthZ = z
		unusual.add(&row, math.Abs(z))
	}
	if len(unusual.rows) != maxUnusual {
		t.Fatalf("%d rows", len(unusual.rows))
	}
	for i, row := range unusual.rows {
		if math.Abs(row.Up.MaxDepthZ) != float64(999-i) {
			t.Fatalf("row %d has z = %v", i, row.Up.MaxDepthZ)
		}
	}
}

func TestAwkwardSeriesAreDrawn(t *testing.T) {
	const top = math.MaxFloat64
	for name, values := range map[string][]float64{
		"two items": {1, 0},
		"no pairs":  {1, 2, 3, 4, 5, 6},
		"tied":      {0, 1, 0, 1, 0, 1, 0, 1, 0},
		"huge":      {top, -top, top / 2, -top / 2, top, 0},
		"tiny":      {0, 5e-324, 0, 1e-323, 5e-324},
		"offset":    {1e15, 1e15 + 3, 1e15 + 1, 1e15 + 2, 1e15},
		"negative":  {-top, math.Nextafter(-top, 0), -top},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, stats.Dataset{Name: "local"})
			f.add(stats.Key{Dataset: "local", Record: "x.csv"}, values)
			_, page := render(t, f.write())
			wantInOrder(t, page, "<h1>Banana trees of x.csv</h1>", "The whole series", "special root", "essential")
		})
	}
}

func TestPageOfNoSeries(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "local"})
	f.skipped = []stats.Skipped{{Dataset: "local", Record: "bad.wav", Failed: true, Reason: "empty"}}
	files, page := render(t, f.write())
	wantInOrder(t, page, "No series of this data has a result", "bad.wav")
	if len(files) != 1 {
		t.Errorf("files: %v", slices.Collect(maps.Keys(files)))
	}
}

func TestWarningsAreListedOnceEachAndApartFromNotes(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "local"})
	f.addMany("local", 14, walks(50))
	f.series[0].Notes = "routine"
	f.series[1].Notes, f.series[1].Warnings = "routine\na doubt", "a doubt"
	f.series[13].Notes, f.series[13].StartIndex = "a doubt\nanother", nil // as an earlier release wrote it
	_, page := render(t, f.write())
	wantInOrder(t, page, "<h2>Warnings", "2 series", "a doubt", ">2<", "r00000", "another", ">1<", "r00001", "<h2>Notes", "2 series", ">routine<", ">2<")
	if strings.Count(page, ">routine<") != 1 || strings.Count(page, ">a doubt<") != 1 {
		t.Error("a remark is listed twice")
	}
}

func TestExhibitsMustBeOfTheTables(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "local"})
	f.addMany("local", 1, walks(500))
	f.series[0].Record = "another"
	r := f.write()
	if _, page := render(t, r); strings.Contains(page, "Close up") {
		t.Error("an exhibit with no row is shown")
	}
	if err := os.Remove(filepath.Join(r.Dir, exhibit.FileName)); err != nil {
		t.Fatal(err)
	}
	_, page := render(t, new(*r))
	wantInOrder(t, page, "Unusual series", "another")
}

func TestNamesStayTextInThePage(t *testing.T) {
	const name = "<script>x</script>\"'&\x1b"
	f := newFixture(t, stats.Dataset{Name: name, Title: name, Licence: name, Citation: name, Channels: name, Published: &stats.Published{Source: name}})
	f.unit, f.run.Version = name, name
	for i := range 2 {
		f.add(stats.Key{Dataset: name, Record: name, ChannelIndex: i, Channel: name + fmt.Sprint(i)}, []float64{1, 3, 2, 4, 0})
	}
	f.series[0].Notes, f.run.Settings.Window = name, name
	f.skipped = []stats.Skipped{{Dataset: name, Record: name, ChannelIndex: new(2), Channel: new(name), Reason: name, Detail: name}}
	files, page := render(t, f.write())
	wantInOrder(t, page, `<h1>Banana trees of <script>x</script>"'&\x1b</h1>`)
	if strings.Count(page, "<script") != 1 || strings.Contains(page, "\x1b") {
		t.Error("a name acts in the page")
	}
	for file, data := range files {
		if strings.HasSuffix(file, ".svg") && bytes.Contains(data, []byte("<script")) {
			t.Errorf("a name acts in %s", file)
		}
	}
}

// large returns a result of many series, which it makes by repeating a few rows.
func large(t testing.TB, datasets, series, channels int) *stats.Results {
	f := newFixture(t)
	for d := range datasets {
		name := fmt.Sprintf("set%02d", d)
		f.run.Datasets = append(f.run.Datasets, stats.Dataset{Name: name, Synthetic: true})
		from := len(f.series)
		f.addMany(name, 24, func(rng *rand.Rand) []float64 { return generate.WhiteNoise(rng, 100<<rng.IntN(6)) })
		for i := 24; i < series/datasets; i++ {
			row := f.series[from+i%24]
			row.Record, row.Channel = fmt.Sprintf("s%07d", i), fmt.Sprint("c", i%channels)
			row.Items, row.Up.MaxDepth = 100+i*37, 1+i%29
			f.series = append(f.series, row)
			f.skipped = append(f.skipped, stats.Skipped{Dataset: name, Record: row.Record + "x", Reason: "too_short"})
		}
	}
	return f.write()
}

func TestLargeResultGivesASmallPage(t *testing.T) {
	series, channels := 6000, 500
	if testing.Short() {
		series, channels = 600, 20
	}
	_, page := render(t, large(t, 10, series, channels))
	wantInOrder(t, page, "Banana trees of 10 datasets", "The first 300 of "+plain.Count(series-240), "other datasets",
		plain.Count(10*channels-59)+" other channels", "The 100 of "+plain.Count(series)+" series")
	if len(page) > 3e6 {
		t.Errorf("%d bytes", len(page))
	}
}

func TestFigureThatPanicsIsAnError(t *testing.T) {
	g := newGallery()
	g.add(func() figure.Figure { panic("no room") })
	if _, err := g.files(); err == nil || !strings.Contains(err.Error(), "no room") {
		t.Errorf("got %v", err)
	}
}

func TestOwnsSparesOtherFiles(t *testing.T) {
	for _, name := range []string{"series.parquet", exhibit.FileName, "notes.md", "figures/mine.svg", "figures/depth-by-length.png", "old/report.html"} {
		if Owns(name) {
			t.Errorf("owns %s", name)
		}
	}
}

func BenchmarkPage(b *testing.B) {
	for _, series := range []int{24, 32_000} {
		r := large(b, 1, series, 12)
		b.Run(fmt.Sprint(series), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Page(new(*r)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
