package table

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A separator is the byte between cells. A space stands for any run of blanks.
type separator byte

const (
	tab       separator = '\t'
	semicolon separator = ';'
	bar       separator = '|'
	comma     separator = ','
	space     separator = ' '
	none      separator = '\n' // a line is one cell
)

// separators are in order of precedence: the later ones also occur inside the
// cells of tables that use the earlier ones.
var separators = []separator{tab, semicolon, bar, comma, space}

func (s separator) String() string {
	return map[separator]string{tab: "tab", semicolon: "semicolon", bar: "bar", comma: "comma", space: "space"}[s]
}

// settings are the user's choices; a zero field is left to detection.
type settings struct {
	separator separator
	mark      byte
	header    string
	encoding  string
}

// Check returns an error if a field of opt has a value that means nothing.
func Check(opt recording.TextOptions) error {
	for _, field := range []struct {
		name, value string
		allowed     []string
	}{
		{"separator", opt.Separator, []string{"comma", "semicolon", "tab", "space", "bar"}},
		{"decimal", opt.Decimal, []string{"point", "comma"}},
		{"header", opt.Header, []string{"yes", "no"}},
		{"encoding", opt.Encoding, []string{text.UTF8, text.UTF16LE, text.UTF16BE, text.Windows1252}},
	} {
		if field.value != "" && !slices.Contains(field.allowed, field.value) {
			return plain.Errorf("{"+field.name+"} must be one of %s, not %q", strings.Join(field.allowed, ", "), field.value)
		}
	}
	return nil
}

func settingsOf(opt recording.TextOptions) settings {
	s := settings{header: opt.Header, encoding: opt.Encoding, mark: map[string]byte{"point": '.', "comma": ','}[opt.Decimal]}
	for _, sep := range separators {
		if sep.String() == opt.Separator {
			s.separator = sep
		}
	}
	return s
}
