package download

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// These files in the state folder hold the source's list of checksums, and the part of
// it that has arrived so far.
const wholeList, partialList = "checksums.txt", "checksums.txt.part"

// While the list arrives, it is checked at intervals for whether enough of it is here.
// A check takes longer as the list grows, so the interval is at least listCheckFactor
// times as long as the last check took.
const (
	minListCheckInterval = 100 * time.Millisecond
	listCheckFactor      = 20
)

// A listing holds all the files of a source, or only the first files of its list.
type listing struct {
	files []catalog.File
	whole bool
}

// list returns the source's files. Unless enough is nil, list may return only the
// first files, as soon as enough accepts them. A list from an earlier run is reused
// if it came from this source and has not led to a failure.
func (j *Job) list(ctx context.Context, online bool, enough func([]catalog.File) bool) (listing, error) {
	source, st := j.dataset.Source, j.store.state
	if source.Manifest != nil {
		return listing{source.Manifest, true}, nil
	}
	addresses := j.client.addresses(source.Checksums)
	trustPartial := slices.Contains(addresses, st.BegunBy)
	trustWhole := slices.Contains(addresses, st.ListedBy) && len(st.Failed) == 0
	if trustPartial || !online {
		if files, ok := j.readPartialList(enough); ok {
			return listing{files, false}, nil
		}
	}
	if trustWhole || !online {
		if files, err := readList(j.store.private(wholeList)); err == nil {
			return listing{files, true}, nil
		}
	}
	if !online {
		return listing{}, errNotDownloaded
	}

	if !trustPartial {
		os.Remove(j.store.private(partialList))
		j.store.update(func(st *state) { st.BegunBy = addresses[0] })
		if err := j.store.save(); err != nil {
			return listing{}, err
		}
	}
	l, err := j.fetchList(ctx, enough)
	if err != nil {
		return listing{}, fmt.Errorf("downloading %s: %w", addresses[0], err)
	}
	if !l.whole {
		return l, nil
	}
	j.store.update(func(st *state) { st.ListedBy, st.BegunBy = addresses[0], "" })
	return l, os.Rename(j.store.private(partialList), j.store.private(wholeList))
}

// readList reads a list of checksums. It returns a corruptError if the file is not
// one.
func readList(path string) ([]catalog.File, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files, err := catalog.ParseChecksums(string(text))
	if err != nil {
		return nil, corruptError{fmt.Errorf("not a list of checksums: %w", err)}
	}
	return files, nil
}

// readPartialList returns the files on the complete lines that have arrived, and
// reports whether enough accepts them.
func (j *Job) readPartialList(enough func([]catalog.File) bool) ([]catalog.File, bool) {
	if enough == nil {
		return nil, false
	}
	text, _ := os.ReadFile(j.store.private(partialList)) // The file may not exist yet.
	completeLines := text[:bytes.LastIndexByte(text, '\n')+1]
	files, err := catalog.ParseChecksums(string(completeLines))
	return files, err == nil && enough(files)
}

// fetchList continues the download of the list until the list is complete, or until
// enough accepts the part that has arrived.
func (j *Job) fetchList(ctx context.Context, enough func([]catalog.File) bool) (listing, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	path := j.store.private(partialList)
	var all []catalog.File
	t := transfer{
		listed: j.dataset.Source.Checksums, to: path, limit: maxListBytes, ended: listEndCheck(path),
		check: func(path string) (err error) {
			all, err = readList(path)
			return err
		},
	}
	j.meter.set(Status{Stage: "listing files", Done: sizeOf(path)})
	done := make(chan error)
	go func() { done <- j.client.get(ctx, t) }()

	wait := minListCheckInterval
	for {
		select {
		case err := <-done:
			return listing{all, true}, err
		case <-time.After(wait):
		}
		began := time.Now()
		if files, ok := j.readPartialList(enough); ok {
			cancel()
			<-done //nolint:errcheck // it was stopped on purpose
			return listing{files, false}, nil
		}
		wait = max(wait, listCheckFactor*time.Since(began))
	}
}

// listEndCheck returns the function for the field ended of a list's [transfer]. A
// list may have been cut short if it stops inside a line, or if its reply states no
// length. Such a list is accepted only when a second reply ends at the same place,
// and no reply has gone further.
func listEndCheck(path string) func(lengthStated bool) error {
	furthest := -1
	return func(lengthStated bool) error {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		looksComplete := lengthStated && bytes.HasSuffix(text, []byte("\n"))
		if looksComplete || len(text) == furthest {
			return nil
		}
		furthest = max(furthest, len(text))
		return temporaryError{errors.New("it seems to be cut short")}
	}
}
