package recording

import (
	"errors"
	"slices"

	"github.com/banana-tda/banana/internal/plain"
)

// A Reason is the stable word that skipped.parquet gives for a missing result.
type Reason string

// The reasons for which a reader refuses a file or a channel.
const (
	Empty       Reason = "empty"       // no bytes, or no samples
	Truncated   Reason = "truncated"   // shorter than it says
	Corrupt     Reason = "corrupt"     // breaks the rules of its format
	Unsupported Reason = "unsupported" // a format, or a part of one, that is not read
	Unreadable  Reason = "unreadable"  // missing, or refused by the system
	Ambiguous   Reason = "ambiguous"   // has several readings; a flag settles it
	TooLarge    Reason = "too_large"   // beyond a limit
)

// The rules that leave a series without a result. They are no failures.
const (
	TooShort   Reason = "too_short"
	Constant   Reason = "constant"
	AllMissing Reason = "all_missing"
	NoChannel  Reason = "no_such_channel"
	NoSignals  Reason = "no_signals"
)

// The failures of a series that could be read.
const (
	NoSampleRate Reason = "no_sample_rate"
	ShortWindow  Reason = "window_too_short"
	OutOfMemory  Reason = "out_of_memory"
	Changed      Reason = "changed" // its file was written during the run
	Fault        Reason = "internal_error"
)

// IsRule reports whether r is a rule, and so no failure.
func (r Reason) IsRule() bool {
	return slices.Contains([]Reason{TooShort, Constant, AllMissing, NoChannel, NoSignals}, r)
}

// An Error is a refusal with its reason. Its text gives the cause and, where it
// helps, the line or the companion file; whoever prints it names the record.
type Error struct {
	Reason Reason
	Err    error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an [Error] whose text is formatted as by [plain.Errorf].
func Errorf(reason Reason, format string, args ...any) error {
	return &Error{reason, plain.Errorf(format, args...)}
}

// ReasonOf returns the reason in err's chain, or Unreadable if there is none.
func ReasonOf(err error) Reason {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Reason
	}
	return Unreadable
}
