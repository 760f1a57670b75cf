package experiment

import "math"

// A quantity is a number that is computed from a row, with the axis on which to draw it.
type quantity struct {
	label  string             // the title of the axis
	symbol string             // the short name in a legend
	of     func(*Row) float64 // returns null if the row has no such number
	log    bool               // The axis is logarithmic.
	timed  bool               // The number depends on a time, so its typical value is the median.
}

// These quantities are the settings of a trial.
var (
	length      = quantity{label: "Items n", symbol: "n", log: true, of: func(r *Row) float64 { return float64(r.Items) }}
	roughLength = quantity{label: "Items n", log: true, of: func(r *Row) float64 {
		const stepsPerDecade = 4 // Recordings have many lengths, so similar lengths are grouped.
		return math.Pow(10, math.Round(stepsPerDecade*math.Log10(float64(r.Items)))/stepsPerDecade)
	}}
	bias       = quantity{label: "Bias μ", symbol: "μ", of: func(r *Row) float64 { return r.Mu }}
	noise      = quantity{label: "Noise σ", symbol: "σ", log: true, of: func(r *Row) float64 { return r.Sigma }}
	blend      = quantity{label: "Blend λ", symbol: "λ", of: func(r *Row) float64 { return r.Lambda }}
	change     = quantity{label: "Change δ", symbol: "δ", of: func(r *Row) float64 { return r.Delta }}
	changeSize = quantity{label: "Size of the change |δ|", symbol: "|δ|", of: func(r *Row) float64 { return math.Abs(r.Delta) }}
	place      = quantity{label: "Place of the cut c", symbol: "c", of: func(r *Row) float64 {
		if r.Position == nil {
			return null
		}
		return float64(*r.Position) / float64(r.Items)
	}}
)

// These quantities describe the structure of the trees.
var (
	criticalFraction = quantity{label: "Fraction of items that are critical", of: func(r *Row) float64 {
		return float64(r.CriticalItems) / float64(r.Items)
	}}
	maxDepth     = quantity{label: "Maximum nesting depth", of: func(r *Row) float64 { return float64(r.MaxDepth) }}
	downMaxDepth = quantity{label: "Maximum nesting depth", of: func(r *Row) float64 { return float64(r.DownMaxDepth) }}
	leafDepth    = quantity{label: "Mean depth of the leaf bananas", of: func(r *Row) float64 { return r.MeanLeafDepth }}
	inTrail      = quantity{label: "Mean length of a trail", of: func(r *Row) float64 { return r.MeanInTrail }}
	midTrail     = quantity{label: "Mean length of a trail", of: func(r *Row) float64 { return r.MeanMidTrail }}
	onInTrail    = shareOfMaxima(func(r *Row) int { return r.LongestInTrail })
	onMidTrail   = shareOfMaxima(func(r *Row) int { return r.LongestMidTrail })
	unchanged    = quantity{label: "Fraction of changes with no effect", of: func(r *Row) float64 {
		switch {
		case r.Unchanged == nil:
			return null
		case *r.Unchanged:
			return 1
		}
		return 0
	}}
)

// shareOfMaxima returns the length of a trail as a fraction of the up-tree's maxima.
// Every banana but the root has one maximum.
func shareOfMaxima(trail func(*Row) int) quantity {
	return quantity{label: "Fraction of maxima on the longest trail", of: func(r *Row) float64 {
		return float64(trail(r)) / float64(r.Bananas-1)
	}}
}

// These quantities describe the cost of an operation.
var (
	duration        = quantity{timed: true, of: func(r *Row) float64 { return r.Seconds }}
	rebuildDuration = quantity{timed: true, of: func(r *Row) float64 { return r.RebuildSeconds }}
	microseconds    = quantity{label: "Time (µs)", log: true, timed: true, of: func(r *Row) float64 { return 1e6 * r.Seconds }}
	perItem         = quantity{label: "Time per item (ns)", timed: true, of: func(r *Row) float64 {
		return 1e9 * r.Seconds / float64(r.Items)
	}}
	speedUp = quantity{label: "Speed-up over our rebuild", log: true, timed: true, of: func(r *Row) float64 {
		return r.RebuildSeconds / r.Seconds
	}}
)
