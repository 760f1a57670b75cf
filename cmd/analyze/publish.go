package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/exhibit"
	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/reports"
	"github.com/banana-tda/banana/stats"
)

// fewSeries is the most that get a line each on standard output.
const fewSeries = 20

// claim locks a result folder that is to get the given tables.
func claim(dir string, tables []string) (*result.Folder, error) {
	folder, err := result.Claim(dir, func(name string) bool { return name == exhibit.FileName || reports.Owns(name) })
	if err != nil {
		return nil, err
	}
	if err := folder.CheckFree(tables); err != nil {
		folder.Release()
		return nil, err
	}
	return folder, nil
}

// publish adds the reports to the staged tables, and puts all in place.
func publish(folder *result.Folder, withPage bool) error {
	results, err := stats.Open(folder.Stage())
	if err != nil {
		return err
	}
	files := reports.Tables(results)
	if withPage {
		page, err := reports.Page(results)
		if err != nil {
			return fmt.Errorf("making the report: %w\n--no-report writes the results without it", err)
		}
		maps.Copy(files, page)
	}
	for name, data := range files {
		if err := folder.Put(name, data); err != nil {
			return err
		}
	}
	return folder.Publish()
}

// present prints the result in dir, and returns errSomeFailed if it has failures.
func present(cmd *cobra.Command, dir string, quiet bool) error {
	results, err := stats.Open(dir)
	if err != nil {
		return err
	}
	var series, failed int
	for _, summary := range results.Summaries {
		series, failed = series+summary.Series, failed+summary.Failed
	}
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	if quiet {
		stderr = io.Discard
	}
	if series > 0 && series <= fewSeries {
		err = reports.WriteSeries(stdout, results)
		fmt.Fprintln(stdout)
	}
	if err := cmp.Or(err, reports.WriteSummary(stdout, results), writeReasons(stderr, results)); err != nil {
		return fmt.Errorf("the results are in %s, but could not be printed: %w", dir, err)
	}
	fmt.Fprintf(stderr, "Results are in %s\n", plain.Line(dir))
	if failed > 0 {
		return errSomeFailed
	}
	return nil
}

// writeReasons says how many inputs and series have no result, and why.
func writeReasons(w io.Writer, results *stats.Results) error {
	counts := map[string]map[string]int{"Skipped": {}, "Failed": {}}
	for row, err := range results.Skipped() {
		switch {
		case err != nil:
			return err
		case row.Failed:
			counts["Failed"][row.Reason]++
		default:
			counts["Skipped"][row.Reason]++
		}
	}
	for _, outcome := range []string{"Skipped", "Failed"} {
		var reasons []string
		for _, reason := range slices.Sorted(maps.Keys(counts[outcome])) {
			reasons = append(reasons, plain.Count(counts[outcome][reason])+" "+reason)
		}
		if len(reasons) > 0 {
			line := fmt.Sprintf("%s: %s (see %s)", outcome, strings.Join(reasons, ", "), filepath.Join(results.Dir, format.Skipped))
			fmt.Fprintln(w, plain.Line(line))
		}
	}
	return nil
}
