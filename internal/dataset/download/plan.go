package download

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// errNotHere is the fault of a file that has not been asked for. A plan that may
// not fetch stops with it at the first list or header that it lacks.
var errNotHere = errors.New("not downloaded")

var errUnlisted = errors.New("the source does not list")

// An item is a listed file and its size, be that only an estimate.
type item struct {
	catalog.File
	expected int64
}

// A record is one input of the analysis.
type record struct {
	name    string
	files   []item // first the one that stands for the record
	samples int64  // 0 if unknown
	err     error  // set if there is no telling what its files are
}

// A plan is the records that a selection comes to.
type plan struct {
	records []*record
	lacking []item // their files that are not in place, each once
}

// A planner walks the source's list in the order of the records' names.
type planner struct {
	*Job
	online bool
	listed map[string]catalog.File
	parts  map[string]bool // files that belong to a record seen so far
}

func (j *Job) newPlanner(online bool, files []catalog.File) planner {
	pl := planner{j, online, map[string]catalog.File{}, map[string]bool{}}
	for _, f := range files {
		if catalog.SafePath(f.Path) {
			pl.listed[f.Path] = f
		}
	}
	return pl
}

// selected returns the records that the selection comes to. Where the shortlist
// does not tell them, the headers do.
func (j *Job) selected(ctx context.Context, online bool) ([]*record, error) {
	records, l, err := j.selectByShortlist(ctx, online)
	// A header can also be lacking because an earlier run found the shortlist wrong.
	if errors.Is(err, errUnlike) || errors.Is(err, errNotHere) {
		if !l.whole {
			if l, err = j.list(ctx, online, nil); err != nil {
				return nil, err
			}
		}
		records, err = j.newPlanner(online, l.files).selectRecords(ctx, j.candidates(l.files))
	}
	if err == nil && len(records) == 0 {
		err = fmt.Errorf("none of the %d files that its source lists is a record that the dataset's files and min_samples select", len(l.files))
	}
	return records, err
}

func (j *Job) plan(ctx context.Context, online bool) (*plan, error) {
	records, err := j.selected(ctx, online)
	if err != nil {
		return nil, err
	}
	j.meter.set(Status{Stage: "checking files", Total: int64(len(records)), Files: true})
	p, seen := &plan{records: records}, map[string]bool{}
	for _, r := range records {
		for _, f := range r.files {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if r.err == nil && !seen[f.Path] && !j.store.has(f.File) {
				p.lacking = append(p.lacking, f)
				seen[f.Path] = true
			}
		}
		j.meter.add(1, true)
	}
	return p, nil
}

// candidates returns, in order, a record for each file that may stand for one.
func (j *Job) candidates(files []catalog.File) []*record {
	short := j.dataset.Source.Shortlist
	narrow := len(short.Files) > 0 && j.shortlistHolds()
	var records []*record
	for _, f := range files {
		if !j.dataset.Match(f.Path) || narrow && !short.Files.Match(f.Path) || j.dataset.Format == "wfdb" && !isHeader(f.Path) {
			continue
		}
		r := &record{name: f.Path, files: []item{{f, f.Bytes}}}
		if isHeader(f.Path) {
			r.name = withoutHeaderExt(f.Path)
		}
		if !catalog.SafePath(f.Path) {
			r.err = errors.New("the source lists it with a path that is not inside the dataset's folder")
		}
		records = append(records, r)
	}
	slices.SortStableFunc(records, func(a, b *record) int { return strings.Compare(a.name, b.name) })
	return records
}

// selectRecords reads headers a batch at a time, until it has enough records.
func (pl planner) selectRecords(ctx context.Context, rest []*record) ([]*record, error) {
	limit := pl.selection.Limit
	status := Status{Stage: "reading headers", Files: true}
	if limit == 0 {
		limit, status.Total = len(rest), int64(len(rest))
	}
	pl.meter.set(status)

	var selected []*record
	for len(rest) > 0 && (len(selected) < limit || mayBeSegment(selected[limit-1], rest[0])) {
		batch := rest[:min(len(rest), max(limit-len(selected), connections))]
		rest = rest[len(batch):]
		if err := each(ctx, batch, pl.describe); err != nil {
			return nil, err
		}
		for _, r := range batch {
			for _, f := range r.files[1:] {
				pl.parts[f.Path] = true
			}
			if r.samples == 0 || r.samples >= pl.selection.MinSamples {
				selected = append(selected, r)
			}
		}
		selected = slices.DeleteFunc(selected, func(r *record) bool { return pl.parts[r.files[0].Path] })
	}
	return selected[:min(limit, len(selected))], nil
}

// mayBeSegment reports whether r is named as the segments of a record are, while
// its folder has more headers, one of which may claim it.
func mayBeSegment(r, next *record) bool {
	return isHeader(r.files[0].Path) && segmentName.MatchString(r.name) && path.Dir(r.name) == path.Dir(next.name)
}

// describe adds to a WFDB record its length and the files that its header names.
func (pl planner) describe(ctx context.Context, r *record) error {
	defer pl.meter.add(1, true)
	if r.err != nil || !isHeader(r.files[0].Path) {
		return nil
	}
	top, err := pl.addFiles(ctx, r, r.files[0].File)
	r.samples = top.frames * top.perFrame
	for _, name := range top.segments {
		if f, added := pl.add(r, r.files[0].File, name, 0); added && err == nil {
			var segment outline
			segment, err = pl.addFiles(ctx, r, f)
			r.samples = max(r.samples, top.frames*segment.perFrame)
		}
	}
	return err
}

// addFiles adds to r the signal files of one header.
func (pl planner) addFiles(ctx context.Context, r *record, header catalog.File) (outline, error) {
	text, err := pl.header(ctx, header)
	if errors.Is(err, errNotHere) {
		if failure := pl.store.failure(header.Path); failure != nil {
			r.err, err = failure, nil
		}
	}
	o := parseOutline(string(text), path.Base(withoutHeaderExt(header.Path)))
	for _, name := range slices.Sorted(maps.Keys(o.signals)) {
		pl.add(r, header, name, o.signals[name])
	}
	return o, err
}

// add adds to r a file that a header names, unless r has it. Only what the source
// lists is ever fetched.
func (pl planner) add(r *record, header catalog.File, name string, expected int64) (f catalog.File, added bool) {
	f, ok := pl.locate(path.Dir(header.Path), name)
	if !ok {
		r.err = fmt.Errorf("%s needs %s, which %w", header.Path, name, errUnlisted)
		return f, false
	}
	if slices.ContainsFunc(r.files, func(had item) bool { return had.Path == f.Path }) {
		return f, false
	}
	r.files = append(r.files, item{f, cmp.Or(f.Bytes, expected)})
	return f, true
}

// locate finds a name that a header in dir gives, in the spellings that the reader tries.
func (pl planner) locate(dir, name string) (catalog.File, bool) {
	for _, spelling := range filename.Spellings(name) {
		if f, ok := pl.listed[path.Join(dir, spelling)]; ok {
			return f, true
		}
	}
	return catalog.File{}, false
}
