package main

import (
	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/dataset"
)

// addCompletions registers shell completions for the values of the main command's flags.
// It ignores the errors, which occur only for a flag that does not exist; a test checks that.
func addCompletions(root *cobra.Command, r *dataset.Request) {
	for flag, values := range map[string][]string{
		"ties":      {"noise", "position"},
		"channels":  {"all", "first"},
		"separator": {"comma", "semicolon", "tab", "space", "bar"},
		"decimal":   {"point", "comma"},
		"series-in": {"columns", "rows"},
		"header":    {"yes", "no"},
		"encoding":  {"utf-8", "utf-16le", "utf-16be", "windows-1252"},
	} {
		_ = root.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
	_ = root.MarkFlagDirname("out")
	_ = root.RegisterFlagCompletionFunc("dataset", completeNames(r))
}

// completeNames returns a shell completion function that offers the names of the datasets.
func completeNames(r *dataset.Request) cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		if known, err := r.Catalog(); err == nil {
			for _, d := range known.Datasets() {
				names = append(names, cobra.CompletionWithDesc(d.Name, d.Title))
			}
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}
