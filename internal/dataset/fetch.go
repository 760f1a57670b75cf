package dataset

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/readers"
)

const (
	// progressInterval is the time between progress events, short enough to look smooth.
	progressInterval = 200 * time.Millisecond

	// maxSilentPause is the longest wait for a server that passes without a message.
	maxSilentPause = time.Second
)

// Fetch makes the folders of the datasets ready. It asks the user about all of them
// before it starts the first download, because a download may take hours.
func (r *Request) Fetch(ctx context.Context, datasets []catalog.Dataset) ([]download.Folder, error) {
	folders := make([]download.Folder, len(datasets))
	jobs := make([]*download.Job, len(datasets))
	for i, d := range datasets {
		var err error
		if folders[i], jobs[i], err = r.inspect(ctx, d); err != nil {
			return nil, fmt.Errorf("%s: %w", d.Name, err)
		}
	}
	for i, job := range jobs {
		if job == nil {
			continue
		}
		name := datasets[i].Name
		stop := r.watch(name, job)
		folder, err := job.Run(ctx)
		stop()
		if err == nil && folder.Records == 0 {
			err = fmt.Errorf("no record could be downloaded: %w", folder.Missing[0].Err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, withOwnCopyAdvice(err, name))
		}
		folders[i] = folder
	}
	return folders, nil
}

// withOwnCopyAdvice adds to err how to analyze the user's own copy of the dataset.
func withOwnCopyAdvice(err error, name string) error {
	return plain.WithAdvice(err, "to use a copy that you already have, run: analyze --dataset %s DIR", name)
}

// inspect returns the dataset's folder if it is ready. Otherwise it returns a
// download job that the user has agreed to.
func (r *Request) inspect(ctx context.Context, d catalog.Dataset) (download.Folder, *download.Job, error) {
	if d.Source.Generator != "" {
		folder, err := download.Generate(d, r.DataDir)
		return folder, nil, err
	}
	dataDir, err := download.DataDir(r.DataDir)
	if err != nil {
		return download.Folder{}, nil, err
	}
	if d.Source.URL == "" {
		folder, err := userFolder(ctx, d, dataDir)
		return folder, nil, err
	}
	job := download.New(d, download.Selection{Limit: r.Limit, MinSamples: d.MinSamples, Annotator: r.Annotator}, dataDir)
	stop := r.watch(d.Name, job)
	folder, need, err := job.Inspect(ctx)
	stop()
	if err != nil || need == nil {
		return folder, nil, err
	}
	if r.Offline && need.Retry {
		return folder, nil, nil // The run goes on without the records that failed before.
	}
	if r.Offline {
		err := plain.Errorf("%s lacks some of the selected records, and {offline} forbids fetching them", job.Dir())
		return folder, nil, plain.WithAdvice(err, "run `analyze fetch %s` first", d.Name)
	}

	err = r.confirm(describeDownload(d, job, need))
	switch {
	case err == nil:
		return folder, job, nil
	case need.Retry:
		return folder, nil, plain.Errorf("%w\nthese files failed before; pass {offline} to go on without them", err)
	}
	return folder, nil, withOwnCopyAdvice(err, d.Name)
}

// confirm returns nil if the user agrees to the download that the text describes.
func (r *Request) confirm(description string) error {
	if r.Yes {
		return nil
	}
	if r.Ask == nil {
		return plain.Errorf("there are files to download; pass {yes} to allow that")
	}
	return r.Ask(description)
}

// watch reports a job's progress to the listener until stop is called.
func (r *Request) watch(name string, job *download.Job) (stop func()) {
	return plain.Every(progressInterval, func() {
		s := job.Status()
		if s.Stage == "" {
			return
		}
		e := plain.Event{Kind: plain.Progress, Subject: name, Stage: s.Stage, Done: max(s.Done, 0), Total: s.Total, Files: s.Files}
		if s.Pause > maxSilentPause {
			e.Err = fmt.Errorf("the server asks us to wait %v", s.Pause.Round(time.Second))
		}
		r.Listener.Tell(e)
	})
}

// userFolder returns the folder of a dataset that has no source, which the user must
// have filled.
func userFolder(ctx context.Context, d catalog.Dataset, dataDir string) (download.Folder, error) {
	size := SizeHere(ctx, d, dataDir)
	folder := download.Folder{Dir: filepath.Join(dataDir, d.Name), Match: d.Match, Records: int(size.Records)}
	if folder.Records == 0 {
		err := fmt.Errorf("the dataset has no source to download from, and %s holds none of its records", plain.Line(folder.Dir))
		return folder, withOwnCopyAdvice(err, d.Name)
	}
	return folder, nil
}

// SizeHere returns the number and the size of the dataset's records in the data
// folder. Both are 0 if the folder cannot be read.
func SizeHere(ctx context.Context, d catalog.Dataset, dataDir string) (size catalog.Size) {
	listing, err := readers.Find(ctx, filepath.Join(dataDir, d.Name), readers.Query{Match: d.Match, Format: d.Format})
	if err != nil {
		return size
	}
	defer listing.Close()
	for _, input := range listing.Inputs {
		size.Records++
		size.Bytes += input.Bytes
	}
	return size
}

// describeDownload returns the text that the user sees before agreeing to a download.
func describeDownload(d catalog.Dataset, job *download.Job, need *download.Need) string {
	text := fmt.Sprintf("%s has files to download (%s)\n", d.Name, describeSize(need))
	for _, line := range []struct{ label, value string }{
		{"title", d.Title},
		{"licence", cmp.Or(d.Licence, "not stated")},
		{"cite", d.Citation},
		{"from", job.Origin()},
		{"to", job.Dir()},
	} {
		if line.value != "" {
			text += fmt.Sprintf("  %-8s %s\n", line.label, plain.Line(line.value))
		}
	}
	return text
}

func describeSize(need *download.Need) string {
	if need.Bytes <= 0 {
		return "size unknown"
	}
	size := humanize.Bytes(uint64(need.Bytes))
	if need.Exact {
		return size
	}
	return "about " + size
}
