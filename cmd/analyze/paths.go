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

// expandPatterns replaces each wildcard pattern among the paths by the files that it
// matches, because the shells of Windows do not. A pattern without matches is kept.
func expandPatterns(paths []string) (expanded []string) {
	for _, path := range paths {
		if matches := matchPattern(path); len(matches) > 0 {
			expanded = append(expanded, matches...)
		} else {
			expanded = append(expanded, path)
		}
	}
	return expanded
}

// matchPattern returns the files that a wildcard pattern matches, or nil if a file has
// exactly that name. As in Unix shells, only a pattern whose last element starts with
// a dot matches hidden files.
func matchPattern(pattern string) []string {
	if !strings.ContainsAny(pattern, "*?") {
		return nil
	}
	if _, err := os.Lstat(pattern); err == nil {
		return nil
	}
	matches, _ := filepath.Glob(pattern) // A malformed pattern has no matches.
	if isHidden(pattern) {
		return matches
	}
	return slices.DeleteFunc(matches, isHidden)
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// maxTypos is the number of edits by which a word may differ from the name of a
// command for that command to be suggested.
const maxTypos = 2

// suggestForMissingPath adds a suggestion to the error for a path that does not exist,
// if the path resembles a command or names a dataset. It returns other errors unchanged.
func suggestForMissingPath(cmd *cobra.Command, err error) error {
	missing, ok := errors.AsType[*dataset.PathError](err)
	if !ok {
		return err
	}
	// A very short word is within maxTypos of too many names to be a useful hint.
	commands := cmd.SuggestionsFor(missing.Path)
	if len(commands) > 0 && len(missing.Path) > maxTypos {
		return fmt.Errorf("%w\ndid you mean `analyze %s`?", err, commands[0])
	}
	named := dataset.Request{BuiltIn: banana.DatasetsYAML, Datasets: []string{missing.Path}}
	if _, selectErr := named.Select(); selectErr == nil {
		return fmt.Errorf("%w\ndid you mean `analyze --dataset %s`?", err, missing.Path)
	}
	return err
}
