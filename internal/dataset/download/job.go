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
	Limit      int // the first so many, those that fail included; 0 for all
	MinSamples int64
}

// A Folder holds the selected records of a dataset.
type Folder struct {
	Dir     string
	Match   func(rel string) bool // admits the selected records that are complete
	Records int                   // how many those are
	Missing []Failure
}

// A Failure is a selected record that the source would not give.
type Failure struct {
	Record string
	Err    error
}

// A Need is what a folder lacks.
type Need struct {
	Bytes int64 // to download; 0 if there is no telling
	Exact bool

	// Retry is set if all that is lacking has been asked for before, in vain.
	Retry bool
}

// DataDir returns the folder of all datasets: the one given, else that of the
// environment, else one in the user's cache.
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

// Status tells how far the job has come.
func (j *Job) Status() Status { return j.meter.status() }

// Inspect makes no request. It returns a nil Need if everything is in place. The
// Folder is of use only then, or if the Need is a Retry.
func (j *Job) Inspect(ctx context.Context) (Folder, *Need, error) {
	if err := j.store.load(); err != nil {
		return Folder{}, nil, err
	}
	p, err := j.plan(ctx, false)
	if errors.Is(err, errNotHere) {
		return Folder{}, &Need{Bytes: j.declaredBytes()}, nil
	} else if err != nil {
		return Folder{}, nil, err
	}
	folder := j.folder(p)
	if len(folder.Missing) == 0 {
		_ = j.store.save() // in a read-only folder, the files are hashed again next time
		return folder, nil, nil
	}
	need := &Need{Retry: !slices.ContainsFunc(folder.Missing, func(f Failure) bool { return errors.Is(f.Err, errNotHere) })}
	need.Bytes, need.Exact = j.transferBytes(p.lacking)
	return folder, need, nil
}

// Run fetches what is lacking. If another process is doing so, it waits for it.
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

// declaredBytes guesses what is lacking while the headers are not yet here.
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

func (j *Job) folder(p *plan) Folder {
	complete := map[string]bool{}
	folder := Folder{Dir: j.store.dir, Match: func(rel string) bool { return complete[rel] }}
	for _, r := range p.records {
		if err := j.fault(r); err != nil {
			folder.Missing = append(folder.Missing, Failure{r.name, &recording.Error{Reason: Failed, Err: err}})
		} else {
			complete[r.files[0].Path] = true
			folder.Records++
		}
	}
	return folder
}

// fault says why a record is not complete, or is nil.
func (j *Job) fault(r *record) error {
	if r.err != nil {
		return r.err
	}
	for _, f := range slices.Backward(r.files) {
		if !j.store.has(f.File) {
			return cmp.Or(j.store.failure(f.Path), errNotHere)
		}
	}
	return nil
}
