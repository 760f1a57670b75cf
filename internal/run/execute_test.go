package run

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

func TestAPanicFailsOneRecord(t *testing.T) {
	broken := fake{channels: 2, length: 9, reading: func([]int) error { panic("oops") }}
	unopenable := dataset.Input{Name: "c", Open: func(recording.Options) (recording.Record, error) { panic("oops") }}
	good := fake{channels: 2, length: 9}
	seen := new(witness)
	trial{Options: Options{Listener: seen.hear}}.run(t, good.input("a"), broken.input("b"), unopenable, good.input("d")).
		check(t, 4, "b true internal_error", "c true internal_error")
	if len(seen.messages) != 2 || seen.done != seen.total {
		t.Errorf("told %q, and %d of %d bytes", seen.messages, seen.done, seen.total)
	}
}

func TestShortRecordsAreNotRead(t *testing.T) {
	short := fake{channels: 1, length: 9, reading: func([]int) error { return errors.New("was read") }}
	trial{minSamples: 10}.run(t, short.input("a"), fake{channels: 1, length: 10}.input("b"), fake{1, 9, nil, true}.input("c")).
		check(t, 1, "a false too_short: 9 samples", "c false too_short: 9 samples")
}

func TestTwoRecordsOfOneName(t *testing.T) {
	twin := fake{channels: 1, length: 9}.input("a")
	twin.Path = "a.hea"
	trial{}.run(t, twin, fake{channels: 1, length: 9}.input("a")).check(t, 1, "a true ambiguous")
}

func TestOneRecordUsesAllWorkers(t *testing.T) {
	const workers = 3
	// None of the series gets past its first block until all have come.
	var arrived atomic.Int32
	all := make(chan struct{})
	long := fake{channels: 7, length: 50, reading: func([]int) error {
		if arrived.Add(1) == workers {
			close(all)
		}
		select {
		case <-all:
			return nil
		case <-time.After(time.Minute):
			return errors.New("the series were not in work together")
		}
	}}
	input := long.input("a")
	input.Open = func(recording.Options) (recording.Record, error) { return inBlocks{long}, nil }
	trial{Options: Options{Workers: workers}}.run(t, input).check(t, 7)
}

func TestMemoryBoundsWhatIsInWork(t *testing.T) {
	const length = 1000
	work, _ := new(stats.Analyzer).Work(&stats.Input{Length: length})
	one := 8*length + work.Whole()
	var mu sync.Mutex
	var loaded, most int
	wide := fake{channels: 5, length: length, reading: func(wanted []int) error {
		mu.Lock()
		defer mu.Unlock()
		loaded += len(wanted)
		most = max(most, loaded)
		return nil
	}}
	seen := &witness{advanced: func() {
		mu.Lock()
		defer mu.Unlock()
		loaded = max(0, loaded-1)
	}}
	tight := trial{Options: Options{Workers: 4, Memory: one + 8*length, Listener: seen.hear}}
	got := tight.run(t, wide.input("a"), wide.input("b"), wide.input("c"))
	if most != 2 {
		t.Errorf("%d channels were loaded at once, with room for 2", most)
	}
	if want := (trial{}).run(t, wide.input("a"), wide.input("b"), wide.input("c")); !slices.Equal(got.series, want.series) {
		t.Error("the budget changed the rows")
	}

	tight.run(t, fake{1, 2 * length, nil, false}.input("a"), fake{1, 2 * length, nil, true}.input("b"), fake{1, length, nil, true}.input("c")).
		check(t, 1, "a true out_of_memory: its 2,000 samples need about 77 KiB", "b true out_of_memory")
}

// A library is five records with a file each, which notes the channels that are read.
type library struct {
	inputs []dataset.Input
	reads  []string
}

func newLibrary(t *testing.T) *library {
	l, dir := new(library), t.TempDir()
	for _, name := range strings.Fields("a b c d e") {
		file := filepath.Join(dir, name)
		if err := os.WriteFile(file, nil, 0o666); err != nil {
			t.Fatal(err)
		}
		record := fake{channels: 2, length: 200, reading: func(wanted []int) error {
			l.reads = append(l.reads, fmt.Sprint(name, wanted))
			return nil
		}}
		l.inputs = append(l.inputs, record.input(name, file))
	}
	return l
}

// interrupt runs until a, b and the first channel of c are done.
func (l *library) interrupt(t *testing.T, r trial) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.Listener = (&witness{advanced: func() {
		if len(l.reads) == 3 {
			cancel()
		}
	}}).hear
	if _, err := r.execute(ctx, t, l.inputs...); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	l.reads = nil
}

func TestResume(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*library, *trial) error
		reads  string
	}{
		"as it was":     {func(*library, *trial) error { return nil }, "[c[1] d[0 1] e[0 1]]"},
		"another seed":  {func(_ *library, r *trial) error { r.settings.Seed++; return nil }, "[a[0 1] b[0 1] c[0 1] d[0 1] e[0 1]]"},
		"a record less": {func(l *library, _ *trial) error { l.inputs = l.inputs[1:]; return nil }, "[c[1] d[0 1] e[0 1]]"},
		"changed files": {func(l *library, _ *trial) error {
			return errors.Join(os.WriteFile(l.inputs[0].Files[0], []byte("x"), 0o666), os.Remove(l.inputs[2].Files[0]))
		}, "[a[0 1] c[0 1] d[0 1] e[0 1]]"},
	} {
		t.Run(name, func(t *testing.T) {
			l, r := newLibrary(t), trial{dir: t.TempDir(), settings: stats.Settings{Diagrams: true}}
			l.interrupt(t, r)
			if err := c.change(l, &r); err != nil {
				t.Fatal(err)
			}
			got := r.run(t, l.inputs...)
			if fmt.Sprint(l.reads) != c.reads {
				t.Errorf("read %v, want %v", l.reads, c.reads)
			}
			clean := trial{dir: t.TempDir(), settings: r.settings}
			if want := clean.run(t, l.inputs...); !slices.Equal(got.series, want.series) {
				t.Error("the rows are not those of a clean run")
			}
			if !reflect.DeepEqual(readLong(t, clean, "pairs.parquet"), readLong(t, r, "pairs.parquet")) {
				t.Error("the pairs are not those of a clean run")
			}
		})
	}
}

func TestResumeWithinASeries(t *testing.T) {
	long := fake{channels: 1, length: 40_000}.input("a")
	settings := stats.Settings{Diagrams: true, Window: "5", Step: "1"}
	clean, r := trial{dir: t.TempDir(), settings: settings}, trial{dir: t.TempDir(), settings: settings}
	clean.run(t, long)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var percents int
	r.Listener = (&witness{advanced: func() {
		if percents++; percents == 90 {
			cancel()
		}
	}}).hear
	if _, err := r.execute(ctx, t, long); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	r.run(t, long)
	if again := percents - 90; again > 25 {
		t.Errorf("about %d%% of the windows were left to do", again)
	}
	for _, name := range []string{"pairs.parquet", "windows.parquet"} {
		if !reflect.DeepEqual(readLong(t, clean, name), readLong(t, r, name)) {
			t.Errorf("%s is not that of a clean run", name)
		}
	}
}

func readLong(t *testing.T, r trial, name string) tabletest.Table {
	return tabletest.Read(t, filepath.Join(r.dir, name))
}

func TestAFileThatChangesIsReadAgain(t *testing.T) {
	file := filepath.Join(t.TempDir(), "a")
	for writes, skipped := range map[int][]string{2: nil, 3: {"a true changed"}} {
		var reads int
		changing := fake{channels: 2, length: 50, reading: func([]int) error {
			if reads++; reads > writes {
				return nil
			}
			return os.WriteFile(file, make([]byte, 10*writes+reads), 0o666)
		}}
		trial{}.run(t, changing.input("a", file)).check(t, 2-2*len(skipped), skipped...)
		if reads != 3 {
			t.Errorf("with %d writes, it was read %d times", writes, reads)
		}
	}
}

func TestAFailureIsTriedAgainOnResume(t *testing.T) {
	l, r := newLibrary(t), trial{dir: t.TempDir()}
	good := l.inputs[0].Open
	l.inputs[0].Open = dataset.Failing(errors.New("no permission"))
	l.interrupt(t, r)
	l.inputs[0].Open = good
	r.run(t, l.inputs...).check(t, 10)
}

func TestShardsAreBalancedAndComplete(t *testing.T) {
	var tasks []task
	for i, bytes := range []int64{100, 100, 90, 0, 0, 10, 30, 30, 40, 50, 50, 100} {
		tasks = append(tasks, task{input: &dataset.Input{Name: fmt.Sprintf("%02d", i), Bytes: bytes}})
	}
	var names []string
	for index := range 3 {
		var load int64
		for _, task := range shard(tasks, index, 3) {
			names, load = append(names, task.input.Name), load+task.input.Bytes
		}
		if load < 190 || load > 210 {
			t.Errorf("shard %d has %d of 600 bytes", index, load)
		}
	}
	if slices.Sort(names); len(slices.Compact(slices.Clone(names))) != len(tasks) || len(names) != len(tasks) {
		t.Errorf("the shards hold %v", names)
	}
}
