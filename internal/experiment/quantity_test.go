package experiment

import (
	"math"
	"testing"
)

// The published figures are of long series, in which a count that is off by one does not
// show. This row is small, and no two of its invented numbers are equal.
func TestQuantitiesOfASmallRow(t *testing.T) {
	row := &Row{
		Input: Input{Items: 20, Mu: -1, Sigma: 0.5, Lambda: 0.125},
		Shape: Shape{
			CriticalItems: 16, Bananas: 9, MaxDepth: 4, DownMaxDepth: 5, MeanLeafDepth: 2.5,
			MeanInTrail: 0.4, MeanMidTrail: 0.6, LongestInTrail: 2, LongestMidTrail: 3,
		},
		Timing: Timing{Position: new(7), Delta: -1.5, Unchanged: new(true), Seconds: 6e-6, RebuildSeconds: 66e-6},
	}
	for name, c := range map[string]struct {
		quantity quantity
		want     float64
	}{
		"length":           {length, 20},
		"roughLength":      {roughLength, math.Pow(10, 1.25)},
		"bias":             {bias, -1},
		"noise":            {noise, 0.5},
		"blend":            {blend, 0.125},
		"change":           {change, -1.5},
		"changeSize":       {changeSize, 1.5},
		"place":            {place, 0.35},
		"criticalFraction": {criticalFraction, 0.8},
		"maxDepth":         {maxDepth, 4},
		"downMaxDepth":     {downMaxDepth, 5},
		"leafDepth":        {leafDepth, 2.5},
		"inTrail":          {inTrail, 0.4},
		"midTrail":         {midTrail, 0.6},
		"onInTrail":        {onInTrail, 2.0 / 8}, // Nine bananas have eight maxima.
		"onMidTrail":       {onMidTrail, 3.0 / 8},
		"unchanged":        {unchanged, 1},
		"duration":         {duration, 6e-6},
		"rebuildDuration":  {rebuildDuration, 66e-6},
		"microseconds":     {microseconds, 6},
		"perItem":          {perItem, 300},
		"speedUp":          {speedUp, 11},
	} {
		got := c.quantity.of(row)
		if isClose := math.Abs(got/c.want-1) < 1e-12; !isClose {
			t.Errorf("%s is %g, want %g", name, got, c.want)
		}
	}
}
