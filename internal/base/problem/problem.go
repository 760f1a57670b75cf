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

// ErrPartial is wrapped by the note that only a part of a record was read, for a
// preview. The numbers of its samples and groups are then lower bounds.
var ErrPartial = errors.New("only a part was read")

// Warnf reports that the result for one group and one channel may be wrong. An empty
// group stands for all groups, and [recording.AllChannels] for all channels. The text
// is formatted as by [plain.Errorf].
func Warnf(opt recording.Options, group string, channel int, format string, args ...any) {
	Report(opt, recording.Note{Group: group, Channel: channel, Err: plain.Errorf(format, args...)})
}

// Notef is like [Warnf], for a routine decision that needs no attention.
func Notef(opt recording.Options, group string, channel int, format string, args ...any) {
	Report(opt, recording.Note{Group: group, Channel: channel, Err: plain.Errorf(format, args...), Routine: true})
}

// Report passes a note or a warning to the listener in opt.
func Report(opt recording.Options, note recording.Note) {
	switch {
	case opt.Note != nil:
		opt.Note(note)
	case opt.Warn != nil && !note.Routine:
		opt.Warn(note.Err.Error())
	}
}
