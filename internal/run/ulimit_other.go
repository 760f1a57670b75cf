//go:build !linux

package run

import "errors"

func fromUlimit() (uint64, error) { return 0, errors.ErrUnsupported }
