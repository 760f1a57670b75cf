package recording

import "slices"

// A Reason tells why a series has no result. Reasons are written to skipped.parquet,
// so their spelling never changes.
type Reason string

// These are the reasons for which a reader refuses a file or a channel.
const (
	Empty       Reason = "empty"       // The file has no bytes, or no samples.
	Truncated   Reason = "truncated"   // The file is shorter than it says.
	Corrupt     Reason = "corrupt"     // The file breaks the rules of its format.
	Unsupported Reason = "unsupported" // The format, or a part of it, cannot be read.
	Unreadable  Reason = "unreadable"  // The file is missing, or the system refuses to read it.
	Ambiguous   Reason = "ambiguous"   // The file can be read in several ways, and an option must choose.
	TooLarge    Reason = "too_large"   // The file exceeds a limit.
)

// These are the reasons for which a series is skipped by rule. They do not count as failures.
const (
	TooShort   Reason = "too_short"       // The series has fewer samples than were asked for.
	Constant   Reason = "constant"        // All the samples are equal.
	AllMissing Reason = "all_missing"     // All the samples are missing.
	NoChannel  Reason = "no_such_channel" // The record lacks a channel that was asked for.
	NoSignals  Reason = "no_signals"      // None of the record's channels is a signal.
	NoEvents   Reason = "no_events"       // No event gives a stretch of the recording.
)

// These are the reasons for which the analysis of a readable series fails.
const (
	NoSampleRate Reason = "no_sample_rate"   // A setting is a duration, and the series has no rate.
	ShortWindow  Reason = "window_too_short" // The window or its step is less than one sample.
	OutOfMemory  Reason = "out_of_memory"    // The work needs more memory than is allowed.
	Changed      Reason = "changed"          // The file was written during the run.
	Fault        Reason = "internal_error"   // The program has a bug.
)

// IsRule reports whether r means that a series was skipped by rule, and did not fail.
func (r Reason) IsRule() bool {
	return slices.Contains([]Reason{TooShort, Constant, AllMissing, NoChannel, NoSignals, NoEvents}, r)
}

// An Error says why a file, a channel or a series was refused. Its text gives the
// cause and, where that helps, the line or the companion file. The text does not
// name the record, so whoever prints the error should.
type Error struct {
	Reason Reason
	Err    error
}

// Error returns the text of the cause.
func (e *Error) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
