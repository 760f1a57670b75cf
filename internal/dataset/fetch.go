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

// Fetch makes the folders of the datasets ready. It asks every question before the
// first download, which may take hours.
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
			return nil, fmt.Errorf("%s: %w", name, orOwnCopy(err, name))
		}
		folders[i] = folder
	}
	return folders, nil
}

func orOwnCopy(err error, name string) error {
	return plain.WithAdvice(err, "to use a copy that you already have, run: analyze --dataset %s DIR", name)
}

// inspect returns the dataset's folder if that is ready, or else a job that the
// user has agreed to.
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
		folder, err := placedByHand(ctx, d, dataDir)
		return folder, nil, err
	}
	job := download.New(d, download.Selection{Limit: r.Limit, MinSamples: d.MinSamples}, dataDir)
	stop := r.watch(d.Name, job)
	folder, need, err := job.Inspect(ctx)
	stop()
	switch {
	case err != nil, need == nil, r.Offline && need.Retry:
		return folder, nil, err
	case r.Offline:
		err := plain.Errorf("%s lacks some of the selected records, and {offline} forbids fetching them", job.Dir())
		return folder, nil, plain.WithAdvice(err, "run `analyze fetch %s` first", d.Name)
	case r.Yes:
	case r.Ask == nil:
		err = plain.Errorf("there are files to download, which {yes} allows")
	default:
		err = r.Ask(offer(d, job, need))
	}
	switch {
	case err == nil:
		return folder, job, nil
	case need.Retry:
		return folder, nil, plain.Errorf("%w\nthese files failed before; {offline} does without them", err)
	}
	return folder, nil, orOwnCopy(err, d.Name)
}

// watch tells of a job's progress until stop is called.
func (r *Request) watch(name string, job *download.Job) (stop func()) {
	return plain.Every(200*time.Millisecond, func() {
		s := job.Status()
		e := plain.Event{Kind: plain.Progress, Subject: name, Stage: s.Stage, Done: max(s.Done, 0), Total: s.Total, Files: s.Files}
		if s.Pause > time.Second {
			e.Err = fmt.Errorf("the server asks us to wait %v", s.Pause.Round(time.Second))
		}
		if s.Stage != "" {
			r.Listener.Tell(e)
		}
	})
}

// placedByHand returns the folder of a dataset that has no source.
func placedByHand(ctx context.Context, d catalog.Dataset, dataDir string) (download.Folder, error) {
	folder := download.Folder{Dir: filepath.Join(dataDir, d.Name), Match: d.Match, Records: int(SizeHere(ctx, d, dataDir).Records)}
	if folder.Records == 0 {
		err := fmt.Errorf("the dataset has no source to download from, and %s holds none of its records", plain.Line(folder.Dir))
		return folder, orOwnCopy(err, d.Name)
	}
	return folder, nil
}

// SizeHere measures the dataset's records in the data folder.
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

// offer tells what a download would bring.
func offer(d catalog.Dataset, job *download.Job, need *download.Need) string {
	size := "size unknown"
	if need.Bytes > 0 {
		if size = humanize.Bytes(uint64(need.Bytes)); !need.Exact {
			size = "about " + size
		}
	}
	text := fmt.Sprintf("%s has files to download (%s)\n", d.Name, size)
	for _, line := range [][2]string{
		{"title", d.Title}, {"licence", cmp.Or(d.Licence, "not stated")}, {"cite", d.Citation}, {"from", job.Origin()}, {"to", job.Dir()},
	} {
		if line[1] != "" {
			text += fmt.Sprintf("  %-8s %s\n", line[0], plain.Line(line[1]))
		}
	}
	return text
}
