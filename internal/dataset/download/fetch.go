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
	connections = 4

	// Lists and headers are read into memory, and come without a size.
	maxListBytes   = 2 << 30
	maxHeaderBytes = 16 << 20
)

// each does the work for all items, a few at a time, until one fails.
func each[T any](ctx context.Context, items []T, work func(context.Context, T) error) error {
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

// header returns a header's text. One that it fetches stays a partial file until
// its record is complete.
func (pl planner) header(ctx context.Context, f catalog.File) ([]byte, error) {
	defer pl.store.claim(f)()
	for _, place := range []string{pl.store.partial(f), pl.store.path(f.Path)} {
		text, err := os.ReadFile(place)
		if sum := sha256.Sum256(text); err == nil && hex.EncodeToString(sum[:]) == f.SHA256 {
			return text, nil
		}
	}
	if !pl.online {
		return nil, errNotHere
	}
	err := pl.client.get(ctx, pl.transfer(f, maxHeaderBytes))
	if fatal := pl.store.settle(f.Path, err); fatal != nil {
		return nil, fatal
	} else if err != nil {
		return nil, errNotHere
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

func verify(path string, f catalog.File) error {
	hash, err := hashFile(path)
	if err == nil && hash != f.SHA256 {
		return damage{fmt.Errorf("its SHA-256 is %s, not the listed %s", hash, f.SHA256)}
	}
	return err
}

// transferBytes returns how much has yet to arrive for these files to be here.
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

// fetchFiles serves a source whose files come one by one.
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
	return p, each(ctx, p.records, j.fetchRecord)
}

// fetchRecord goes backward through a record's files, so that a header takes its
// name after all that it names. It stops at the first that cannot be had.
func (j *Job) fetchRecord(ctx context.Context, r *record) error {
	if header := r.files[0].Path; r.err != nil {
		if j.store.failure(header) != nil {
			return nil
		}
		return j.store.settle(header, refusal{r.err}) // the list may be at fault
	}
	for _, f := range slices.Backward(r.files) {
		if err := j.fetchFile(ctx, f.File); err != nil {
			return j.store.settle(f.Path, err)
		}
	}
	return nil
}

func (j *Job) fetchFile(ctx context.Context, f catalog.File) error {
	defer j.store.claim(f)()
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

func (j *Job) checkSpace(size int64) error {
	if free, known := j.freeSpace(j.store.dir); known && free < size {
		return plain.Errorf("not enough free space in %s: it needs %s and has %s\nchoose another folder with {data-dir}, or fewer records with {limit}",
			j.store.dir, humanize.Bytes(uint64(size)), humanize.Bytes(uint64(free)))
	}
	return nil
}
