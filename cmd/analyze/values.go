package main

import (
	"errors"
	"math/big"
	"regexp"
	"strings"

	"github.com/spf13/pflag"
)

// wrapFlagValues makes the numeric flags read numbers as people write them. By default,
// pflag reads 010 as octal, refuses 08 and 1e4, and reports errors in the words of
// package strconv. It also wraps the boolean flags, which removes "[=true|false]" from
// their help. Flags that are already wrapped are left alone.
func wrapFlagValues(flags *pflag.FlagSet) {
	flags.VisitAll(func(f *pflag.Flag) {
		switch f.Value.(type) {
		case integerValue, floatValue, boolValue:
			return
		}
		switch f.Value.Type() {
		case "int", "int64", "uint64":
			f.Value = integerValue{f.Value}
		case "float64":
			f.Value = floatValue{f.Value}
		case "bool":
			f.Value = boolValue{f.Value}
		}
	})
}

// These types wrap the values of flags; see [wrapFlagValues].
type (
	integerValue struct{ pflag.Value }
	floatValue   struct{ pflag.Value }
	boolValue    struct{ pflag.Value }
)

func (v integerValue) Set(text string) error {
	digits, ok := parseInteger(text)
	if !ok {
		return errors.New("want a whole number")
	}
	if v.Value.Set(digits) != nil {
		return errors.New("out of range")
	}
	return nil
}

func (v floatValue) Set(text string) error {
	if v.Value.Set(text) != nil {
		return errors.New("want a number, such as 0.5")
	}
	return nil
}

// decimalNumber matches a decimal number with optional underscores, fraction and
// exponent. The exponent has at most two digits, which keeps the number small.
var decimalNumber = regexp.MustCompile(`^[-+]?\d+(_\d+)*(\.\d+)?([eE]\+?\d\d?)?$`)

// parseInteger returns the plain digits of a whole number such as 08, 10_000 or 2.5e4.
func parseInteger(text string) (digits string, ok bool) {
	if !decimalNumber.MatchString(text) {
		return "", false
	}
	// A point needs an exponent, because 1.000 means a thousand in some countries.
	if strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
		return "", false
	}
	n, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	if !ok || !n.IsInt() {
		return "", false
	}
	return n.Num().String(), true
}

// A listValue is a comma-separated list whose flag may be given several times.
type listValue string

func (v *listValue) String() string { return string(*v) }
func (v *listValue) Type() string   { return "string" }

func (v *listValue) Set(text string) error {
	if text == "" { // The usual cause is a shell variable that was not set.
		return errors.New("the list is empty")
	}
	if *v != "" {
		*v += ","
	}
	*v += listValue(text)
	return nil
}
