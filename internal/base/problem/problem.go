// Package problem builds the errors and notes with which the stages report on a
// recording. The types themselves are public, in package recording.
package problem

import (
	"errors"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/recording"
)

// Errorf returns a [recording.Error] whose text is formatted as by [plain.Errorf].
func Errorf(reason recording.Reason, format string, args ...any) error {
	return &recording.Error{Reason: reason, Err: plain.Errorf(format, args...)}
}

// ReasonOf returns the reason in the chain of err. An error that has no reason
// comes from the system, so its reason is [recording.Unreadable].
func ReasonOf(err error) recording.Reason {
	if e, ok := errors.AsType[*recording.Error](err); ok {
		return e.Reason
	}
	return recording.Unreadable
}

// Notef reports a note about one group and one channel. An empty group stands
// for all groups, and [recording.AllChannels] for all channels. The text is
// formatted as by [plain.Errorf].
func Notef(opt recording.Options, group string, channel int, format string, args ...any) {
	err := plain.Errorf(format, args...)
	switch {
	case opt.Note != nil:
		opt.Note(recording.Note{Group: group, Channel: channel, Err: err})
	case opt.Warn != nil:
		opt.Warn(err.Error())
	}
}
