package stats

import (
	"context"
	"iter"
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/pairing"
)

// A Pair is a row of pairs.parquet. Birth and Death are values, and BirthIndex and
// DeathIndex are the positions of the samples that have those values.
type Pair struct {
	Key
	Kind             string  `column:"kind" doc:"ordinary (born at a minimum), relative (born at a maximum) or essential (from the global minimum to the global maximum)"`
	Birth            float64 `column:"birth" doc:"Value at which the pair is born"`
	Death            float64 `column:"death" doc:"Value at which the pair dies"`
	Persistence      float64 `column:"persistence" doc:"Absolute difference between the values birth and death"`
	BirthIndex       int     `column:"birth_index" doc:"Index of the sample with the value birth, counted from 0 and including missing samples; in a run of equal samples it is the first"`
	DeathIndex       int     `column:"death_index" doc:"Index of the sample with the value death"`
	ParentBirthIndex *int    `column:"parent_birth_index" doc:"Index of the sample at which the enclosing banana is born; null for the essential pair"`
	Depth            int     `column:"depth" doc:"Number of bananas that enclose this pair's banana; 0 for the essential pair"`
}

var pairsTable = perSeries(pairRows, Table{
	Name:   "pairs.parquet",
	About:  "With --diagrams: one row for each point of the augmented persistence diagram.",
	wanted: func(s Settings) bool { return s.Diagrams },
	cost:   memory.Cost{Setting: "diagrams", BytesPerSample: pairing.BytesPerKeptItem},
})

// Pairs yields the rows of pairs.parquet, which a run with Diagrams writes. An
// error ends the sequence.
func (r *Results) Pairs() iter.Seq2[Pair, error] { return rowsOf[Pair](r, pairsTable) }

// pairsPerProgress is how many pairs are written between two reports of the progress,
// which is a few milliseconds of work.
const pairsPerProgress = 1 << 16

// pairRows makes a row of each pair whose persistence is above MinPersistence. No pair
// outlasts its parent, so the parent of each row also has a row.
func pairRows(_ context.Context, j *seriesJob, skip int, add func(*Pair) error) error {
	row, parent := new(Pair), new(int)
	seen := 0
	for pair := range j.series.Pairs() {
		seen++
		if seen%pairsPerProgress == 0 {
			j.series.Gauge.Show(seen, j.numbers.CriticalItems)
		}
		row.Persistence = math.Abs(pair.Death - pair.Birth)
		if row.Persistence <= j.analyzer.Settings.MinPersistence {
			continue
		}
		if skip > 0 {
			skip--
			continue
		}
		row.Kind, row.Depth = pair.Kind.String(), int(pair.Depth)
		row.Birth, row.BirthIndex = pair.Birth, j.from+int(pair.BirthIndex)
		row.Death, row.DeathIndex = pair.Death, j.from+int(pair.DeathIndex)
		row.ParentBirthIndex = nil
		if pair.Kind != bananatree.Essential {
			*parent = j.from + int(pair.ParentIndex)
			row.ParentBirthIndex = parent
		}
		if err := add(row); err != nil {
			return err
		}
	}
	return nil
}
