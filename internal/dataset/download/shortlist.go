package download

import (
	"context"
	"errors"
	"path"
	"strings"

	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// errShortlistWrong means that the shortlist cannot be used, for example because the
// source has other records than the shortlist names.
var errShortlistWrong = errors.New("the source differs from its shortlist")

// shortlistApplies reports whether the shortlist covers every record of the
// selection.
func (j *Job) shortlistApplies() bool {
	return j.selection.MinSamples >= j.dataset.Source.Shortlist.MinSamples
}

// shortlisted returns the selected records, with the lengths that the shortlist
// gives. It reports false if files lacks a record of the shortlist, up to the last
// selected record. A record counts as present if two files have its name: a header
// and a signal file.
func (j *Job) shortlisted(files []catalog.File) (records []*record, ok bool) {
	byName := map[string][]catalog.File{}
	for _, f := range files {
		name := strings.TrimSuffix(path.Base(f.Path), path.Ext(f.Path))
		byName[name] = append(byName[name], f)
	}
	limit := j.selection.Limit
	for _, known := range j.dataset.Source.Shortlist.Records {
		if len(byName[known.Name]) < 2 {
			return nil, false
		}
		for _, r := range j.candidates(byName[known.Name]) {
			r.samples = known.Samples
			if r.samples >= j.selection.MinSamples {
				records = append(records, r)
			}
		}
		if limit > 0 && len(records) >= limit {
			return records[:limit], true
		}
	}
	return records, true
}

// selectByShortlist reads only the headers of the records that the shortlist
// selects, and no more of the source's list than they need. It returns errShortlistWrong
// at the first record that is absent, or whose header gives another length.
func (j *Job) selectByShortlist(ctx context.Context, online bool) ([]*record, listing, error) {
	if len(j.dataset.Source.Shortlist.Records) == 0 || !j.shortlistApplies() {
		return nil, listing{}, errShortlistWrong
	}
	l, err := j.list(ctx, online, func(files []catalog.File) bool {
		// Only the whole list shows whether a record has an annotation file.
		_, ok := j.shortlisted(files)
		return ok && j.selection.Annotator == ""
	})
	if err != nil {
		return nil, listing{}, err
	}
	records, ok := j.shortlisted(l.files)
	if !ok {
		return nil, l, errShortlistWrong
	}
	pl := j.newPlanner(online, l.files)
	j.meter.set(Status{Stage: "reading headers", Total: int64(len(records)), Files: true})
	return records, l, forEach(ctx, records, pl.describeShortlisted)
}

// describeShortlisted describes a record whose length the shortlist has set. It returns
// errShortlistWrong if the header gives another length, or names a file that is not listed.
func (pl planner) describeShortlisted(ctx context.Context, r *record) error {
	promised := r.samples
	if err := pl.describe(ctx, r); err != nil {
		return err
	}
	if errors.Is(r.err, errUnlisted) {
		return errShortlistWrong
	}
	if r.err == nil && r.samples != promised {
		return errShortlistWrong
	}
	return nil
}
