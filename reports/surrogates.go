package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// rejectionLevel is the largest p-value at which a series rejects a model.
const rejectionLevel = 0.05

// modelWords says, for each model, what its surrogates are and what it means if it fits.
var modelWords = map[string]struct{ surrogate, meaning string }{
	"rounded": {
		"A Gaussian walk of as many samples, rounded so that the same share of samples repeat the one before.",
		"a plain random walk, rounded as coarsely as the data",
	},
	"steps": {
		"The series' own steps, shuffled and summed.",
		"a random walk with the data's own drift and sizes of steps",
	},
	"spectrum": {
		"The series with the phases of its Fourier transform drawn at random.",
		"noise with the data's spectrum",
	},
}

// A modelTally sums the rows of surrogates.parquet for one dataset and model.
type modelTally struct {
	model            string
	tested, rejected int
	pValue           float64 // Of the last series that was tested.
	depthRatio       average
	z                [4]average // In the order of the table's columns.
}

// An average is the mean of the numbers that are finite, and NaN if there are none.
type average struct{ sum, count float64 }

func (a *average) add(x float64) {
	if numeric.IsFinite(x) {
		a.sum += x
		a.count++
	}
}

func (a average) value() float64 { return a.sum / a.count }

func (t *modelTally) add(row *stats.SurrogateTest) {
	if math.IsNaN(row.PValue) {
		return
	}
	t.tested++
	t.rejected += numeric.Bit(row.PValue <= rejectionLevel)
	t.pValue = row.PValue
	t.depthRatio.add(row.MaxDepthRatio)
	for k, z := range [...]float64{row.CriticalFractionZ, row.MaxDepthZ, row.MeanLeafDepthZ, row.LongestTrailZ} {
		t.z[k].add(z)
	}
}

// fits reports whether the model is rejected no more often than a true model would be. The
// limit is the mean of a binomial distribution, plus two standard deviations.
func (t *modelTally) fits() bool {
	expected := rejectionLevel * float64(t.tested)
	return float64(t.rejected) <= expected+2*math.Sqrt(expected*(1-rejectionLevel))
}

// fitsMost reports whether fewer than half of the series reject the model.
func (t *modelTally) fitsMost() bool { return 2*t.rejected < t.tested }

// cells returns the numbers of the model's row in the table.
func (t *modelTally) cells() []string {
	cells := []string{plain.Count(t.tested), plain.Count(t.rejected), fixed(t.depthRatio.value(), 2)}
	for _, z := range t.z {
		cells = append(cells, fixed(z.value(), 1))
	}
	return cells
}

// tallyModels reads surrogates.parquet, and returns the tallies of the models by dataset.
func tallyModels(r *stats.Results) (map[string][]*modelTally, error) {
	tallies := map[string][]*modelTally{}
	for row, err := range r.Surrogates() {
		if err != nil {
			return nil, err
		}
		models := tallies[row.Dataset]
		i := slices.IndexFunc(models, func(t *modelTally) bool { return t.model == row.Model })
		if i < 0 {
			i = len(models)
			models = append(models, &modelTally{model: row.Model})
			tallies[row.Dataset] = models
		}
		models[i].add(&row)
	}
	return tallies, nil
}

// surrogateSection says which model of surrogates explains each dataset.
func surrogateSection(r *stats.Results) (*section, error) {
	settings := &r.Run.Settings
	if settings.Surrogates == "" {
		return nil, nil
	}
	tallies, err := tallyModels(r)
	if err != nil || len(tallies) == 0 {
		return nil, err
	}
	scores := &table{NameColumns: 2, Groups: []columnGroup{
		{"", []string{"dataset"}},
		{"", []string{"model"}},
		{"series", []string{"tested", "rejecting"}},
		{"depth", []string{"ratio"}},
		{"mean z", []string{"turns", "depth", "leaves", "trail"}},
	}}
	s := &section{ID: "surrogates", Title: "Which model explains the trees?", Tables: []*table{scores}}
	for i, summary := range r.Summaries {
		models := tallies[summary.Dataset]
		if len(models) == 0 {
			continue
		}
		s.Verdicts = append(s.Verdicts, modelVerdict(verdictSubject(r, i), summary.Series, models, settings.SurrogateCount))
		for _, t := range models {
			scores.Rows = append(scores.Rows, append([]string{summary.Dataset, t.model}, t.cells()...))
		}
	}
	scores.Notes = []string{fmt.Sprintf("Each series is compared with %s surrogates from each model, and rejects the model if p is at most 0.05. "+
		"The depth ratio and z compare it with its surrogates, in the critical fraction (turns), the maximum depth, "+
		"the mean leaf depth and the longest trail.", plain.Count(settings.SurrogateCount))}
	for model := range strings.SplitSeq(settings.Surrogates, ",") {
		s.Terms = append(s.Terms, fact{model, modelWords[model].surrogate})
	}
	return s, nil
}

// modelVerdict says which models explain the trees of a dataset of so many series.
func modelVerdict(subject string, series int, models []*modelTally, surrogates int) verdict {
	tested := models[0].tested // A series that is too short for one model is too short for all.
	if tested == 0 {
		return newVerdict(capitalized(subject) + " is too short to test against surrogates.")
	}
	if smallestP := 1 / float64(surrogates+1); smallestP > rejectionLevel {
		return newVerdict("There are too few surrogates to judge "+subject+".", "It takes at least 19 to reject a model.")
	}
	untested := textIf(tested < series, "The test leaves out %s as too short.", someOfSeries(series-tested, series))
	fitting := slices.DeleteFunc(slices.Clone(models), func(t *modelTally) bool { return !t.fits() })
	if len(fitting) > 0 {
		return newVerdict(fitHeadline(subject, fitting), meaningOf(fitting), rejections(models), untested)
	}
	best := slices.MinFunc(models, func(a, b *modelTally) int { return cmp.Compare(a.rejected, b.rejected) })
	headline := "No model that was tested explains the trees of " + subject + "."
	if best.fitsMost() {
		headline = "The model " + strconv.Quote(best.model) + " explains the trees of most series of " + subject + ", but not of all."
	}
	return newVerdict(headline, rejections(models), closestInDepth(models), untested)
}

// closestInDepth names the model whose surrogates are most nearly as deep as the data. A
// model may account for the depth, and yet be rejected for another statistic.
func closestInDepth(models []*modelTally) string {
	distance := func(t *modelTally) float64 { return math.Abs(math.Log(t.depthRatio.value())) }
	closest := slices.MinFunc(models, func(a, b *modelTally) int { return cmp.Compare(distance(a), distance(b)) })
	return textIf(len(models) > 1, "In depth, %q comes closest: the real trees are %s times as deep as its surrogates.",
		closest.model, fixed(closest.depthRatio.value(), 2))
}

func fitHeadline(subject string, fitting []*modelTally) string {
	var names []string
	for _, t := range fitting {
		names = append(names, strconv.Quote(t.model))
	}
	if len(names) == 1 {
		return "The model " + names[0] + " explains the trees of " + subject + "."
	}
	return "The models " + enumeration(names) + " each explain the trees of " + subject + "."
}

// meaningOf says what it means that some models fit.
func meaningOf(fitting []*modelTally) string {
	var meanings []string
	for _, t := range fitting {
		meanings = append(meanings, modelWords[t.model].meaning)
	}
	return "The trees cannot be told from those of " + strings.Join(meanings, ", or of ") + ". That does not prove a model right."
}

// rejections gives the p-value of each model for one series, and its share of rejections for many.
func rejections(models []*modelTally) string {
	var pValues, shares []string
	for _, t := range models {
		pValues = append(pValues, fmt.Sprintf("%s for %q", twoDigits(t.pValue), t.model))
		shares = append(shares, fmt.Sprintf("%.0f%% for %q", 100*float64(t.rejected)/float64(t.tested), t.model))
	}
	if models[0].tested == 1 {
		return "The p-value is " + enumeration(pValues) + "."
	}
	return "The share of the series that reject a model is " + enumeration(shares) + ". For a true model it is about 5%."
}
