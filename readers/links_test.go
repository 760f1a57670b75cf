//go:build unix

package readers_test

import (
	"os"
	"syscall"
	"testing"

	"github.com/banana-tda/banana/readers"
)

func TestWalkFollowsLinksOnce(t *testing.T) {
	tree(t, map[string]string{"d/z/a.csv": numbers, "elsewhere/b.csv": numbers, "outside.csv": numbers})
	for link, target := range map[string]string{
		"d/alias": "z", "d/z/loop": "..", "d/up": "..", "d/far": "../elsewhere", "elsewhere/back": "../d",
		"d/self": "self", "d/broken.wav": "gone.wav", "d/file.csv": "../outside.csv",
	} {
		if err := os.Symlink(target, link); err != nil {
			t.Fatal(err)
		}
	}
	if err := syscall.Mkfifo("d/pipe.csv", 0o666); err != nil {
		t.Fatal(err)
	}
	checkNames(t, find(t, "d", readers.Query{}), "d/broken.wav", "d/far/b.csv", "d/file.csv", "d/z/a.csv")
}

func TestNamedPipeIsRead(t *testing.T) {
	tree(t, nil)
	if err := syscall.Mkfifo("pipe", 0o666); err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- os.WriteFile("pipe", []byte(numbers), 0o666) }()
	in := find(t, "pipe", readers.Query{}).Inputs[0]
	if err := <-written; err != nil {
		t.Fatal(err)
	}
	opener(in).Load(t, "").Holds(t, []float64{3, 1, 2})
}
