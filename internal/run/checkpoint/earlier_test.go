package checkpoint

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/stats"
)

// Any two of these inputs, or of these members, differ in as little as they can.
var (
	similarKeys    = []Key{{1, 1}, {1, 2}, {2, 1}}
	similarMembers = []Member{{"", "", 0}, {"", "", 1}, {"", "@0", 0}, {"a", "", 0}, {"a", "@0", 0}, {"a", "", 1}, {"b", "", 0}}
)

// earlierAfter returns what a new run finds in a log that the function write has filled.
func earlierAfter(t *testing.T, write func(put func(Entry) Ref)) Earlier {
	t.Helper()
	dir := t.TempDir()
	log, _ := open(t, dir, "settings")
	write(func(entry Entry) Ref {
		at, err := log.Put(entry)
		if err != nil {
			t.Fatal(err)
		}
		return at
	})
	log.Close()
	log, earlier := open(t, dir, "settings")
	log.Close()
	return earlier
}

func TestEachFinishedSeriesIsFoundUnderItsOwnName(t *testing.T) {
	want := map[Key]map[Member]Ref{}
	earlier := earlierAfter(t, func(put func(Entry) Ref) {
		for _, key := range similarKeys {
			want[key] = map[Member]Ref{}
			for _, member := range similarMembers {
				want[key][member] = put(Entry{Series: &Measured{Key: key, Of: member}})
			}
		}
	})
	if diff := cmp.Diff(want, earlier.Series); diff != "" {
		t.Error(diff)
	}
}

func TestBegunRowsBelongToOneSeriesAndEndAtAGap(t *testing.T) {
	type place struct {
		key   Key
		of    Member
		table string
	}
	want := map[place][]Piece{}
	for _, key := range similarKeys {
		for _, member := range similarMembers {
			want[place{key, member, "pairs.parquet"}] = nil
			want[place{key, member, "windows.parquet"}] = nil
		}
	}
	earlier := earlierAfter(t, func(put func(Entry) Ref) {
		for p := range want {
			logRows := func(first, rows int) Piece {
				block := stats.Block{Table: p.table, First: first, Rows: rows}
				return Piece{At: put(Entry{Rows: &Rows{Key: p.key, Of: p.of, Block: block}}), First: first, Rows: rows}
			}
			// Blocks are logged in any order. Row 5 is missing, so the rows after it are of no use.
			logRows(6, 4)
			second := logRows(2, 3)
			first := logRows(0, 2)
			want[p] = []Piece{first, second}
		}
	})
	for p, pieces := range want {
		if diff := cmp.Diff(pieces, earlier.Begun(p.key, p.of, p.table)); diff != "" {
			t.Errorf("%+v: %s", p, diff)
		}
	}
}
