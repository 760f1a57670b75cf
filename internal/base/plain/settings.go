package plain

import (
	"fmt"
	"regexp"
	"strings"
)

// setting matches the name of a setting in braces, with an optional value, as in {memory}
// or {header yes}.
var setting = regexp.MustCompile(`\{([a-z][a-z-]*)(?: ([^{}]+))?\}`)

// A settingError is an error with two texts. The embedded error has the text for a Go
// program, and withFlags is the text for the command line.
type settingError struct {
	error
	withFlags string
}

func (e *settingError) Unwrap() error { return e.error }

// Errorf is like [fmt.Errorf], but the format may name settings in braces. The setting
// {min-samples 5} appears as Options.MinSamples=5 in the error's own text, and as
// --min-samples 5 in the text that [WithFlags] returns. Braces in the arguments are
// left unchanged.
func Errorf(format string, args ...any) error {
	if !setting.MatchString(format) {
		return fmt.Errorf(format, args...)
	}
	withOptions := fmt.Errorf(replaceSettings(format, asOption), args...)
	withFlags := fmt.Errorf(replaceSettings(format, asFlag), args...)
	return &settingError{error: withOptions, withFlags: withFlags.Error()}
}

// replaceSettings replaces each setting in format by the text that the function as returns.
func replaceSettings(format string, as func(name, value string) string) string {
	return setting.ReplaceAllStringFunc(format, func(braces string) string {
		parts := setting.FindStringSubmatch(braces)
		return as(parts[1], parts[2])
	})
}

// asFlag spells a setting as a flag of the command, such as "--min-samples 5".
func asFlag(name, value string) string { return strings.TrimSpace("--" + name + " " + value) }

// asOption spells a setting as a field of banana.Options, such as "Options.MinSamples=5".
func asOption(name, value string) string {
	option := "Options."
	for word := range strings.SplitSeq(name, "-") {
		option += strings.ToUpper(word[:1]) + word[1:]
	}
	return strings.TrimSuffix(option+"="+value, "=")
}

// WithFlags returns the text of err, with every setting spelled as a flag of the command.
// This includes the settings in the errors that err wraps.
func WithFlags(err error) string { return replaceWithFlags(err.Error(), err) }

// replaceWithFlags finds each settingError in the tree of err, and replaces its part of
// text by its text for the command line.
func replaceWithFlags(text string, err error) string {
	switch e := err.(type) { //nolint:errorlint // this walks the chain itself
	case *settingError:
		text = strings.Replace(text, e.Error(), e.withFlags, 1)
		return replaceWithFlags(text, e.error)
	case interface{ Unwrap() error }:
		return replaceWithFlags(text, e.Unwrap())
	case interface{ Unwrap() []error }:
		for _, inner := range e.Unwrap() {
			text = replaceWithFlags(text, inner)
		}
	}
	return text
}

// WithAdvice wraps err with a line of advice for users of the command. Only [WithFlags]
// shows the advice.
func WithAdvice(err error, format string, args ...any) error {
	return &settingError{error: err, withFlags: err.Error() + "\n" + fmt.Sprintf(format, args...)}
}
