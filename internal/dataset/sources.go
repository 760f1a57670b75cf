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
	Files []string // all the files of the record
	Bytes int64

	Open func(readers.Options) (readers.Record, error)
}

// Failing returns an Open function that fails with err, for an input that is known to
// be bad.
func Failing(err error) func(readers.Options) (readers.Record, error) {
	return func(readers.Options) (readers.Record, error) { return nil, err }
}

// A Source is a dataset, its records, and the options for reading them.
type Source struct {
	Dataset stats.Dataset
	Reading readers.Reading
	Text    readers.TextOptions
	Inputs  []Input
}

// Sources lists the records of each dataset, and downloads them if necessary. The
// caller must call done after the last read, even if Sources returns an error.
func (r *Request) Sources(ctx context.Context) (sources []Source, done func(), err error) {
	f := &finder{request: r}
	sources, err = f.sources(ctx)
	closeAll := sync.OnceFunc(func() {
		for _, listing := range f.listings {
			listing.Close()
		}
	})
	// An interrupted process may end before the caller can call done.
	stop := context.AfterFunc(ctx, closeAll)
	done = func() {
		stop()
		closeAll()
	}
	return sources, done, err
}

// A finder turns paths into inputs.
type finder struct {
	request  *Request
	listings []readers.Listing // must be closed, as one may hold a temporary copy of a stream
}

// sources lists the records of each selected dataset.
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

// sourceOf returns the Source of a dataset, with the description that results store.
func (r *Request) sourceOf(d catalog.Dataset, inputs []Input) Source {
	stored := stats.Dataset{
		Name: d.Name, Title: d.Title, Licence: d.Licence, Citation: d.Citation,
		Synthetic: d.Synthetic, Published: d.Published,
		Format: d.Format, MinSamples: d.MinSamples, Channels: d.Channels, Limit: r.Limit,
	}
	choices, _ := json.Marshal(struct { // The struct has only plain fields, so Marshal cannot fail.
		readers.Reading
		Text readers.TextOptions `json:"text,omitzero"`
	}{d.Reading, d.Text})
	if string(choices) != "{}" {
		stored.Reading = string(choices)
	}
	return Source{Dataset: stored, Reading: d.Reading, Text: overlay(d.Text, r.Text), Inputs: inputs}
}

// local lists the records at the request's paths. If several paths lead to a record,
// the first of them gives the record its name.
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
		inputs = append(inputs, found...)
		if len(found) == 0 {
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

// withoutRepeats drops each input whose file an earlier input names in another way,
// as "./a.csv" and "/home/a.csv" may do. A link counts as a file of its own.
func withoutRepeats(inputs []Input) []Input {
	here, _ := os.Getwd() // If this fails, relative paths are still compared with each other.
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

// A PathError reports a path whose recordings cannot be listed.
type PathError struct {
	Path string
	Err  error
}

func (e *PathError) Error() string { return plain.Line(e.Err.Error()) }
func (e *PathError) Unwrap() error { return e.Err }

// find lists the records at a path that the query selects. The function name gives
// each record its name.
func (f *finder) find(ctx context.Context, path string, query readers.Query, name func(readers.Input) string) ([]Input, error) {
	query.Stdin = f.request.Stdin
	listing, err := readers.Find(ctx, path, query)
	if err != nil {
		return nil, &PathError{path, err}
	}
	f.listings = append(f.listings, listing)
	if annotations := "." + strings.ToLower(f.request.Annotator); f.request.Annotator != "" {
		listing.PassedOver -= listing.Kinds[annotations] // They are read with their records.
		delete(listing.Kinds, annotations)
	}
	// Other files are worth a note in the user's own folders, but not in the data folder.
	if listing.PassedOver > 0 && len(f.request.Paths) > 0 {
		count := plain.Noun(listing.PassedOver, "other file", "other files")
		f.request.Listener.Notef("%s: passed over %s (%s)", path, count, commonKinds(listing.Kinds))
	}
	inputs := make([]Input, len(listing.Inputs))
	for i := range listing.Inputs {
		in := &listing.Inputs[i]
		open := func(options readers.Options) (readers.Record, error) { return in.Open(options) }
		inputs[i] = Input{Name: name(*in), Path: in.Path, Files: in.Files, Bytes: in.Bytes, Open: open}
		if in.Name == path { // Messages should name a stream, not its temporary copy.
			inputs[i].Path = path
		}
	}
	return inputs, nil
}

// extensions lists the file extensions of the named format, or of all formats if the
// name is empty.
func extensions(only string) string {
	var formats []string
	for _, format := range readers.Formats() {
		if only == "" || only == format.Name {
			formats = append(formats, fmt.Sprintf("%s (%s)", format.Name, strings.Join(format.Extensions, " ")))
		}
	}
	return strings.Join(formats, ", ")
}

// commonKinds lists the most common kinds of file, given the count of each kind.
func commonKinds(counts map[string]int) string {
	const maxKinds, maxNameLength = 8, 16 // These keep the note to about one line.
	list := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a, b))
	})
	for i, kind := range list {
		list[i] = plain.Shorten(kind, maxNameLength) + ": " + plain.Count(counts[kind])
	}
	if len(list) > maxKinds {
		list = append(list[:maxKinds], "…")
	}
	return strings.Join(list, ", ")
}
