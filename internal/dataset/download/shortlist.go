package download

import (
	"context"
	"errors"
	"path"
	"strings"

	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// errUnlike means that a source's records are not those that its shortlist names.
var errUnlike = errors.New("the source differs from its shortlist")

// shortlistHolds reports whether the shortlist covers all that is selected.
func (j *Job) shortlistHolds() bool {
	return j.selection.MinSamples >= j.dataset.Source.Shortlist.MinSamples
}

// shortlisted returns the selected records, with the lengths that the shortlist
// gives them. It reports false unless the files include a header and a file of
// the same name for every record that the shortlist has up to the last of them.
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
			if r.samples = known.Samples; r.samples >= j.selection.MinSamples {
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
// selects, and no more of the source's list than they need. It returns errUnlike
// at the first record that is absent, or whose header gives another length.
func (j *Job) selectByShortlist(ctx context.Context, online bool) ([]*record, listing, error) {
	if len(j.dataset.Source.Shortlist.Records) == 0 || !j.shortlistHolds() {
		return nil, listing{}, errUnlike
	}
	l, err := j.list(ctx, online, func(files []catalog.File) bool {
		_, ok := j.shortlisted(files)
		return ok
	})
	if err != nil {
		return nil, listing{}, err
	}
	records, ok := j.shortlisted(l.files)
	if !ok {
		return nil, l, errUnlike
	}
	pl := j.newPlanner(online, l.files)
	j.meter.set(Status{Stage: "reading headers", Total: int64(len(records)), Files: true})
	return records, l, each(ctx, records, func(ctx context.Context, r *record) error {
		promised := r.samples
		err := pl.describe(ctx, r)
		if err == nil && (errors.Is(r.err, errUnlisted) || r.err == nil && r.samples != promised) {
			return errUnlike
		}
		return err
	})
}
