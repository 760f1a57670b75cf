package wfdb

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A names value collects the signals or files that a warning is about, so that a
// record with many signals and segments gives one short warning.
type names struct {
	shown []string
	more  bool // whether there are more names than those shown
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

// warn gives a warning if any name was added. The names replace the %s in format.
func (n *names) warn(opt recording.Options, format string) { n.report(bulk.Warnf, opt, format) }

// report is like warn, but passes the message to the function tell.
func (n *names) report(tell func(recording.Options, string, ...any), opt recording.Options, format string) {
	if len(n.shown) == 0 {
		return
	}
	list := strings.Join(n.shown, ", ")
	if n.more {
		list += " and others"
	}
	tell(opt, format, list)
}
