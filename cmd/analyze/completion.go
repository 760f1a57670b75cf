package main

import (
	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// addCompletions tells the shell the values of the main command's flags.
// Registering fails only for a flag that does not exist, which a test rules out.
func addCompletions(root *cobra.Command, a *analysis) {
	for flag, values := range map[string][]string{
		"ties":      {"noise", "position"},
		"channels":  {"all", "first"},
		"separator": {"comma", "semicolon", "tab", "space", "bar"},
		"decimal":   {"point", "comma"},
		"header":    {"yes", "no"},
		"encoding":  {"utf-8", "utf-16le", "utf-16be", "windows-1252"},
	} {
		_ = root.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
	}
	_ = root.MarkFlagDirname("out")
	_ = root.RegisterFlagCompletionFunc("dataset", a.data.completeNames)
}

// completeNames offers the names of the datasets.
func (f *dataFlags) completeNames(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if known, err := catalog.Load(banana.DatasetsYAML, f.config); err == nil {
		for _, d := range known.Datasets() {
			names = append(names, cobra.CompletionWithDesc(d.Name, d.Title))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
