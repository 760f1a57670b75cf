// Package dataset turns a choice of paths or datasets into a list of records, and
// downloads the records that are not yet on the disk.
package dataset

import (
	"cmp"
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
)

// Local is the name of the dataset for paths that are given without a dataset.
const Local = "local"

// A Request chooses records. The root package's Options explains its fields.
type Request struct {
	BuiltIn string // the text of datasets.yaml

	Paths, Datasets []string
	Stdin           io.Reader

	Config, DataDir string
	Offline, Yes    bool
	Ask             func(offer string) error

	// Annotator, if it is not empty, is the extension of the WFDB annotation files that
	// a download brings with its records, such as "atr".
	Annotator string

	// These fields, where they are set, override the settings of the datasets.
	Channels   string
	MinSamples *int64
	Limit      int
	Reading    recording.Reading
	Text       recording.TextOptions

	Listener plain.Listener
}

// Check returns an error if the request is invalid. It reads no files.
func (r *Request) Check() error {
	switch {
	case len(r.Datasets) == 0 && len(r.Paths) == 0:
		return plain.WithAdvice(errors.New("nothing to analyze: give files or folders, or a dataset"), "to see it work, try --dataset demo")
	case len(r.Datasets) > 0 && len(r.Paths) > 1:
		return plain.WithAdvice(errors.New("a dataset can be read from one folder at most"), "separate datasets by commas")
	case slices.Contains(r.Paths, ""):
		return errors.New("a path is empty")
	case r.MinSamples != nil && *r.MinSamples < 0:
		return plain.Errorf("{min-samples} cannot be negative")
	case r.Limit < 0:
		return plain.Errorf("{limit} cannot be negative")
	}
	return cmp.Or(readers.CheckText(r.Text), readers.CheckReading(r.Reading), events.CheckAnnotator(r.Annotator))
}

// Catalog returns the built-in datasets and the datasets of the configuration file.
func (r *Request) Catalog() (*catalog.Catalog, error) { return catalog.Load(r.BuiltIn, r.Config) }

// Select returns the datasets to analyze, with the request's settings applied to
// them.
func (r *Request) Select() ([]catalog.Dataset, error) {
	known, err := r.Catalog()
	if err != nil {
		return nil, err
	}
	datasets := []catalog.Dataset{{Name: Local}}
	if len(r.Datasets) > 0 {
		if datasets, err = known.Select(r.Datasets); err != nil {
			return nil, err
		}
	}
	if len(datasets) > 1 && len(r.Paths) > 0 {
		return nil, plain.WithAdvice(errors.New("a folder can hold one dataset only"),
			"run each with its own folder, and join them with `analyze merge`")
	}
	for i := range datasets {
		d := &datasets[i]
		d.Channels = cmp.Or(r.Channels, d.Channels, "all")
		d.Reading = overlay(d.Reading, r.Reading)
		if r.MinSamples != nil {
			d.MinSamples = *r.MinSamples
		}
	}
	return datasets, nil
}

// overlay returns a copy of the struct under, in which each field that is not zero in
// over has been replaced.
func overlay[T any](under, over T) T {
	from, to := reflect.ValueOf(over), reflect.ValueOf(&under).Elem()
	for i := range from.NumField() {
		if !from.Field(i).IsZero() {
			to.Field(i).Set(from.Field(i))
		}
	}
	return under
}

// DefaultOut returns the result folder of a run that does not name one.
func (r *Request) DefaultOut() string { return filepath.Join("results", r.resultName()) }

// resultName returns a name for the result: the datasets' names, or the first path's.
func (r *Request) resultName() string {
	datasets := slices.Compact(slices.Clone(r.Datasets))
	if name := strings.Join(datasets, "+"); name != "" {
		return name
	}
	if r.Paths[0] == "-" {
		return "stdin"
	}
	path, err := filepath.Abs(r.Paths[0]) // This gives "." a name.
	name := filepath.Base(path)
	if err != nil || name == string(filepath.Separator) {
		return Local
	}
	return name
}
