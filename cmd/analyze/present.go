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

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports"
	"github.com/banana-tda/banana/stats"
)

// maxListedSeries is the largest number of series that are listed one by one on
// standard output. A larger result gets only its summary.
const maxListedSeries = 20

// printResults prints a result. It returns errSomeFailed if any input failed.
func printResults(cmd *cobra.Command, results *stats.Results, quiet bool) error {
	var series, failed int
	for _, summary := range results.Summaries {
		series += summary.Series
		failed += summary.Failed
	}
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	if quiet {
		stderr = io.Discard
	}
	// Each part is printed even if an earlier part could not be.
	var seriesErr error
	if series > 0 && series <= maxListedSeries {
		seriesErr = reports.WriteSeries(stdout, results)
		fmt.Fprintln(stdout)
	}
	summaryErr := reports.WriteSummary(stdout, results)
	reasonsErr := writeReasons(stderr, results)
	if err := cmp.Or(seriesErr, summaryErr, reasonsErr); err != nil {
		return fmt.Errorf("the results are in %s, but could not be printed: %w", results.Dir, err)
	}
	fmt.Fprintf(stderr, "Results are in %s\n", plain.Line(results.Dir))
	if failed > 0 {
		return errSomeFailed
	}
	return nil
}

// writeReasons prints how many inputs and series have no result, by reason.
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
			line := fmt.Sprintf("%s: %s (see %s)", outcome, strings.Join(reasons, ", "), filepath.Join(results.Dir, "skipped.parquet"))
			fmt.Fprintln(w, plain.Line(line))
		}
	}
	return nil
}
