package run

import "runtime/debug"

const module = "github.com/banana-tda/banana"

// release is set in the binaries of a release, with the flag -X of the linker.
var release string

// Version returns the release, or else the version that Go derived from the
// module or the checkout that it built.
func Version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
