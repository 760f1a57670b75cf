package reports

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// Tables returns the contents of summary.md and summary.tex, by file name. The LaTeX file
// is a table environment for use with \input, and needs no package.
func Tables(r *stats.Results) map[string][]byte {
	s := summarize(r)
	s.Notes = append(s.Notes, s.Intervals...)
	return map[string][]byte{markdownFile: s.markdown(), latexFile: s.latex()}
}

// markdown returns the summary as a Markdown table, followed by a list of the notes.
func (s summary) markdown() []byte {
	var b bytes.Buffer
	headings := fullHeadings(s.Groups)
	fmt.Fprintf(&b, "| dataset | %s |\n", strings.Join(headings, " | "))
	b.WriteString("|:--|" + strings.Repeat("--:|", len(headings)))
	for _, row := range s.Rows {
		fmt.Fprintf(&b, "\n| %s | %s |", markdownText(row.Label()), strings.Join(row.Cells, " | "))
	}
	b.WriteString("\n\n")
	for _, n := range s.Notes {
		b.WriteString("- ")
		if n.Dataset != "" {
			fmt.Fprintf(&b, "**%s**: ", markdownText(n.Dataset))
		}
		b.WriteString(markdownText(n.Text) + "\n")
	}
	return b.Bytes()
}

// markdownSpecials holds the characters that have a meaning within a line in some
// dialect of Markdown.
const markdownSpecials = "\\`*{}[]<>|~&$@^"

// linkBreaker keeps Markdown from turning text that looks like an address into a link.
var linkBreaker = strings.NewReplacer("://", "&#58;//", "www.", "www&#46;")

// markdownText escapes s for use within a line of Markdown. It uses character references,
// because dialects differ on what a backslash may escape.
func markdownText(s string) string {
	var b strings.Builder
	runes := []rune(plain.Line(s))
	for i, r := range runes {
		mayEmphasize := r == '_' && !isInsideWord(runes, i)
		if mayEmphasize || strings.ContainsRune(markdownSpecials, r) {
			fmt.Fprintf(&b, "&#%d;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return linkBreaker.Replace(b.String())
}

// isInsideWord reports whether runes[i] has a letter or a digit on both sides.
func isInsideWord(runes []rune, i int) bool {
	if i == 0 || i == len(runes)-1 {
		return false
	}
	return unicode.In(runes[i-1], unicode.Letter, unicode.Digit) && unicode.In(runes[i+1], unicode.Letter, unicode.Digit)
}

// latex returns the summary as a LaTeX table, with the notes in its caption.
func (s summary) latex() []byte {
	layout := "l"
	titles := []string{""}
	headings := []string{"dataset"}
	for i, g := range s.Groups {
		layout += "|" + strings.Repeat("r", len(g.Columns))
		alignment := "c|"
		if i == len(s.Groups)-1 {
			alignment = "c" // The table has no rule at its right edge.
		}
		titles = append(titles, fmt.Sprintf(`\multicolumn{%d}{%s}{%s}`, len(g.Columns), alignment, g.Title))
		headings = append(headings, g.Columns...)
	}
	caption := "Structure of the banana trees."
	for _, n := range s.Notes {
		caption += "\n    " + latexText(n.fullText())
	}

	var b bytes.Buffer
	fmt.Fprintf(&b, `\begin{table}
  \centering
  \caption{%s}
  \medskip
  \footnotesize
  \setlength{\tabcolsep}{2.5pt}
  \begin{tabular}{%s}
`, caption, layout)
	line := func(cells []string) { fmt.Fprintf(&b, "    %s \\\\\n", strings.Join(cells, " & ")) }
	line(titles)
	line(headings)
	for _, row := range s.Rows {
		cells := append([]string{row.Label()}, row.Cells...)
		for i, cell := range cells {
			cells[i] = latexText(cell)
			if row.Reference != "" {
				cells[i] = `\textit{` + cells[i] + `}`
			}
		}
		if row.Reference == "" {
			b.WriteString("    \\hline\n")
		}
		line(cells)
	}
	b.WriteString("  \\end{tabular}\n\\end{table}\n")
	return b.Bytes()
}

// latexCommands gives the command for each character that a backslash cannot escape.
var latexCommands = map[rune]string{
	'\\': `\textbackslash{}`,
	'~':  `\textasciitilde{}`,
	'^':  `\textasciicircum{}`,
	'`':  `\textasciigrave{}`,
	'<':  `\textless{}`,
	'>':  `\textgreater{}`,
	'|':  `\textbar{}`,
	'"':  `\texttt{\char34}`,
}

// latexText escapes s so that any LaTeX engine typesets it without a package. A character
// that pdfLaTeX would refuse appears as its code point, such as [U+03BC].
func latexText(s string) string {
	var b strings.Builder
	var previous rune
	for _, r := range plain.Line(s) {
		switch {
		case latexCommands[r] != "":
			b.WriteString(latexCommands[r])
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case needsBraces(previous, r):
			b.WriteString("{" + string(r) + "}")
		case inDefaultLaTeXFont(r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "{[%U]}", r)
		}
		previous = r
	}
	return b.String()
}

// needsBraces reports whether LaTeX could read r together with what precedes it: as an
// argument of the line break that ends the previous row, or as a ligature such as --.
func needsBraces(previous, r rune) bool {
	isLigature := r == previous && strings.ContainsRune("-',", r)
	return isLigature || strings.ContainsRune("[]*", r)
}

// inDefaultLaTeXFont reports whether pdfLaTeX can typeset r in its default font encoding.
func inDefaultLaTeXFont(r rune) bool {
	return r <= unicode.MaxLatin1 && !strings.ContainsRune("«»ÐðÞþ", r)
}
