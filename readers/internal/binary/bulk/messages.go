package bulk

import (
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Warnf gives a warning about a whole record.
func Warnf(opt recording.Options, format string, args ...any) {
	problem.Warnf(opt, "", recording.AllChannels, format, args...)
}

// Notef reports a routine decision about a whole record.
func Notef(opt recording.Options, format string, args ...any) {
	problem.Notef(opt, "", recording.AllChannels, format, args...)
}

// NotePartial reports that a preview has ended after so many rows or lines.
func NotePartial(opt recording.Options, count int, noun string) {
	Notef(opt, "%w: the first %s", problem.ErrPartial, plain.Noun(count, noun, noun+"s"))
}

// Corruptf returns the error for a file that breaks the rules of its format.
func Corruptf(format string, args ...any) error {
	return problem.Errorf(recording.Corrupt, format, args...)
}

// Truncatedf returns the error for a file that is cut off before its first whole sample.
func Truncatedf(format string, args ...any) error {
	return problem.Errorf(recording.Truncated, format+"; too little is left for {salvage}", args...)
}

// Cutf reports a file that is cut off. The argument whole is the number of samples,
// rows or other units that are intact. If there are some and Reading.Salvage is set,
// Cutf gives a warning and returns nil. Otherwise it returns an error.
func Cutf(opt recording.Options, whole int64, format string, args ...any) error {
	switch {
	case whole <= 0:
		return Truncatedf(format, args...)
	case !opt.Reading.Salvage:
		return problem.Errorf(recording.Truncated, format+"; {salvage} reads the part that is whole", args...)
	}
	Warnf(opt, format+"; the part that is whole is read", args...)
	return nil
}
