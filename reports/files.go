package reports

import "regexp"

// These are the names of the reports in a result folder.
const (
	markdownFile = "summary.md"
	latexFile    = "summary.tex"
	pageFile     = "report.html"
	figuresDir   = "figures/"
)

// Owns reports whether name is a file that [Tables] or [Page] may return for some result.
// The name is a slash-separated path inside a result folder.
func Owns(name string) bool {
	return name == markdownFile || name == latexFile || name == pageFile || figureFile.MatchString(name)
}

// figureFile matches the path of every figure. A figure is named after what it shows,
// never after a user's file, so the set of possible names is fixed.
var figureFile = regexp.MustCompile(`^` + figuresDir + `(depth-by-length|` +
	`(critical-fraction|depth-ratio|mean-trails|longest-trails|period|variation|confidence|peak-count|prominence)-by-(dataset|channel|label)|` +
	`series-[1-9][0-9]?-(signal|diagram|tree|marks|cycles|peaks|prominences|window-persistence|window-entropy))\.(svg|pdf)$`)
