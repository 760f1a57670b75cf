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

// The source's list of checksums, and as much of it as has come so far.
const wholeList, begunList = "checksums.txt", "checksums.txt.part"

// A listing is the source's files, or those that begin its list.
type listing struct {
	files []catalog.File
	whole bool
}

// list returns the source's files, or the first of them as soon as enough,
// unless it is nil, is content with those. What was fetched earlier serves as
// long as it came from this source and has led to no failure.
func (j *Job) list(ctx context.Context, online bool, enough func([]catalog.File) bool) (listing, error) {
	source, st := j.dataset.Source, j.store.state
	if source.Manifest != nil {
		return listing{source.Manifest, true}, nil
	}
	addresses := j.client.addresses(source.Checksums)
	trustBegun := slices.Contains(addresses, st.BegunBy)
	trustWhole := slices.Contains(addresses, st.ListedBy) && len(st.Failed) == 0
	if trustBegun || !online {
		if files, ok := j.readBegunList(enough); ok {
			return listing{files, false}, nil
		}
	}
	if trustWhole || !online {
		if files, err := readList(j.store.private(wholeList)); err == nil {
			return listing{files, true}, nil
		}
	}
	if !online {
		return listing{}, errNotHere
	}

	if !trustBegun {
		os.Remove(j.store.private(begunList))
		j.store.update(func(st *state) { st.BegunBy = addresses[0] })
		if err := j.store.save(); err != nil {
			return listing{}, err
		}
	}
	l, err := j.fetchList(ctx, enough)
	if err != nil {
		return listing{}, fmt.Errorf("downloading %s: %w", addresses[0], err)
	} else if !l.whole {
		return l, nil
	}
	j.store.update(func(st *state) { st.ListedBy, st.BegunBy = addresses[0], "" })
	return l, os.Rename(j.store.private(begunList), j.store.private(wholeList))
}

func readList(path string) ([]catalog.File, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files, err := catalog.ParseChecksums(string(text))
	if err != nil {
		return nil, damage{fmt.Errorf("not a list of checksums: %w", err)}
	}
	return files, nil
}

// readBegunList returns the files on the whole lines that have come, if they are enough.
func (j *Job) readBegunList(enough func([]catalog.File) bool) ([]catalog.File, bool) {
	if enough == nil {
		return nil, false
	}
	text, _ := os.ReadFile(j.store.private(begunList)) // there may be none
	files, err := catalog.ParseChecksums(string(text[:bytes.LastIndexByte(text, '\n')+1]))
	return files, err == nil && enough(files)
}

// fetchList carries on with the list until it is whole, or enough of it has come.
func (j *Job) fetchList(ctx context.Context, enough func([]catalog.File) bool) (listing, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	path := j.store.private(begunList)
	var all []catalog.File
	t := transfer{
		listed: j.dataset.Source.Checksums, to: path, limit: maxListBytes, ended: doubtEnd(path),
		check: func(path string) (err error) {
			all, err = readList(path)
			return err
		},
	}
	j.meter.set(Status{Stage: "listing files", Done: sizeOf(path)})
	done := make(chan error)
	go func() { done <- j.client.get(ctx, t) }()

	for wait := 100 * time.Millisecond; ; {
		select {
		case err := <-done:
			return listing{all, true}, err
		case <-time.After(wait):
		}
		began := time.Now()
		if files, ok := j.readBegunList(enough); ok {
			cancel()
			<-done //nolint:errcheck // it was stopped on purpose
			return listing{files, false}, nil
		}
		wait = max(wait, 20*time.Since(began)) // looking takes longer as the list grows
	}
}

// doubtEnd returns the [transfer]'s ended of a list. A list may have been cut if
// it stops inside a line, or its reply states no length. It is then believed only
// when a second reply ends at the same place, and none has gone further.
func doubtEnd(path string) func(lengthStated bool) error {
	furthest := -1
	return func(lengthStated bool) error {
		text, err := os.ReadFile(path)
		if err != nil || lengthStated && bytes.HasSuffix(text, []byte("\n")) || len(text) == furthest {
			return err
		}
		furthest = max(furthest, len(text))
		return setback{errors.New("it seems to be cut short")}
	}
}
