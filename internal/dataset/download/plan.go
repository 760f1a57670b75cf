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

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// errNotDownloaded is the error of a file that has not been requested yet. A planner
// that is offline stops with this error at the first list or header that it lacks.
var errNotDownloaded = errors.New("not downloaded")

// errUnlisted ends the message about a file that a header names and the source lacks.
var errUnlisted = errors.New("the source does not list")

// An item is a listed file and its expected size, which may be an estimate.
type item struct {
	catalog.File
	expected int64
}

// A record is one input of the analysis.
type record struct {
	name    string
	files   []item // The first file is the one that a reader opens.
	samples int64  // 0 if unknown
	err     error  // set if the record's files cannot be determined
}

// A plan holds the selected records, and the files that they lack.
type plan struct {
	records []*record
	lacking []item // the records' files that are not in place, each once
}

// A planner walks the source's list in the order of the records' names.
type planner struct {
	*Job
	online bool // The planner may fetch headers.
	listed map[string]catalog.File
	parts  map[string]bool // the files that the headers read so far name
}

func (j *Job) newPlanner(online bool, files []catalog.File) planner {
	pl := planner{Job: j, online: online, listed: map[string]catalog.File{}, parts: map[string]bool{}}
	for _, f := range files {
		if catalog.SafePath(f.Path) {
			pl.listed[f.Path] = f
		}
	}
	return pl
}

// selected returns the records of the job's selection. It uses the shortlist if it
// can, and otherwise reads the headers.
func (j *Job) selected(ctx context.Context, online bool) ([]*record, error) {
	records, l, err := j.selectByShortlist(ctx, online)
	// A header can also be lacking because an earlier run found the shortlist wrong.
	if errors.Is(err, errShortlistWrong) || errors.Is(err, errNotDownloaded) {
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

// plan selects the records and finds which of their files are lacking. Unless online
// is set, it makes no request.
func (j *Job) plan(ctx context.Context, online bool) (*plan, error) {
	records, err := j.selected(ctx, online)
	if err != nil {
		return nil, err
	}
	j.meter.set(Status{Stage: "checking files", Total: int64(len(records)), Files: true})
	p := &plan{records: records}
	seen := map[string]bool{}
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
		j.meter.addFile()
	}
	return p, nil
}

// isCandidate reports whether a listed file may be the first file of a selected record.
func (j *Job) isCandidate(listed string) bool {
	if j.dataset.Format == "wfdb" && !isHeader(listed) {
		return false
	}
	shortlisted := j.dataset.Source.Shortlist.Files
	if len(shortlisted) > 0 && j.shortlistApplies() && !shortlisted.Match(listed) {
		return false
	}
	return j.dataset.Match(listed)
}

// candidates returns a record for each file that is a candidate, sorted by name.
func (j *Job) candidates(files []catalog.File) []*record {
	var records []*record
	for _, f := range files {
		if !j.isCandidate(f.Path) {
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
		limit = len(rest)
		status.Total = int64(len(rest))
	}
	pl.meter.set(status)

	var selected []*record
	for len(rest) > 0 {
		if len(selected) >= limit && !mayBeSegment(selected[limit-1], rest[0]) {
			break
		}
		size := min(len(rest), max(limit-len(selected), connections))
		batch := rest[:size]
		rest = rest[size:]
		if err := forEach(ctx, batch, pl.describe); err != nil {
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
		// A segment of another record is not a record of its own.
		selected = slices.DeleteFunc(selected, func(r *record) bool { return pl.parts[r.files[0].Path] })
	}
	return selected[:min(limit, len(selected))], nil
}

// mayBeSegment reports whether r may turn out to be a segment of a later record. That
// is so if r has the name of a segment, and the next header is in the same folder.
func mayBeSegment(r, next *record) bool {
	return isHeader(r.files[0].Path) && segmentName.MatchString(r.name) && path.Dir(r.name) == path.Dir(next.name)
}

// describe sets the length of a WFDB record, and adds the files that its header
// names. It leaves other records as they are.
func (pl planner) describe(ctx context.Context, r *record) error {
	defer pl.meter.addFile()
	if r.err != nil || !isHeader(r.files[0].Path) {
		return nil
	}
	top, err := pl.addFiles(ctx, r, r.files[0].File)
	r.samples = top.frames * top.perFrame
	for _, name := range top.segments {
		f, added := pl.add(r, r.files[0].File, name, 0)
		if added && err == nil {
			var segment outline
			segment, err = pl.addFiles(ctx, r, f)
			r.samples = max(r.samples, top.frames*segment.perFrame)
		}
	}
	pl.addAnnotations(r)
	return err
}

// addAnnotations adds to a WFDB record the annotation file that the selection asks for.
// If the source has none, the record is still fetched, and its reader reports the lack.
func (pl planner) addAnnotations(r *record) {
	if pl.selection.Annotator == "" {
		return
	}
	header := r.files[0].File
	name := events.FileName(header.Path, pl.selection.Annotator)
	if _, listed := pl.locate(path.Dir(header.Path), name); listed {
		pl.add(r, header, name, 0)
	}
}

// addFiles adds to r the signal files of one header.
func (pl planner) addFiles(ctx context.Context, r *record, header catalog.File) (outline, error) {
	text, err := pl.header(ctx, header)
	if errors.Is(err, errNotDownloaded) {
		if failure := pl.store.failure(header.Path); failure != nil {
			r.err = failure // The header has failed, which spoils only this record.
			err = nil
		}
	}
	o := parseOutline(string(text), path.Base(withoutHeaderExt(header.Path)))
	for _, name := range slices.Sorted(maps.Keys(o.signals)) {
		pl.add(r, header, name, o.signals[name])
	}
	return o, err
}

// add adds to r a file that a header names, unless r already has the file. If the
// source does not list the file, add sets r.err, because only listed files are
// fetched.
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

// locate finds the listed file that a header in dir names. It tries the same
// spellings as the WFDB reader.
func (pl planner) locate(dir, name string) (catalog.File, bool) {
	for _, spelling := range filename.Spellings(name) {
		if f, ok := pl.listed[path.Join(dir, spelling)]; ok {
			return f, true
		}
	}
	return catalog.File{}, false
}
