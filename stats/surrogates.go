package stats

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
)

// surrogateModels lists the models of surrogates, in the order of their rows.
var surrogateModels = []string{"rounded", "steps", "spectrum"}

// These limit the number of surrogates of a series. The spread of fewer than two is not
// defined, and more than a million would take years on real data.
const minSurrogates, maxSurrogates = 2, 1_000_000

func (s Settings) checkSurrogates() error {
	if s.Surrogates == "" {
		if s.SurrogateCount != 0 {
			return plain.Errorf("{surrogate-count} needs {surrogates}")
		}
		return nil
	}
	for model := range strings.SplitSeq(s.Surrogates, ",") {
		if !slices.Contains(surrogateModels, model) {
			return plain.Errorf("{surrogates %q}: want all, or some of rounded, steps and spectrum between commas", model)
		}
	}
	if s.SurrogateCount < minSurrogates || s.SurrogateCount > maxSurrogates {
		return plain.Errorf("{surrogate-count} must be from %d to %s", minSurrogates, plain.Count(maxSurrogates))
	}
	return nil
}
