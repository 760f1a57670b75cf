package reports

import "regexp"

const (
	markdownFile = "summary.md"
	latexFile    = "summary.tex"
	pageFile     = "report.html"
	figuresDir   = "figures/"
)

// Owns reports whether name, a slash path in a result folder, is one that
// [Tables] or [Page] may return for some result.
func Owns(name string) bool {
	return name == markdownFile || name == latexFile || name == pageFile || figureFile.MatchString(name)
}

// Figures are named for what they show, never for a user's file.
var figureFile = regexp.MustCompile(`^` + figuresDir + `(depth-by-length|` +
	`(critical-fraction|depth-ratio|mean-trails|longest-trails)-by-(dataset|channel)|` +
	`series-[1-9]-(signal|diagram|tree|cycles|window-persistence|window-entropy))\.(svg|pdf)$`)
