package recording

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// Spellings returns the slash paths under which to look for a file that a header
// names: the name itself, then the bare name beside the header, also in the
// letter cases that copying from old media leaves behind.
func Spellings(name string) []string {
	slashed := strings.ReplaceAll(name, `\`, "/")
	base, ext := path.Base(slashed), path.Ext(slashed)
	stem := strings.TrimSuffix(base, ext)
	return slices.Compact([]string{
		slashed, base, stem + strings.ToUpper(ext), stem + strings.ToLower(ext), strings.ToUpper(base), strings.ToLower(base),
	})
}

var paperwork = regexp.MustCompile(`^(RECORDS|ANNOTATORS)\b|(?i)^read_?me|(^|[-_.]|\d)annotations?\.|` +
	`^(licen[cs]e[^.]*|copying|notice|changelog|citation|requirements|(sha\d*|md5|check)sums?)(\.txt|\.md)?$`)

// IsPaperwork reports whether a slash path is named as the licences, lists and
// notes are that come with recordings.
func IsPaperwork(name string) bool { return paperwork.MatchString(path.Base(name)) }
