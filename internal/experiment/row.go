package experiment

import (
	"math"
	"math/rand/v2"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

// A Row is one measurement. All the experiments' tables have these columns, so
// they can be stacked, and a time can be compared with the shape of its tree.
type Row struct {
	Input
	Shape
	Timing
	Rhythm `added:"2026-12"`
}

// An Input says which series was measured.
type Input struct {
	Generator string  `column:"generator" doc:"walk, quasi-periodic, drifting, local-worst-case, cut-worst-case or recording"`
	Items     int     `column:"items" doc:"length of the series"`
	Mu        float64 `column:"mu" doc:"mean of a walk's steps"`
	Sigma     float64 `column:"sigma" doc:"standard deviation of the steps; of a recording, their root mean square"`
	Lambda    float64 `column:"blend" doc:"λ: 0 for a pure worst case, 1 for an unbiased walk"`
	Repeat    int     `column:"repeat" doc:"number of the series among those of the same settings, from 0"`

	Dataset      string `column:"dataset,nullable" doc:"of the recording, or of the one that a walk is compared with"`
	Record       string `column:"record,nullable" doc:"likewise"`
	ChannelIndex *int   `column:"channel_index" doc:"likewise"`
	Channel      string `column:"channel,nullable" doc:"likewise"`
}

// A Shape measures the trees of an input before any update.
type Shape struct {
	CriticalItems   int     `column:"critical_items" doc:"endpoints, minima and maxima"`
	Bananas         int     `column:"up_bananas" doc:"as in series.parquet"`
	MaxDepth        int     `column:"up_max_depth" doc:"as in series.parquet"`
	MeanLeafDepth   float64 `column:"up_mean_leaf_depth" doc:"as in series.parquet"`
	MeanInTrail     float64 `column:"up_mean_in_trail" doc:"as in series.parquet"`
	MeanMidTrail    float64 `column:"up_mean_mid_trail" doc:"as in series.parquet"`
	LongestInTrail  int     `column:"up_longest_in_trail" doc:"as in series.parquet"`
	LongestMidTrail int     `column:"up_longest_mid_trail" doc:"as in series.parquet"`
	DownMaxDepth    int     `column:"down_max_depth" doc:"as in series.parquet"`
}

// A Timing is an operation on an input. It is null where only the shape is measured.
type Timing struct {
	Operation string  `column:"operation,nullable" doc:"rebuild, build, first-update, set, slide, cut or concatenate"`
	Position  *int    `column:"position" doc:"the item set, the first item right of a cut, or the first of a window"`
	Delta     float64 `column:"delta" doc:"what a set adds to the value"`
	Unchanged *bool   `column:"unchanged" doc:"whether a set left the same items paired, and nested alike"`

	Seconds        float64 `column:"seconds" doc:"time of the operation; null if untimed, or too short for the clock"`
	RebuildSeconds float64 `column:"rebuild_seconds" doc:"time of our static build of the same result, in reused memory"`
}

// The values of the generator column.
const (
	walk           = "walk"
	quasiPeriodic  = "quasi-periodic"
	drifting       = "drifting"
	localWorstCase = "local-worst-case"
	cutWorstCase   = "cut-worst-case"
	recorded       = "recording"
)

// The values of the operation column.
const (
	opRebuild     = "rebuild"
	opBuild       = "build"
	opFirstUpdate = "first-update"
	opSet         = "set"
	opSlide       = "slide"
	opCut         = "cut"
	opConcat      = "concatenate"
)

// null stands for a number that is absent. It is stored as a Parquet null.
var null = math.NaN()

// walks returns a kind of input for each bias μ.
func walks(mus ...float64) []Input {
	return mapSlice(mus, func(mu float64) Input { return Input{Generator: walk, Mu: mu, Sigma: 1, Lambda: null} })
}

// quasiPeriodics returns a kind of input for each noise level σ.
func quasiPeriodics(sigmas ...float64) []Input {
	return mapSlice(sigmas, func(sigma float64) Input {
		return Input{Generator: quasiPeriodic, Mu: null, Sigma: sigma, Lambda: null}
	})
}

// worstCases returns a kind of input for each blend λ of a worst case with a walk.
func worstCases(generator string, lambdas ...float64) []Input {
	return mapSlice(lambdas, func(lambda float64) Input {
		return Input{Generator: generator, Mu: null, Sigma: null, Lambda: lambda}
	})
}

// mapSlice returns the result of f for each element.
func mapSlice[A, B any](all []A, f func(A) B) []B {
	mapped := make([]B, len(all))
	for i, a := range all {
		mapped[i] = f(a)
	}
	return mapped
}

// draw makes the series of a synthetic input.
func (in Input) draw(rng *rand.Rand) []float64 {
	switch in.Generator {
	case quasiPeriodic:
		return generate.QuasiPeriodic(rng, in.Items, in.Sigma)
	case drifting:
		return generate.Drifting(rng, in.Items, in.Sigma)
	case localWorstCase:
		return generate.Blend(rng, generate.LocalWorstCase(in.Items), in.Lambda)
	case cutWorstCase:
		return generate.Blend(rng, generate.CutWorstCase(in.Items), in.Lambda)
	default:
		return generate.Walk(rng, in.Items, in.Mu, in.Sigma)
	}
}

// shapeOf measures both trees of a series.
func shapeOf(s *bananatree.Series) Shape {
	up, down := s.Shape()
	return Shape{
		// Each critical item is a maximum in one of the trees, and so belongs to one
		// banana as its maximum. Only the two root bananas have no such item.
		CriticalItems: up.Bananas + down.Bananas - 2,

		Bananas: up.Bananas, MaxDepth: up.MaxDepth, MeanLeafDepth: up.MeanLeafDepth,
		MeanInTrail: up.MeanInTrail, MeanMidTrail: up.MeanMidTrail,
		LongestInTrail: up.LongestInTrail, LongestMidTrail: up.LongestMidTrail,
		DownMaxDepth: down.MaxDepth,
	}
}
