package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset"
)

// expand replaces each pattern that names no file by its matches, as the shells of
// Windows do not. Like other shells, it leaves out hidden files.
func expand(paths []string) (expanded []string) {
	hidden := func(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }
	for _, path := range paths {
		var matches []string
		if _, err := os.Lstat(path); err != nil && strings.ContainsAny(path, "*?") {
			matches, _ = filepath.Glob(path) // a bad pattern has none
			matches = slices.DeleteFunc(matches, func(match string) bool { return hidden(match) && !hidden(path) })
		}
		if len(matches) == 0 {
			matches = []string{path}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

// guessMeaning adds to the error of a path that is not there what it may have meant.
func guessMeaning(cmd *cobra.Command, err error) error {
	missing, ok := errors.AsType[*dataset.PathError](err)
	if !ok {
		return err
	}
	if commands := cmd.SuggestionsFor(missing.Path); len(commands) > 0 && len(missing.Path) > 2 {
		return fmt.Errorf("%w\ndid you mean `analyze %s`?", err, commands[0])
	}
	named := dataset.Request{BuiltIn: banana.DatasetsYAML, Datasets: []string{missing.Path}}
	if _, unknown := named.Select(); unknown == nil {
		return fmt.Errorf("%w\ndid you mean `analyze --dataset %s`?", err, missing.Path)
	}
	return err
}
