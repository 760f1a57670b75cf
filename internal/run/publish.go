package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run/folder"
	"github.com/banana-tda/banana/reports"
	"github.com/banana-tda/banana/stats"
)

// claim locks a folder that is to get a result with these settings.
func claim(dir string, settings stats.Settings) (*folder.Folder, error) {
	out, err := folder.Claim(dir)
	if err != nil {
		return nil, err
	}
	if err := out.CheckFree(settings.Tables(), isCompanion); err != nil {
		out.Release()
		return nil, err
	}
	return out, nil
}

// CheckOut returns the error that a run with these settings would meet in dir.
func CheckOut(dir string, settings stats.Settings) error {
	out, err := claim(dir, settings)
	if err == nil {
		out.Release()
	}
	return err
}

// isCompanion reports whether a result has a file of that name beside its tables. The name
// is relative to the folder, and has forward slashes.
func isCompanion(name string) bool {
	return name == exhibit.FileName || reports.Owns(name) || stats.IsDerived(name)
}

// publish adds the reports to the staged tables, and puts all files in place.
func publish(out *folder.Folder, withPage bool) (*stats.Results, error) {
	results, err := stats.Open(out.Stage())
	if err != nil {
		return nil, err
	}
	if err := stageReports(out, results, withPage); err != nil {
		return nil, plain.Errorf("making the report: %w\n{no-report} writes the results without it", err)
	}
	if err := out.Publish(isCompanion); err != nil {
		return nil, err
	}
	results.Dir = out.Dir()
	return results, nil
}

// refresh replaces the reports of the result that is already in place.
func refresh(out *folder.Folder, results *stats.Results, withPage bool) error {
	if err := stageReports(out, results, withPage); err != nil {
		return err
	}
	return out.Replace(reports.Owns)
}

func stageReports(out *folder.Folder, results *stats.Results, withPage bool) error {
	var (
		page    map[string][]byte
		drawing errgroup.Group
	)
	if withPage { // Both parts read the series, which takes long if there are many.
		drawing.Go(func() (err error) {
			page, err = reports.Page(results)
			return err
		})
	}
	files := reports.Tables(results)
	if err := drawing.Wait(); err != nil {
		return err
	}
	maps.Copy(files, page)
	for name, data := range files {
		if err := out.Put(name, data); err != nil {
			return err
		}
	}
	return nil
}

// Report writes the reports of the result in dir again.
func Report(dir string) (*stats.Results, error) {
	out, claimErr := folder.Claim(dir)
	if claimErr == nil {
		defer out.Release()
	}
	results, err := stats.Open(dir)
	if err != nil || claimErr != nil {
		return nil, cmp.Or(err, claimErr)
	}
	return results, refresh(out, results, true)
}

// Merge joins the results in dirs into opt.Out, and tells again what failed in them.
func Merge(ctx context.Context, dirs []string, opt Options) (*stats.Results, error) {
	var parts []*stats.Results
	for _, dir := range dirs {
		if folder.Unfinished(dir) {
			return nil, fmt.Errorf("%s is unfinished: its run is still going, or was interrupted and must be run again", dir)
		}
		part, err := stats.Open(dir)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	out, err := claim(opt.Out, parts[0].Run.Settings)
	if err != nil {
		return nil, err
	}
	defer out.Release()
	if err := stats.Merge(ctx, out.Stage(), parts); err != nil {
		return nil, err
	}
	results, err := publish(out, !opt.NoReport)
	if err != nil {
		return nil, err
	}
	failures, err := failuresOf(results)
	tellFailures(opt.Listener, failures)
	return results, err
}

func failuresOf(results *stats.Results) (failures []stats.Skipped, err error) {
	for row, err := range results.Skipped() {
		if err != nil {
			return nil, err
		}
		if row.Failed {
			failures = append(failures, row)
		}
	}
	return failures, nil
}

func tellFailures(listener plain.Listener, failures []stats.Skipped) {
	for _, row := range failures {
		listener.Fail(subjectOf(row), errors.New(row.Detail))
	}
}
