package run

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// annotated is a fake with events, which counts the samples that are decoded in blocks.
type annotated struct {
	fake
	events  []events.Event
	decoded *atomic.Int64
}

func (a annotated) Events(context.Context, string) ([]events.Event, error) { return a.events, nil }

func (a annotated) Blocks(ctx context.Context, channel int, from, to int64) iter.Seq2[*recording.Samples, error] {
	a.decoded.Add(to - from)
	return inBlocks{a.fake}.Blocks(ctx, channel, from, to)
}

func (a annotated) input(name string) dataset.Input {
	input := a.fake.input(name)
	input.Open = func(recording.Options) (recording.Record, error) { return a, nil }
	return input
}

func newAnnotated(length int, bounds ...int64) annotated {
	a := annotated{fake: fake{channels: 2, length: length}, decoded: new(atomic.Int64)}
	for pair := range slices.Chunk(bounds, 2) {
		a.events = append(a.events, events.Event{Start: events.Index(pair[0]), End: events.Index(pair[1]), Label: fmt.Sprint("from ", pair[0])})
	}
	return a
}

// allTables asks for every table that has rows for each series.
var allTables = stats.Settings{
	SampleRate: 100, Diagrams: true, Cycles: true, Features: true, Quantiles: true, Window: "40", Step: "25",
}

// rowsByRecord returns the rows of a result as text, by the name of their record. It leaves
// out the columns in which an epoch differs from a stretch.
func rowsByRecord(t *testing.T, dir string) map[string][]string {
	t.Helper()
	rows := map[string][]string{}
	for _, table := range allTables.Tables() {
		if table.Name == "summary.parquet" {
			continue
		}
		for _, row := range tabletest.Read(t, filepath.Join(dir, table.Name)).Rows() {
			record := row["record"].(string)
			for _, column := range []string{"record", "label", "epoch", "notes"} {
				delete(row, column)
			}
			rows[record] = append(rows[record], fmt.Sprint(table.Name, row))
		}
	}
	return rows
}

func TestAnEpochHasTheRowsOfItsStretch(t *testing.T) {
	// The events overlap, and one is too long for a load of the record that seems huge.
	bounds := []int64{0, 300, 250, 700, 1000, 1400, 1500, 3700}
	record := newAnnotated(4000, bounds...)
	want := map[string][]string{}
	for i := range len(bounds) / 2 {
		stretch := trial{dir: t.TempDir(), settings: allTables}
		stretch.settings.From, stretch.settings.To = fmt.Sprint(bounds[2*i]), fmt.Sprint(bounds[2*i+1])
		stretch.run(t, record.input("a"))
		want[fmt.Sprint("a@", i)] = rowsByRecord(t, stretch.dir)["a"]
	}

	huge := record.input("a")
	huge.Open = func(recording.Options) (recording.Record, error) { return seemsHuge{record}, nil }
	for name, c := range map[string]struct {
		input     dataset.Input
		options   Options
		interrupt bool
	}{
		"whole":       {record.input("a"), Options{}, false},
		"two workers": {record.input("a"), Options{Workers: 2}, false},
		"in loads":    {huge, Options{Workers: 2}, false},
		"interrupted": {huge, Options{}, true},
	} {
		t.Run(name, func(t *testing.T) {
			r := trial{dir: t.TempDir(), settings: allTables, Options: c.options}
			r.settings.Events = "annotations"
			if c.interrupt {
				interruptAt(t, r, 0.6, c.input)
			}
			r.run(t, c.input).check(t, len(bounds))
			got := rowsByRecord(t, r.dir)
			for name, rows := range want {
				if len(rows) < 20 || !slices.Equal(got[name], rows) {
					t.Errorf("%s has %d rows, which differ from the %d of its stretch", name, len(got[name]), len(rows))
				}
			}
		})
	}
}

// seemsHuge is a record whose samples seem to take 4 KiB each, so that it is read in blocks.
type seemsHuge struct{ annotated }

func (s seemsHuge) Header() recording.Header {
	h := s.annotated.Header()
	for i := range h.Channels {
		h.Channels[i].Memory = h.Channels[i].Length << 12
	}
	return h
}

// interruptAt runs until a fraction of the work is done.
func interruptAt(t *testing.T, r trial, fraction float64, input dataset.Input) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	seen := new(witness)
	seen.advanced = func() {
		if float64(seen.done) > fraction*float64(seen.total) {
			cancel()
		}
	}
	r.Listener = seen.hear
	if _, err := r.execute(ctx, t, input); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestALongRecordingIsDecodedOnce(t *testing.T) {
	record := newAnnotated(20_000)
	input := record.input("a")
	input.Open = func(recording.Options) (recording.Record, error) { return seemsHuge{record}, nil }
	trial{settings: stats.Settings{Epochs: "100"}}.run(t, input).check(t, 400)
	if got := record.decoded.Load(); got != 2*20_000 {
		t.Errorf("%d samples were decoded", got)
	}
}

func TestEpochsAreNamedAndLabelled(t *testing.T) {
	r := trial{dir: t.TempDir(), settings: stats.Settings{Events: "annotations", Epochs: "10"}}
	r.run(t, newAnnotated(200, 100, 190, 5, 30).input("a"), newAnnotated(200, 0, 10).input("a-b"))
	var got []string
	for _, row := range tabletest.Read(t, filepath.Join(r.dir, "series.parquet")).Rows() {
		if row["channel"] == "c0" {
			got = append(got, fmt.Sprint(row["record"], " ", row["epoch"], row["start_index"], " ", row["label"]))
		}
	}
	want := []string{"a-b@0 0 0 from 0", "a@00 0 5 from 5", "a@01 1 15 from 5", "a@02 2 100 from 100"}
	if len(got) != 12 || !slices.Equal(got[:4], want) {
		t.Errorf("got %q", got)
	}
}

func TestBadEventsCostNoOtherResult(t *testing.T) {
	seen := new(witness)
	r := trial{settings: stats.Settings{Events: "annotations"}, Options: Options{Listener: seen.hear}}
	r.run(t,
		newAnnotated(100, 0, 50, 100, 150).input("a"),
		newAnnotated(100).input("b"),
		fake{channels: 2, length: 100}.input("c"),
	).check(t, 2, "b false no_events", "b false no_events", "c true unreadable: no annotations")
	want := []string{"a: left out 1 event outside", "b: it has no events", "c: no annotations"}
	if !slices.EqualFunc(seen.messages, want, strings.HasPrefix) {
		t.Errorf("told %q", seen.messages)
	}

	if _, err := r.execute(t.Context(), t, newAnnotated(100).input("b")); err == nil || !strings.Contains(err.Error(), "no results") {
		t.Errorf("with no events at all: %v", err)
	}
}

func TestATableOfEvents(t *testing.T) {
	path := filepath.Join(t.TempDir(), "events.csv")
	write := func(text string) {
		if err := os.WriteFile(path, []byte("record,start,end,label\n"+text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("a,0,50,x\nb,10,90,y\nb,0,20,z\ntypo,0,5,x\n")
	seen := new(witness)
	r := trial{dir: t.TempDir(), settings: stats.Settings{Events: path}, Options: Options{Listener: seen.hear}}
	record := fake{channels: 1, length: 100}
	itself := dataset.Input{Name: "events.csv", Path: path, Open: dataset.Failing(errors.New("was read as a recording"))}
	r.run(t, record.input("a"), record.input("b"), itself).check(t, 3)
	if len(seen.messages) != 1 || !strings.Contains(seen.messages[0], "typo") {
		t.Errorf("told %q", seen.messages)
	}

	// Work is not resumed after the table has changed.
	r.Listener = nil
	interruptAt(t, r, 0.5, record.input("b"))
	write("b,0,30,z\n")
	r.run(t, record.input("b")).check(t, 1)
	if row := tabletest.Read(t, filepath.Join(r.dir, "series.parquet")).Rows()[0]; fmt.Sprint(row["samples"]) != "30" {
		t.Errorf("the epoch has %v samples", row["samples"])
	}
}
