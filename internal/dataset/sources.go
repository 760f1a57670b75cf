package dataset

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// An Input is a record to analyze.
type Input struct {
	Name  string   // for the record column
	Path  string   // for messages
	Files []string // all that it is made of
	Bytes int64

	Open func(readers.Options) (readers.Record, error)
}

// Failing returns the Open of an input that is known to be bad.
func Failing(err error) func(readers.Options) (readers.Record, error) {
	return func(readers.Options) (readers.Record, error) { return nil, err }
}

// A Source is a dataset with its records, and how to read them.
type Source struct {
	Dataset stats.Dataset
	Reading readers.Reading
	Text    readers.TextOptions
	Inputs  []Input
}

// Sources lists the records of each dataset, which it downloads if need be. The
// caller calls done after the last read, also on an error.
func (r *Request) Sources(ctx context.Context) (sources []Source, done func(), err error) {
	f := &finder{request: r}
	sources, err = f.sources(ctx)
	closeAll := sync.OnceFunc(func() {
		for _, listing := range f.listings {
			listing.Close()
		}
	})
	// A process that is interrupted may end before its run has returned.
	stop := context.AfterFunc(ctx, closeAll)
	return sources, func() { stop(); closeAll() }, err
}

// A finder turns paths into inputs.
type finder struct {
	request  *Request
	listings []readers.Listing // which may hold the copy of a stream
}

func (f *finder) sources(ctx context.Context) (sources []Source, err error) {
	r := f.request
	datasets, err := r.Select()
	if err != nil {
		return nil, err
	}
	if len(r.Datasets) == 0 {
		inputs, err := f.local(ctx)
		return []Source{r.sourceOf(datasets[0], inputs)}, err
	}

	var folders []download.Folder
	if len(r.Paths) > 0 {
		folders = []download.Folder{{Dir: r.Paths[0], Match: datasets[0].Match}}
	} else if folders, err = r.Fetch(ctx, datasets); err != nil {
		return nil, err
	}
	for i, d := range datasets {
		inputs, err := f.dataset(ctx, d, folders[i])
		if err != nil {
			return nil, err
		}
		sources = append(sources, r.sourceOf(d, inputs))
	}
	return sources, nil
}

func (r *Request) sourceOf(d catalog.Dataset, inputs []Input) Source {
	kept := stats.Dataset{
		Name: d.Name, Title: d.Title, Licence: d.Licence, Citation: d.Citation,
		Synthetic: d.Synthetic, Published: d.Published,
		Format: d.Format, MinSamples: d.MinSamples, Channels: d.Channels, Limit: r.Limit,
	}
	choices, _ := json.Marshal(struct { // of strings and numbers, so it cannot fail
		readers.Reading
		Text readers.TextOptions `json:"text,omitzero"`
	}{d.Reading, d.Text})
	if string(choices) != "{}" {
		kept.Reading = string(choices)
	}
	return Source{kept, d.Reading, overlay(d.Text, r.Text), inputs}
}

// local lists the records at the paths, each named as reached from the first that
// leads to it.
func (f *finder) local(ctx context.Context) (inputs []Input, err error) {
	var empty []string
	seen := map[string]bool{}
	for _, path := range f.request.Paths {
		if seen[path] {
			continue
		}
		seen[path] = true
		found, err := f.find(ctx, path, readers.Query{}, func(in readers.Input) string { return in.Name })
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
		f.request.Listener.Warn(path, errors.New("no recordings in this folder"))
	}
	if len(seen) > 1 {
		inputs = withoutRepeats(inputs)
	}
	return inputs, nil
}

// withoutRepeats drops the inputs that an earlier one spells in another way, as
// "./a.csv" and "/home/a.csv" may. A link counts as a file of its own.
func withoutRepeats(inputs []Input) []Input {
	here, _ := os.Getwd() // without it, relative paths are still compared with one another
	seen := make(map[string]bool, len(inputs))
	return slices.DeleteFunc(inputs, func(in Input) bool {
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
func (f *finder) dataset(ctx context.Context, d catalog.Dataset, folder download.Folder) ([]Input, error) {
	query := readers.Query{Match: folder.Match, Format: d.Format}
	inputs, err := f.find(ctx, folder.Dir, query, func(in readers.Input) string { return in.Rel })
	if err != nil {
		return nil, err
	}
	for _, missing := range folder.Missing {
		inputs = append(inputs, Input{Name: missing.Record, Path: missing.Record, Open: Failing(missing.Err)})
	}
	if len(inputs) == 0 {
		wanted := cmp.Or(strings.Join(d.Files, ", "), extensions(d.Format))
		return nil, fmt.Errorf("no recordings of dataset %s in %s\nlooked for %s", d.Name, plain.Line(folder.Dir), wanted)
	}
	return inputs, nil
}

// A PathError is a path that leads to nothing that can be listed.
type PathError struct {
	Path string
	Err  error
}

func (e *PathError) Error() string { return plain.Line(e.Err.Error()) }
func (e *PathError) Unwrap() error { return e.Err }

func (f *finder) find(ctx context.Context, path string, query readers.Query, name func(readers.Input) string) ([]Input, error) {
	query.Stdin = f.request.Stdin
	listing, err := readers.Find(ctx, path, query)
	if err != nil {
		return nil, &PathError{path, err}
	}
	f.listings = append(f.listings, listing)
	if listing.PassedOver > 0 && len(f.request.Paths) > 0 { // the other files of the data folder are no news
		f.request.Listener.Notef("%s: passed over %s (%s)", path, plain.Noun(listing.PassedOver, "other file", "other files"), commonest(listing.Kinds))
	}
	inputs := make([]Input, len(listing.Inputs))
	for i := range listing.Inputs {
		in := &listing.Inputs[i]
		open := func(options readers.Options) (readers.Record, error) { return in.Open(options) }
		inputs[i] = Input{Name: name(*in), Path: in.Path, Files: in.Files, Bytes: in.Bytes, Open: open}
		if in.Name == path { // a stream's Path is that of its copy
			inputs[i].Path = path
		}
	}
	return inputs, nil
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

// commonest lists the few kinds of file that there are most of.
func commonest(kinds map[string]int) string {
	const most = 8
	list := slices.SortedFunc(maps.Keys(kinds), func(a, b string) int { return cmp.Or(kinds[b]-kinds[a], strings.Compare(a, b)) })
	for i, kind := range list {
		list[i] = plain.Shorten(kind, 16) + ": " + plain.Count(kinds[kind])
	}
	if len(list) > most {
		list = append(list[:most], "…")
	}
	return strings.Join(list, ", ")
}
