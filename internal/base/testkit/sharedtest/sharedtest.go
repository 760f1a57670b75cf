// Package sharedtest lets tests find the real recordings and their expected
// results, which are too large, and not ours, to keep in the repository.
package sharedtest

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns a path below the folder that BANANA_SHARED names, and skips the
// test if that is unset. A relative folder is taken from the module's root.
func Path(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("BANANA_SHARED")
	if root == "" {
		t.Skip("BANANA_SHARED is unset, so the real recordings are not at hand")
	}
	if !filepath.IsAbs(root) {
		root = filepath.Join(moduleRoot(t), root)
	}
	return filepath.Join(append([]string{root}, elem...)...)
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}
