package wfdb

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// names collects what a warning is about, so that a record of many signals and
// segments gives one short line.
type names struct {
	shown []string
	more  bool
}

func (n *names) add(name string) {
	const maxShown = 4
	switch {
	case slices.Contains(n.shown, name):
	case len(n.shown) < maxShown:
		n.shown = append(n.shown, name)
	default:
		n.more = true
	}
}

// warn gives the warning, with the names for its %s, if there are any.
func (n *names) warn(opt recording.Options, format string) {
	if len(n.shown) == 0 {
		return
	}
	list := strings.Join(n.shown, ", ")
	if n.more {
		list += " and others"
	}
	bulk.Warnf(opt, format, list)
}
