package download

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/readers/recording"
)

// Failed is the reason of a record that could not be downloaded.
const Failed recording.Reason = "download_failed"

// A Selection narrows a dataset to the records that a run will use.
type Selection struct {
	Limit      int // the number of records, including any that fail; 0 for all
	MinSamples int64
	Annotator  string // the extension of the WFDB annotation files to fetch, or "" for none
}

// A Folder holds the selected records of a dataset.
type Folder struct {
	Dir     string
	Match   func(rel string) bool // reports whether a file is a selected record that is complete
	Records int                   // the number of such records
	Missing []Failure
}

// A Failure is a selected record that the source did not deliver.
type Failure struct {
	Record string
	Err    error
}

// A Need describes the download that a folder needs.
type Need struct {
	Bytes int64 // the size of the download; 0 if it is unknown
	Exact bool  // Bytes is not an estimate.

	// Retry is set if every lacking record has failed in an earlier download.
	Retry bool
}

// DataDir returns the folder that holds all datasets. It is the given folder, or else
// $BANANA_DATA_DIR, or else a folder in the user's cache.
func DataDir(given string) (string, error) {
	for _, dir := range []string{given, os.Getenv("BANANA_DATA_DIR")} {
		if dir != "" {
			return dir, nil
		}
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", plain.Errorf("there is no cache folder for the data (%w): name one with {data-dir}", err)
	}
	return filepath.Join(cache, "banana"), nil
}

// A Job fetches a selection of one dataset. Only [Job.Status] may be called
// while another method runs.
type Job struct {
	dataset   catalog.Dataset
	selection Selection
	store     *store
	client    *client
	meter     meter
	freeSpace func(dir string) (bytes int64, known bool)
}

// New returns the job that fills the dataset's folder below dataDir.
func New(d catalog.Dataset, s Selection, dataDir string) *Job {
	j := &Job{dataset: d, selection: s, freeSpace: freeSpace}
	j.store = &store{dir: filepath.Join(dataDir, d.Name)}
	j.client = newClient(append([]string{d.Source.URL}, d.Source.Mirrors...), &j.meter)
	return j
}

// Dir returns the dataset's folder.
func (j *Job) Dir() string { return j.store.dir }

// Origin returns the source's addresses, without any password.
func (j *Job) Origin() string { return strings.Join(j.client.addresses(""), " or ") }

// Status returns the progress of the job.
func (j *Job) Status() Status { return j.meter.status() }

// Inspect reports what the folder lacks, without making any request. The Need is nil
// if everything is in place. The Folder is valid only in that case, or if Need.Retry
// is set.
func (j *Job) Inspect(ctx context.Context) (Folder, *Need, error) {
	if err := j.store.load(); err != nil {
		return Folder{}, nil, err
	}
	p, err := j.plan(ctx, false)
	if errors.Is(err, errNotDownloaded) {
		return Folder{}, &Need{Bytes: j.declaredBytes()}, nil
	}
	if err != nil {
		return Folder{}, nil, err
	}
	folder := j.folder(p)
	if len(folder.Missing) == 0 {
		_ = j.store.save() // In a read-only folder, the files are hashed again next time.
		return folder, nil, nil
	}
	untried := func(f Failure) bool { return errors.Is(f.Err, errNotDownloaded) }
	need := &Need{Retry: !slices.ContainsFunc(folder.Missing, untried)}
	need.Bytes, need.Exact = j.transferBytes(p.lacking)
	return folder, need, nil
}

// Run fetches what the folder lacks. If another process is downloading into the
// folder, Run first waits for that process.
func (j *Job) Run(ctx context.Context) (_ Folder, err error) {
	defer j.client.close()
	unlock, err := j.store.lock(ctx, func() { j.meter.begin("waiting for another download", 0) })
	if err != nil {
		return Folder{}, err
	}
	defer unlock()
	if err := j.store.load(); err != nil {
		return Folder{}, err
	}
	defer func() {
		if saveErr := j.store.save(); err == nil {
			err = saveErr
		}
	}()

	fetch := j.fetchFiles
	if j.dataset.Source.Archive != "" {
		fetch = j.fetchArchive
	}
	p, err := fetch(ctx)
	if err != nil {
		return Folder{}, err
	}
	return j.folder(p), nil
}

// declaredBytes estimates the size of the download from the dataset's definition, for
// use before the headers are here. It returns 0 if the definition does not tell.
func (j *Job) declaredBytes() int64 {
	size, limit := j.dataset.Size, int64(j.selection.Limit)
	switch {
	case j.dataset.Source.Archive != "":
		return j.dataset.Source.ArchiveBytes
	case j.selection.MinSamples < j.dataset.MinSamples:
		return 0
	case 0 < limit && limit < size.Records:
		return size.Bytes / size.Records * limit
	}
	return size.Bytes
}

// folder sorts the planned records into complete records and missing records.
func (j *Job) folder(p *plan) Folder {
	complete := map[string]bool{}
	folder := Folder{Dir: j.store.dir, Match: func(rel string) bool { return complete[rel] }}
	for _, r := range p.records {
		if err := j.whyIncomplete(r); err != nil {
			cause := &recording.Error{Reason: Failed, Err: err}
			folder.Missing = append(folder.Missing, Failure{Record: r.name, Err: cause})
		} else {
			complete[r.files[0].Path] = true
			folder.Records++
		}
	}
	return folder
}

// whyIncomplete returns the reason why a record is not complete, or nil if it is.
func (j *Job) whyIncomplete(r *record) error {
	if r.err != nil {
		return r.err
	}
	for _, f := range slices.Backward(r.files) {
		if !j.store.has(f.File) {
			return cmp.Or(j.store.failure(f.Path), errNotDownloaded)
		}
	}
	return nil
}
