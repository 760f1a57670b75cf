// Package catalog describes the datasets: which files belong to each, which series
// are selected, and where the files come from.
//
// [Load] reads the built-in datasets.yaml, and then applies the user's file to it,
// key by key. One decoder reads both files. It refuses a key or a value that it does
// not know, and names the line.
package catalog

import (
	"embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// all is the name that stands for every dataset with InAll set.
const all = "all"

//go:embed manifests
var manifests embed.FS

// A Catalog holds datasets in the order of their definition.
type Catalog struct {
	datasets []Dataset
}

// Load returns the datasets that the text of datasets.yaml defines. Unless configPath
// is empty, the file at that path adds datasets and changes them.
func Load(datasetsYAML, configPath string) (*Catalog, error) {
	c := new(Catalog)
	builtIn := document{name: "datasets.yaml", readFile: manifests.ReadFile}
	if err := builtIn.apply(c, []byte(datasetsYAML)); err != nil {
		return nil, err
	}
	if configPath == "" {
		return c, nil
	}
	text, err := os.ReadFile(configPath)
	if err != nil {
		return nil, fmt.Errorf("reading the configuration: %w", err)
	}
	config := document{name: configPath, readFile: func(name string) ([]byte, error) {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(configPath), name)
		}
		return os.ReadFile(name)
	}}
	if err := config.apply(c, text); err != nil {
		return nil, err
	}
	return c, nil
}

// Datasets returns every dataset.
func (c *Catalog) Datasets() []Dataset { return slices.Clone(c.datasets) }

// Lookup returns the dataset of that name, in any letter case.
func (c *Catalog) Lookup(name string) (Dataset, bool) {
	if i := indexByName(c.datasets, name); i >= 0 {
		return c.datasets[i], true
	}
	return Dataset{}, false
}

// Select returns the named datasets, each once, in the order given. The name "all"
// stands for every dataset that has InAll set.
func (c *Catalog) Select(names []string) ([]Dataset, error) {
	var selected []Dataset
	for _, name := range names {
		name = strings.TrimSpace(name)
		isAll := strings.EqualFold(name, all)
		if !isAll && indexByName(c.datasets, name) < 0 {
			return nil, plain.Errorf("unknown dataset %q: choose from %s, or define it with {config}", name, c.choices())
		}
		for _, d := range c.datasets {
			named := strings.EqualFold(name, d.Name) || (isAll && d.InAll)
			if named && indexByName(selected, d.Name) < 0 {
				selected = append(selected, d)
			}
		}
	}
	if len(selected) == 0 {
		return nil, errors.New("no dataset is selected: choose from " + c.choices())
	}
	return selected, nil
}

// choices lists the names that Select accepts, for an error message.
func (c *Catalog) choices() string {
	var names []string
	for _, d := range c.datasets {
		names = append(names, d.Name)
	}
	return strings.Join(names, ", ") + " or " + all
}

// indexByName returns the index of the named dataset, or -1. It ignores letter case,
// because each name becomes a folder, and some file systems ignore case.
func indexByName(datasets []Dataset, name string) int {
	return slices.IndexFunc(datasets, func(d Dataset) bool { return strings.EqualFold(d.Name, name) })
}
