package folder

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
)

func TestOneClaimAtATime(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	var holders, claims atomic.Int32
	var rivals sync.WaitGroup
	for range 4 {
		rivals.Go(func() {
			for range 200 {
				folder, err := Claim(dir)
				if err != nil {
					continue
				}
				claims.Add(1)
				holders.Add(1)
				if err := folder.Put("file", nil); err != nil || holders.Load() > 1 {
					t.Errorf("%d hold the folder (%v)", holders.Load(), err)
				}
				holders.Add(-1)
				folder.Release()
			}
		})
	}
	rivals.Wait()
	if claims.Load() == 0 {
		t.Error("no claim succeeded")
	}
}

func TestShardsDoNotHinderOneAnother(t *testing.T) {
	parent := filepath.Join(t.TempDir(), "results", "shards")
	var shards sync.WaitGroup
	for i := range 4 {
		shards.Go(func() {
			for range 100 {
				folder, err := Claim(filepath.Join(parent, fmt.Sprint(i)))
				if err != nil {
					t.Error(err)
					return
				}
				folder.Release()
			}
		})
	}
	shards.Wait()
}

func TestAClaimThatPublishesNothingLeavesNothing(t *testing.T) {
	home := t.TempDir()
	folder, err := Claim(filepath.Join(home, "a", "b"))
	if err != nil {
		t.Fatal(err)
	}
	if err := folder.Put("figures/one.svg", nil); err != nil {
		t.Fatal(err)
	}
	folder.Release()
	if left, err := os.ReadDir(home); err != nil || len(left) > 0 {
		t.Errorf("left %v (%v)", left, err)
	}
}
