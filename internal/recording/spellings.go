package recording

import (
	"path"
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
