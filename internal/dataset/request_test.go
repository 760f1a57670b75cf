package dataset

import (
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana/readers/recording"
)

func TestCheck(t *testing.T) {
	one := []string{"a"}
	for want, r := range map[string]Request{
		"nothing to analyze":            {},
		"one folder at most":            {Datasets: one, Paths: []string{"a", "b"}},
		"a path is empty":               {Paths: []string{"a", ""}},
		"MinSamples cannot be negative": {Paths: one, MinSamples: new(int64(-1))},
		"Limit cannot be negative":      {Paths: one, Limit: -1},
		"dash":                          {Paths: one, Text: recording.TextOptions{Separator: "dash"}},
		"diagonals":                     {Paths: one, Reading: recording.Reading{SeriesIn: "diagonals"}},
	} {
		wantError(t, r.Check(), want)
	}
	valid := Request{Datasets: one, Paths: one, MinSamples: new(int64(0))}
	if err := valid.Check(); err != nil {
		t.Error(err)
	}
}

func TestRequestOverridesOnlyWhatItSets(t *testing.T) {
	r := &Request{BuiltIn: definitions, Datasets: []string{"own"}, Paths: []string{t.TempDir()}}
	writeFiles(t, r.Paths[0], "a.csv")
	stored := onlySource(t, r).Dataset
	if stored.Channels != "first" || stored.MinSamples != 3 || stored.Title != "Own logs" {
		t.Errorf("without overrides, the dataset is %+v", stored)
	}

	r.Channels = "2"
	r.MinSamples = new(int64(0))
	r.Limit = 7
	r.Reading.Label = "kind"
	r.Text.Separator = "bar"
	s := onlySource(t, r)
	if s.Dataset.Channels != "2" || s.Dataset.MinSamples != 0 || s.Dataset.Limit != 7 {
		t.Errorf("with overrides, the dataset is %+v", s.Dataset)
	}
	if want := (recording.Reading{Time: "none", Label: "kind"}); s.Reading != want {
		t.Errorf("got %+v, want %+v", s.Reading, want)
	}
	if want := (recording.TextOptions{Separator: "bar", Decimal: "comma"}); s.Text != want {
		t.Errorf("got %+v, want %+v", s.Text, want)
	}
	if stored.Reading == "" || s.Dataset.Reading == stored.Reading {
		t.Errorf("results would store the reading options %q and %q", stored.Reading, s.Dataset.Reading)
	}
}

func TestInvalidSelections(t *testing.T) {
	for want, r := range map[string]Request{
		`unknown dataset "other"`:   {Datasets: []string{"other"}},
		"one dataset only":          {Datasets: []string{"own", "made"}, Paths: []string{"folder"}},
		"reading the configuration": {Paths: []string{"folder"}, Config: filepath.Join(t.TempDir(), "absent.yaml")},
	} {
		r.BuiltIn = definitions
		wantError(t, sourcesError(t, &r), want)
	}
}

func TestDefaultOut(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	for want, r := range map[string]Request{
		"a+b":               {Datasets: []string{"a", "a", "b"}},
		"own":               {Datasets: []string{"own"}, Paths: []string{"folder"}},
		"stdin":             {Paths: []string{"-"}},
		"x.csv":             {Paths: []string{"folder/x.csv", "y.csv"}},
		filepath.Base(here): {Paths: []string{"."}},
		Local:               {Paths: []string{"/"}},
	} {
		if got := r.DefaultOut(); got != filepath.Join("results", want) {
			t.Errorf("%v and %v give %s, want results/%s", r.Datasets, r.Paths, got, want)
		}
	}
}
