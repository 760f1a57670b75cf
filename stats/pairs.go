package stats

import (
	"iter"
	"math"

	"github.com/banana-tda/banana/bananatree"
)

// A Pair is a row of pairs.parquet.
type Pair struct {
	Key
	Kind             string  `column:"kind" doc:"ordinary (born at a minimum), relative (born at a maximum) or essential (from the global minimum to the global maximum)"`
	Birth            float64 `column:"birth" doc:"Value at which the pair is born"`
	Death            float64 `column:"death" doc:"Value at which it dies"`
	Persistence      float64 `column:"persistence" doc:"Distance between birth and death"`
	BirthIndex       int     `column:"birth_index" doc:"Sample that holds birth, counted from 0 with the missing ones; the first of a run of equal samples"`
	DeathIndex       int     `column:"death_index" doc:"Sample that holds death"`
	ParentBirthIndex *int    `column:"parent_birth_index" doc:"Sample at which the enclosing banana is born; null for the essential pair"`
	Depth            int     `column:"depth" doc:"Bananas that enclose this one; 0 for the essential pair"`
}

// pairsOf yields the pairs of persistence above the settings' least. No pair
// outlasts its parent, so the parents of those are among them.
func pairsOf(s *subject, skip int) iter.Seq2[*Pair, error] {
	return func(yield func(*Pair, error) bool) {
		if err := s.buildTrees(); err != nil {
			yield(nil, err)
			return
		}
		values := s.space.items.Values
		sampleOf := func(item int) int { return s.from + int(s.space.items.Index[item]) }
		row, parent := &Pair{Key: s.Key}, new(int)
		done := 0
		for pair := range s.space.trees.Pairs() {
			if done++; done%(1<<16) == 0 {
				s.gauge.show(done, len(values))
			}
			row.Birth, row.Death = values[pair.Birth], values[pair.Death]
			if row.Persistence = math.Abs(row.Death - row.Birth); row.Persistence <= s.analyzer.Settings.MinPersistence {
				continue
			}
			if skip--; skip >= 0 {
				continue
			}
			row.Kind, row.Depth = pair.Kind.String(), pair.Depth
			row.BirthIndex, row.DeathIndex, row.ParentBirthIndex = sampleOf(pair.Birth), sampleOf(pair.Death), nil
			if pair.Kind != bananatree.Essential {
				*parent, row.ParentBirthIndex = sampleOf(pair.Parent), parent
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

// buildTrees brings all critical items into memory, with their trees.
func (s *subject) buildTrees() error {
	end := s.gauge.end
	defer s.gauge.expect(end)
	s.gauge.expect(s.gauge.shown) // this is quick beside writing the pairs
	if err := s.space.survey.Fill(&s.space.items, 0, s.space.survey.CriticalItems); err != nil {
		return err
	}
	return s.space.trees.Reset(s.space.items.Keys)
}
