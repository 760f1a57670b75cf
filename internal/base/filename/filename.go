// Package filename holds what the readers and the downloader both know about
// the names of files. All its paths are separated by slashes.
package filename

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// Spellings returns the paths under which to look for a file that a header names.
// The name itself comes first. Then comes the bare name beside the header, also in
// the letter cases that copying from old media leaves behind.
func Spellings(name string) []string {
	slashed := strings.ReplaceAll(name, `\`, "/")
	base, ext := path.Base(slashed), path.Ext(slashed)
	stem := strings.TrimSuffix(base, ext)
	return slices.Compact([]string{
		slashed,
		base,
		stem + strings.ToUpper(ext),
		stem + strings.ToLower(ext),
		strings.ToUpper(base),
		strings.ToLower(base),
	})
}

var documentation = regexp.MustCompile(`^(RECORDS|ANNOTATORS)\b|(?i)^read_?me|(^|[-_.]|\d)annotations?\.|` +
	`^(licen[cs]e[^.]*|copying|notice|changelog|citation|requirements|(sha\d*|md5|check)sums?)(\.txt|\.md)?$`)

// IsDocumentation reports whether a path is named like one of the licences, lists
// and notes that come with recordings.
func IsDocumentation(name string) bool { return documentation.MatchString(path.Base(name)) }
