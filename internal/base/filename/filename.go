// Package filename holds the rules about file names that the readers and the downloader
// share. All paths in this package are separated by slashes.
package filename

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// Spellings returns the paths at which to look for a file that a header refers to.
// The first path is the name itself. The other paths omit the folders, so that they lie
// beside the header, and vary the letter case, which copying from old media often changes.
func Spellings(name string) []string {
	slashed := strings.ReplaceAll(name, `\`, "/")
	base := path.Base(slashed)
	ext := path.Ext(slashed)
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

// documentation matches the base names of files that accompany recordings.
var documentation = regexp.MustCompile(strings.Join([]string{
	`^(RECORDS|ANNOTATORS)\b`, // PhysioNet's lists, in capitals only
	`(?i:^read_?me)`,
	`(?i:(^|[-_.]|\d)annotations?\.)`,
	`(?i:^(licen[cs]e[^.]*|copying|notice|changelog|citation|requirements|(sha\d*|md5|check)sums?)(\.txt|\.md)?$)`,
}, "|"))

// IsDocumentation reports whether a path is named like one of the licences, lists
// and notes that come with recordings.
func IsDocumentation(name string) bool { return documentation.MatchString(path.Base(name)) }
