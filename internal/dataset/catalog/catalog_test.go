package catalog

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/banana-tda/banana/readers/recording"
)

func builtIn(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(builtInPath)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

var builtInPath, _ = filepath.Abs("../../../datasets.yaml")

func load(t *testing.T, path string) *Catalog {
	t.Helper()
	c, err := Load(builtIn(t), path)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestDeclaredSizesAgreeWithManifests(t *testing.T) {
	for _, name := range []string{"easycom", "pamap2"} {
		d, _ := load(t, "").Lookup(name)
		var listed Size
		for _, f := range d.Source.Manifest {
			if d.Match(f.Path) {
				listed.Records++
				listed.Bytes += f.Bytes
			}
		}
		if listed != d.Size || listed.Records == 0 {
			t.Errorf("%s lists %v and declares %v", name, listed, d.Size)
		}
	}
}

func TestMatchAtAnyLevel(t *testing.T) {
	c := load(t, "testdata/v1.yaml")
	for _, test := range []struct {
		dataset, path string
		want          bool
	}{
		{"physionet", "files/challenge-2021/1.0.3/training/ptb/g1/S0001.hea", true},
		{"physionet", "S0001.HEA", true},
		{"physionet", "training/ptb/g1/S0001.mat", false},
		{"easycom", "Main/Close_Microphone_Audio/Session_1/00-00-000.WAV", true},
		{"easycom", "Main/Video_Compressed/Session_1/00-00-000.mp4", false},
		{"pamap2", "PAMAP2_Dataset/Optional/subject101.dat", true},
		{"pamap2", "Subject109.DAT", true},
		{"pamap2", "PAMAP2_Dataset/subjectInformation.pdf", false},
		{"sleep-lab", "nights/a/1.edf", true},
		{"sleep-lab", "nights/a/test_1.edf", false},
	} {
		if d, _ := c.Lookup(test.dataset); d.Match(test.path) != test.want {
			t.Errorf("%s matches %s: want %v", test.dataset, test.path, test.want)
		}
	}
}

func TestMatchWithoutPatterns(t *testing.T) {
	names := []string{"100.atr", "LICENSE.txt", "a/b.EDF", "notes.pdf", "subjects.csv.gz"}
	for format, want := range map[string][]string{"edf": {"a/b.EDF"}, "": {"a/b.EDF", "subjects.csv.gz"}} {
		got := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !Dataset{Format: format}.Match(name) })
		if !slices.Equal(got, want) {
			t.Errorf("format %q matches %q", format, got)
		}
	}
}

func TestSelect(t *testing.T) {
	c := load(t, "")
	selected, err := c.Select([]string{"PAMAP2", " all", "demo", "demo"})
	var names []string
	for _, d := range selected {
		names = append(names, d.Name)
	}
	if got := strings.Join(names, " "); err != nil || got != "pamap2 physionet easycom demo" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := c.Select([]string{"physio"}); err == nil || !strings.Contains(err.Error(), "physionet, easycom") {
		t.Errorf("an unknown name gives %v", err)
	}
}

func TestVersion1ChangesOnlyWhatItNames(t *testing.T) {
	want := load(t, "").Datasets()
	want[0].Source.URL, want[0].Source.Mirrors = "https://mirror.example/challenge/", nil
	want[1].Source.Checksums, want[1].Source.Manifest, want[1].Published = "SUMS.txt", nil, nil
	want[2].Channels, want[2].Published.Series = "heart_rate,3", 40
	want = append(want, Dataset{
		Name: "sleep-lab", Title: "Nights in the laboratory", Licence: "CC0", Citation: "Unpublished",
		InAll: true, Synthetic: true, Format: "edf", Channels: "first", MinSamples: 10000,
		Files: Patterns{"nights/**/*.edf"}, Exclude: Patterns{"**/test_*"}, Size: Size{1, 2000},
		Source: Source{
			URL: "https://lab.example/nights.zip", Archive: "zip", ArchiveBytes: 1024,
			Manifest:  []File{{"nights/1.edf", 2000, strings.Repeat("ab", 32)}},
			Shortlist: Shortlist{20000, Patterns{"nights/long/**"}, nil},
		},
	})
	got := load(t, "testdata/v1.yaml").Datasets()
	if len(got) != len(want) {
		t.Fatalf("%d datasets, want %d", len(got), len(want))
	}
	for i := range want {
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Errorf("got %.400v\nwant %.400v", got[i], want[i])
		}
	}
}

func TestBadConfigurationNamesFileAndLine(t *testing.T) {
	const mine = "datasets:\n  mine:\n    "
	for config, want := range map[string]string{
		"":                                                      "the file is empty",
		"- a":                                                   "line 1: want lines",
		"datasets: [":                                           "line 1",
		"new: 1\nversion: 2":                                    `line 2: version "2"`,
		"version: 1\n---\nversion: 1":                           "line 2: a second",
		"version: 1\ndataset: {}":                               `line 2: unknown key "dataset"`,
		"datasets:\n  a: {}\n  a: {}":                           `line 3: datasets: "a" repeats line 2`,
		"datasets:\n  ../up: {}":                                `line 2: datasets: "../up" cannot name`,
		"datasets:\n  a,b: {}":                                  "cannot name",
		"datasets:\n  a.: {}":                                   "cannot name",
		"datasets:\n  NUL.x: {}":                                "reserved",
		"datasets:\n  All: {}":                                  "reserved",
		"datasets:\n  local: {}":                                "reserved",
		"datasets:\n  Demo: {}":                                 "letter case",
		"datasets: &a {mine: *a}":                               `unknown key "mine"`,
		mine + "min_sample: 3":                                  `line 3: datasets: mine: unknown key "min_sample"`,
		mine + "min_samples: -1":                                "line 3: datasets: mine: min_samples: want a whole number",
		mine + "min_samples: 1.5":                               "want a whole number",
		mine + "min_samples:":                                   "want a whole number",
		mine + "format: mp3":                                    "line 3: datasets: mine: format: want one of wfdb, wav",
		mine + "in_all: perhaps":                                "true or false",
		mine + `title: "\e[2J"`:                                 "control characters",
		mine + "files:\n    - a\n    - '[a'":                    "line 5",
		mine + "files: *.wav":                                   "in quotes",
		mine + "<<: [{title: a}, {tittle: b}]":                  `line 3: datasets: mine: unknown key "tittle"`,
		"datasets: {mine: &a {<<: [*a, 1]}}":                    "want lines",
		mine + "files: ../*.wav":                                "want a pattern",
		mine + "channels: []":                                   "want all, first",
		mine + "channels: a,,b":                                 "want all, first",
		mine + "series_in: cells":                               "want one of columns, rows",
		mine + "lines: 0:5":                                     "want lines from 1",
		mine + "header: 2":                                      "want yes or no",
		mine + "label: [a, b]":                                  "want the name or index",
		mine + "size: {bytes: much}":                            "want a size",
		mine + "published: {mean_in_trail: .nan}":               "want a number",
		mine + "source: {url: 'ftp://a.example'}":               "http://",
		mine + "source: {url: 'http://a.example'}":              "checksums or manifest",
		mine + "source: {checksums: ../SUMS}":                   "below the url",
		mine + "source: {mirrors: [a.example]}":                 "mirrors: want an address",
		mine + "source: {shortlist: {records: my-config.yaml}}": "line 1: want the columns record",
		mine + "source: {checksums: SUMS}":                      "url or generator",
		mine + "source: {manifest: absent.tsv}":                 "absent.tsv",
		mine + "source: {manifest: my-config.yaml}":             "line 1: want the columns",
	} {
		path := filepath.Join(t.TempDir(), "my-config.yaml")
		if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(builtIn(t), path); err == nil || !strings.HasPrefix(err.Error(), path) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", config, err, want)
		}
	}
}

func TestMergeKeysAndBareNames(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.yaml")
	config := "datasets:\n  a: &a {title: A, format: wav}\n  b: &b {format: edf, licence: B}\n  c: {title: C, <<: [*a, *b]}\n  d:\n"
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := load(t, path).Select([]string{"c", "d"})
	want := []Dataset{{Name: "c", Title: "C", Format: "wav", Licence: "B", Channels: "all"}, {Name: "d", Channels: "all"}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// define returns a dataset as a configuration has it.
func define(t *testing.T, name, config string) Dataset {
	t.Helper()
	path := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(path, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	d, _ := load(t, path).Lookup(name)
	return d
}

func TestReadingKeys(t *testing.T) {
	d := define(t, "mine", `datasets:
  mine:
    group_by: [site, 0]
    series_in: rows
    label: 3
    time: none
    missing: [-99.90, MM, wind=9999]
    lines: 5:30
    header_line: 4
    salvage: true
    separator: tab
    decimal: comma
    header: false
    encoding: utf-16le
`)
	reading := recording.Reading{
		GroupBy: "site,0", SeriesIn: "rows", Label: "3", Time: "none",
		Missing: "-99.90,MM,wind=9999", Lines: "5:30", HeaderLine: 4, Salvage: true,
	}
	text := recording.TextOptions{Separator: "tab", Decimal: "comma", Header: "no", Encoding: "utf-16le"}
	if d.Reading != reading || d.Text != text {
		t.Errorf("got %+v and %+v", d.Reading, d.Text)
	}
}

func TestConfigurationInOtherEncodings(t *testing.T) {
	const title = "Schlaf – Müller’s €"
	encodings := []encoding.Encoding{charmap.Windows1252, unicode.UTF8BOM}
	for _, e := range slices.Concat(encodings, unicode.All, utf32.All) {
		config, err := e.NewEncoder().String("datasets:\r\n  mine:\r\n    title: " + title + "\r\n")
		if got := define(t, "mine", config).Title; err != nil || got != title {
			t.Errorf("%v gives %q, %v", e, got, err)
		}
	}
}

func TestConfiguredAddressesReplaceOthers(t *testing.T) {
	const bucket = "https://physionet-open.s3.amazonaws.com/challenge-2021/1.0.3/"
	for source, want := range map[string]string{
		"{}":                 bucket + " https://physionet.org/files/challenge-2021/1.0.3/",
		"{url: 'http://a/'}": "http://a/",
		"{mirrors: []}":      bucket,
		"{mirrors: ['http://b/', 'http://c/'], url: 'http://a/'}": "http://a/ http://b/ http://c/",
	} {
		s := define(t, "physionet", "datasets: {physionet: {source: "+source+"}}").Source
		if got := strings.Join(append([]string{s.URL}, s.Mirrors...), " "); got != want {
			t.Errorf("%s gives %s", source, got)
		}
	}
}

func TestShortlistOfPhysioNet(t *testing.T) {
	d, _ := load(t, "").Lookup("physionet")
	var bytes int64
	for _, r := range d.Source.Shortlist.Records {
		bytes += r.Samples * 12 * 2 // twelve leads of two bytes a sample
		if r.Samples < d.MinSamples {
			t.Errorf("%v is too short", r)
		}
	}
	if n := len(d.Source.Shortlist.Records); int64(n) != d.Size.Records || bytes < 2.95e9 || bytes > 3.05e9 {
		t.Errorf("%d records of %d bytes", n, bytes)
	}
	wider := define(t, "physionet", "datasets: {physionet: {source: {shortlist: {min_samples: 5000}}}}")
	if s := wider.Source.Shortlist; s.Records != nil || len(s.Files) != 4 {
		t.Errorf("another threshold keeps %d records and %d patterns", len(s.Records), len(s.Files))
	}
	for _, rows := range []string{"a", "a\t0", "g1/a\t5", "a\t5\na\t5"} {
		if _, err := parseLengths("record\tsamples\n" + rows); err == nil {
			t.Errorf("%q is accepted", rows)
		}
	}
}

func TestParseChecksums(t *testing.T) {
	hash := strings.Repeat("0f", 32)
	got, err := ParseChecksums(hash + " a b.hea\r\n\n" + strings.ToUpper(hash) + "  ./c\n" + hash + " *d\n" + hash + " c\n")
	if want := []File{{"a b.hea", 0, hash}, {"c", 0, hash}, {"d", 0, hash}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"", "<html> Sign in", hash, hash[2:] + " a", hash + " a.h\x9aa", hash + " a\n" + strings.Repeat("1", 64) + " a"} {
		if _, err := ParseChecksums(bad); err == nil {
			t.Errorf("%q is accepted", bad)
		}
	}
}

func TestSafePath(t *testing.T) {
	for _, name := range []string{"", ".", "..", "../a", "a/../../b", "/a", `..\a`, "a//b", "a/", ".download/lock", "a\x1b"} {
		if SafePath(name) {
			t.Errorf("%q is accepted", name)
		}
	}
	if !SafePath("a/b c+d..e.wav") {
		t.Error("an ordinary path is refused")
	}
}
