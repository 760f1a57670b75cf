package reports

import (
	"github.com/banana-tda/banana/internal/figure"
	"github.com/banana-tda/banana/stats"
)

// Page returns report.html and the files of its figures, by slash path.
func Page(_ *stats.Results) (map[string][]byte, error) {
	return map[string][]byte{pageFile: figure.Page("Banana trees", "")}, nil
}
