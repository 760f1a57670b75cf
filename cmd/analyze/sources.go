package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/pipeline"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// localDataset is the dataset of the paths that are given without --dataset.
const localDataset = "local"

// selectDatasets returns the datasets to analyze, under the command line's rules.
func (a *inputFlags) selectDatasets() ([]catalog.Dataset, error) {
	known, err := catalog.Load(banana.DatasetsYAML, a.data.config)
	if err != nil {
		return nil, err
	}
	datasets := []catalog.Dataset{{Name: localDataset}}
	if len(a.datasets) > 0 {
		if datasets, err = known.Select(a.datasets); err != nil {
			return nil, err
		}
	}
	if len(datasets) > 1 && len(a.paths) > 0 {
		return nil, errors.New("a folder can hold one dataset only: run each with its own folder, and join them with `analyze merge`")
	}
	for i := range datasets {
		d := &datasets[i]
		d.Channels = cmp.Or(a.channels, d.Channels, "all")
		if a.flags.Changed("min-samples") {
			d.MinSamples = a.minSamples
		}
	}
	return datasets, nil
}

// A finder turns paths into the pipeline's inputs.
type finder struct {
	cmd      *cobra.Command
	console  *console
	listings []readers.Listing
	managed  bool // the folders are in the data folder, whose other files are no news
}

// close removes the copies of streams.
func (f *finder) close() {
	for _, listing := range f.listings {
		listing.Close()
	}
}

// sources lists the records of each dataset, which it downloads if need be.
func (a *inputFlags) sources(f *finder, datasets []catalog.Dataset) ([]pipeline.Source, error) {
	if len(a.datasets) == 0 {
		inputs, err := f.local(a.paths)
		return []pipeline.Source{{Dataset: a.describe(datasets[0]), Inputs: inputs}}, err
	}

	var folders []download.Folder
	if len(a.paths) > 0 {
		folders = []download.Folder{{Dir: a.paths[0], Match: datasets[0].Match}}
	} else {
		selection := func(d catalog.Dataset) download.Selection {
			return download.Selection{Limit: a.limit, MinSamples: d.MinSamples}
		}
		f.managed = true
		var err error
		if folders, err = a.data.prepareAll(f.cmd, datasets, selection, a.quiet); err != nil {
			return nil, err
		}
	}
	sources := make([]pipeline.Source, len(datasets))
	for i, d := range datasets {
		inputs, err := f.dataset(d, folders[i])
		if err != nil {
			return nil, err
		}
		sources[i] = pipeline.Source{Dataset: a.describe(d), Inputs: inputs}
	}
	return sources, nil
}

// local lists the records at paths, each named as reached from the first that
// leads to it.
func (f *finder) local(paths []string) (inputs []pipeline.Input, err error) {
	var empty []string
	seen := map[string]bool{}
	for _, path := range paths {
		if seen[path] {
			continue
		}
		seen[path] = true
		found, err := f.find(path, readers.Query{}, func(in readers.Input) string { return in.Name })
		if err != nil {
			return nil, err
		}
		if inputs = append(inputs, found...); len(found) == 0 {
			empty = append(empty, path)
		}
	}
	if len(inputs) == 0 {
		return nil, fmt.Errorf("no recordings in %s\nlooked for %s", plain.Line(strings.Join(empty, ", ")), extensions(""))
	}
	for _, path := range empty {
		f.console.Warn(path, "no recordings in this folder")
	}
	if len(paths) > 1 {
		inputs = withoutRepeats(inputs)
	}
	return inputs, nil
}

// withoutRepeats drops the inputs that an earlier one spells in another way, as
// "./a.csv" and "/home/a.csv" may. A link counts as a file of its own.
func withoutRepeats(inputs []pipeline.Input) []pipeline.Input {
	here, _ := os.Getwd() // without it, relative paths are still compared with one another
	seen := make(map[string]bool, len(inputs))
	return slices.DeleteFunc(inputs, func(in pipeline.Input) bool {
		file := filepath.Clean(in.Files[0])
		if !filepath.IsAbs(file) {
			file = filepath.Join(here, file)
		}
		repeated := seen[file]
		seen[file] = true
		return repeated
	})
}

// dataset lists the records of a dataset, named relative to its folder.
func (f *finder) dataset(d catalog.Dataset, folder download.Folder) ([]pipeline.Input, error) {
	query := readers.Query{Match: folder.Match, Format: d.Format}
	inputs, err := f.find(folder.Dir, query, func(in readers.Input) string { return in.Rel })
	if err != nil {
		return nil, err
	}
	for _, missing := range folder.Missing {
		inputs = append(inputs, pipeline.Input{Name: missing.Record, Path: missing.Record, Open: pipeline.Failing(missing.Err)})
	}
	if len(inputs) == 0 {
		wanted := cmp.Or(strings.Join(d.Files, ", "), extensions(d.Format))
		return nil, fmt.Errorf("no recordings of dataset %s in %s\nlooked for %s", d.Name, plain.Line(folder.Dir), wanted)
	}
	return inputs, nil
}

func (f *finder) find(path string, query readers.Query, name func(readers.Input) string) ([]pipeline.Input, error) {
	query.Stdin = f.cmd.InOrStdin()
	listing, err := readers.Find(f.cmd.Context(), path, query)
	if err != nil {
		return nil, f.explain(path, err)
	}
	f.listings = append(f.listings, listing)
	if listing.PassedOver > 0 && !f.managed {
		f.console.Note(fmt.Sprintf("%s: passed over %s", path, plain.Noun(listing.PassedOver, "other file", "other files")))
	}
	inputs := make([]pipeline.Input, len(listing.Inputs))
	for i := range listing.Inputs {
		in := &listing.Inputs[i]
		open := func(options readers.Options) (readers.Record, error) { return in.Open(options) }
		inputs[i] = pipeline.Input{Name: name(*in), Path: in.Path, Files: in.Files, Bytes: in.Bytes, Open: open}
		if in.Name == path { // a stream's Path is that of its copy
			inputs[i].Path = path
		}
	}
	return inputs, nil
}

// explain adds a guess at what was meant by a path that is not there.
func (f *finder) explain(path string, err error) error {
	err = errors.New(plain.Line(err.Error()))
	if commands := f.cmd.SuggestionsFor(path); len(commands) > 0 && len(path) > 2 {
		return fmt.Errorf("%w\ndid you mean `analyze %s`?", err, commands[0])
	}
	if known, loadErr := catalog.Load(banana.DatasetsYAML, ""); loadErr == nil {
		if _, unknown := known.Select([]string{path}); unknown == nil {
			return fmt.Errorf("%w\ndid you mean `analyze --dataset %s`?", err, path)
		}
	}
	return err
}

// extensions lists what a walk looks for: files of one format or, for "", of any.
func extensions(only string) string {
	var formats []string
	for _, format := range readers.Formats() {
		if only == "" || only == format.Name {
			formats = append(formats, fmt.Sprintf("%s (%s)", format.Name, strings.Join(format.Extensions, " ")))
		}
	}
	return strings.Join(formats, ", ")
}

// describe returns what a result keeps of a dataset.
func (a *inputFlags) describe(d catalog.Dataset) stats.Dataset {
	return stats.Dataset{
		Name: d.Name, Title: d.Title, Licence: d.Licence, Citation: d.Citation,
		Synthetic: d.Synthetic, Published: d.Published,
		Format: d.Format, MinSamples: d.MinSamples, Channels: d.Channels, Limit: a.limit,
	}
}
