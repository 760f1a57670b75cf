//go:build !linux

package safefile

import "os"

// withoutName returns nil, because only Linux can open a file again that has no name.
func withoutName(*os.File) *Scratch { return nil }
