package download

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"slices"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

const (
	// connections is the number of transfers at once. It is small, to be fair to public servers.
	connections = 4

	// Lists and headers are read into memory and have no listed size, so they need limits.
	maxListBytes   = 2 << 30
	maxHeaderBytes = 16 << 20

	// maxDiskBytes caps a size that comes from outside, so that it fits in an int64.
	maxDiskBytes = 1 << 62
)

// forEach calls work for all items, a few at a time, until a call fails.
func forEach[T any](ctx context.Context, items []T, work func(context.Context, T) error) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(connections)
	for _, item := range items {
		if groupCtx.Err() != nil {
			break
		}
		group.Go(func() error { return work(groupCtx, item) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// header returns the text of a WFDB header, and fetches it if that is needed and
// allowed. A fetched header stays a partial file until its record is complete.
func (pl planner) header(ctx context.Context, f catalog.File) ([]byte, error) {
	release := pl.store.claim(f)
	defer release()
	for _, place := range []string{pl.store.partial(f), pl.store.path(f.Path)} {
		text, err := os.ReadFile(place)
		sum := sha256.Sum256(text)
		if err == nil && hex.EncodeToString(sum[:]) == f.SHA256 {
			return text, nil
		}
	}
	if !pl.online {
		return nil, errNotDownloaded
	}
	err := pl.client.get(ctx, pl.transfer(f, maxHeaderBytes))
	if fatal := pl.store.recordOutcome(f.Path, err); fatal != nil {
		return nil, fatal
	}
	if err != nil {
		return nil, errNotDownloaded
	}
	return os.ReadFile(pl.store.partial(f))
}

// transfer describes the download of a listed file. The limit, unless it is 0,
// bounds a file whose size is not listed.
func (j *Job) transfer(f catalog.File, limit int64) transfer {
	return transfer{
		listed: f.Path, to: j.store.partial(f), limit: cmp.Or(f.Bytes, limit),
		check: func(path string) error { return verify(path, f) },
	}
}

// verify returns a corruptError if the file at path does not have the hash of f.
func verify(path string, f catalog.File) error {
	hash, err := hashFile(path)
	if err == nil && hash != f.SHA256 {
		return corruptError{fmt.Errorf("its SHA-256 is %s, not the listed %s", hash, f.SHA256)}
	}
	return err
}

// transferBytes returns the number of bytes that must still be downloaded for the
// lacking files, and whether that number is exact or an estimate.
func (j *Job) transferBytes(lacking []item) (size int64, exact bool) {
	if source := j.dataset.Source; source.Archive != "" {
		return max(0, source.ArchiveBytes-sizeOf(j.store.partial(j.archive()))), false
	}
	exact = true
	for _, f := range lacking {
		size += max(0, f.expected-sizeOf(j.store.partial(f.File)))
		exact = exact && f.Bytes > 0
	}
	return size, exact
}

// fetchFiles downloads the selected records from a source that serves single files.
func (j *Job) fetchFiles(ctx context.Context) (*plan, error) {
	p, err := j.plan(ctx, true)
	if err != nil {
		return nil, err
	}
	size, _ := j.transferBytes(p.lacking)
	if err := j.checkSpace(size); err != nil {
		return nil, err
	}
	j.meter.begin("downloading", size)
	return p, forEach(ctx, p.records, j.fetchRecord)
}

// fetchRecord fetches a record's files in reverse order, so that a header is put in
// place after all the files that it names. It stops at the first file that fails.
func (j *Job) fetchRecord(ctx context.Context, r *record) error {
	if r.err != nil {
		header := r.files[0].Path
		if j.store.failure(header) != nil {
			return nil
		}
		// The list may be at fault, and a recorded failure makes the next run fetch it again.
		return j.store.recordOutcome(header, fileError{r.err})
	}
	for _, f := range slices.Backward(r.files) {
		if err := j.fetchFile(ctx, f.File); err != nil {
			return j.store.recordOutcome(f.Path, err)
		}
	}
	return nil
}

// fetchFile puts a file in place. It downloads the file unless a correct copy is
// here.
func (j *Job) fetchFile(ctx context.Context, f catalog.File) error {
	release := j.store.claim(f)
	defer release()
	if j.store.has(f) {
		return nil
	}
	if verify(j.store.partial(f), f) != nil {
		if err := j.client.get(ctx, j.transfer(f, 0)); err != nil {
			return err
		}
	}
	return j.store.publish(f)
}

// checkSpace returns an error if the disk is known to have fewer than size bytes
// free.
func (j *Job) checkSpace(size int64) error {
	if free, known := j.freeSpace(j.store.dir); known && free < size {
		return plain.Errorf("not enough free space in %s: it needs %s and has %s\nchoose another folder with {data-dir}, or fewer records with {limit}",
			j.store.dir, humanize.Bytes(uint64(size)), humanize.Bytes(uint64(free)))
	}
	return nil
}
