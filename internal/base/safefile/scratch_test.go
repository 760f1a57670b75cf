package safefile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestScratch(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	names := func() int {
		entries, _ := os.ReadDir(dir)
		return len(entries)
	}
	scratch, file, err := NewScratch("test-")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := file.WriteString("samples"); err != nil || file.Close() != nil {
		t.Fatal(err)
	}
	for range 2 {
		if content, err := os.ReadFile(scratch.Path); string(content) != "samples" {
			t.Errorf("the file holds %q: %v", content, err)
		}
	}
	if runtime.GOOS == "linux" && names() > 0 {
		t.Error("a killed process would leave the file behind")
	}
	if err := scratch.Remove(); err != nil || names() > 0 {
		t.Errorf("the file is not removed: %v", err)
	}
}

func TestUnusableTempFolderIsNamed(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not read TMPDIR")
	}
	absent := filepath.Join(t.TempDir(), "absent")
	t.Setenv("TMPDIR", absent)
	if _, _, err := NewScratch("test-"); err == nil || !strings.Contains(err.Error(), absent+" cannot be used") {
		t.Errorf("got %v", err)
	}
}
