package plain

import (
	"fmt"
	"regexp"
	"strings"
)

// setting matches {memory} or {header yes}: a setting's name, and perhaps a value.
var setting = regexp.MustCompile(`\{([a-z][a-z-]*)(?: ([^{}]+))?\}`)

// A settingError has its text twice: for a Go program, and for the command line.
type settingError struct {
	error
	withFlags string
}

func (e *settingError) Unwrap() error { return e.error }

// Errorf is [fmt.Errorf] for a format that may name settings in braces. In the
// error's own text, {min-samples 5} reads Options.MinSamples=5, and [WithFlags]
// makes that --min-samples 5. Braces in the arguments stay as they are.
func Errorf(format string, args ...any) error {
	if !setting.MatchString(format) {
		return fmt.Errorf(format, args...)
	}
	return &settingError{fmt.Errorf(spell(format, asOption), args...), fmt.Errorf(spell(format, asFlag), args...).Error()}
}

func spell(format string, as func(name, value string) string) string {
	return setting.ReplaceAllStringFunc(format, func(braces string) string {
		parts := setting.FindStringSubmatch(braces)
		return as(parts[1], parts[2])
	})
}

func asFlag(name, value string) string { return strings.TrimSpace("--" + name + " " + value) }

func asOption(name, value string) string {
	option := "Options."
	for word := range strings.SplitSeq(name, "-") {
		option += strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.TrimSuffix(option+"="+value, "=")
}

// WithFlags returns the text of err, in which the settings that it and the errors
// it wraps name are flags of the command.
func WithFlags(err error) string { return putFlags(err.Error(), err) }

func putFlags(text string, err error) string {
	switch e := err.(type) { //nolint:errorlint // this walks the chain itself
	case *settingError:
		return putFlags(strings.Replace(text, e.Error(), e.withFlags, 1), e.error)
	case interface{ Unwrap() error }:
		return putFlags(text, e.Unwrap())
	case interface{ Unwrap() []error }:
		for _, inner := range e.Unwrap() {
			text = putFlags(text, inner)
		}
	}
	return text
}

// WithAdvice returns err, with a further line that only [WithFlags] shows.
func WithAdvice(err error, format string, args ...any) error {
	return &settingError{err, err.Error() + "\n" + fmt.Sprintf(format, args...)}
}
