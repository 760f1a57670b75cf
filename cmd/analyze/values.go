package main

import (
	"errors"
	"math/big"
	"regexp"
	"strings"

	"github.com/spf13/pflag"
)

// makePlain makes the numeric flags read what a person means by a number. Left
// alone, they take 010 for eight, refuse 08 and 1e4, and complain in the words of
// package strconv. It also rids the help of "[=true|false]" after every switch.
func makePlain(flags *pflag.FlagSet) {
	flags.VisitAll(func(f *pflag.Flag) {
		switch f.Value.(type) {
		case wholeValue, realValue, switchValue:
			return
		}
		switch f.Value.Type() {
		case "int", "int64", "uint64":
			f.Value = wholeValue{f.Value}
		case "float64":
			f.Value = realValue{f.Value}
		case "bool":
			f.Value = switchValue{f.Value}
		}
	})
}

type (
	wholeValue  struct{ pflag.Value }
	realValue   struct{ pflag.Value }
	switchValue struct{ pflag.Value }
)

func (v wholeValue) Set(text string) error {
	digits, whole := wholeNumber(text)
	if !whole {
		return errors.New("want a whole number")
	}
	if v.Value.Set(digits) != nil {
		return errors.New("out of range")
	}
	return nil
}

func (v realValue) Set(text string) error {
	if v.Value.Set(text) != nil {
		return errors.New("want a number, such as 0.5")
	}
	return nil
}

var decimalNumber = regexp.MustCompile(`^[-+]?\d+(_\d+)*(\.\d+)?([eE]\+?\d\d?)?$`)

// wholeNumber returns the plain digits of a number such as 08, 10_000 or 2.5e4.
// It refuses 1.000, which is a thousand to some.
func wholeNumber(text string) (digits string, whole bool) {
	if !decimalNumber.MatchString(text) || strings.Contains(text, ".") && !strings.ContainsAny(text, "eE") {
		return "", false
	}
	n, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	if !ok || !n.IsInt() {
		return "", false
	}
	return n.Num().String(), true
}
