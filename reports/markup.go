package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// Tables returns the contents of summary.md and summary.tex, by file name. Each has the
// summary, and then any tables of cycles, peaks, labels and surrogates. The LaTeX file has
// table environments for use with \input, and needs no package.
func Tables(r *stats.Results) map[string][]byte {
	o, err := outlineOf(r)
	s := o.Summary
	s.Notes = append(s.Notes, s.Intervals...)
	if err != nil {
		s.Notes = append(s.Notes, note{Text: "Some tables are missing here: " + err.Error()})
	}
	markdown, latex := s.markdown(), s.latex()
	for _, section := range slices.Concat(o.Answers, o.Details) {
		for _, t := range section.Tables {
			title := cmp.Or(t.Title+textIf(t.Title != "", "."), section.Title)
			markdown += "\n" + markdownText(title) + "\n\n" + t.markdown()
			latex += t.latex(title, nil)
		}
	}
	return map[string][]byte{markdownFile: []byte(markdown), latexFile: []byte(latex)}
}

// table returns the rows of the summary as a table without notes.
func (s summary) table() *table {
	t := &table{NameColumns: 1, Groups: append([]columnGroup{{"", []string{"dataset"}}}, s.Groups...)}
	for _, row := range s.Rows {
		t.Rows = append(t.Rows, append([]string{row.Label()}, row.Cells...))
	}
	return t
}

// markdown returns the summary as a Markdown table, followed by a list of the notes.
func (s summary) markdown() string {
	text := s.table().markdown()
	for _, n := range s.Notes {
		text += "- " + textIf(n.Dataset != "", "**%s**: ", markdownText(n.Dataset)) + markdownText(n.Text) + "\n"
	}
	return text
}

// markdown returns the table in Markdown, followed by a list of its notes.
func (t *table) markdown() string {
	line := func(cells []string) string {
		return "| " + strings.Join(escapeAll(cells, markdownText), " | ") + " |\n"
	}
	headings := fullHeadings(t.Groups)
	text := line(headings)
	text += "|" + strings.Repeat(":--|", t.NameColumns) + strings.Repeat("--:|", len(headings)-t.NameColumns) + "\n"
	for _, row := range t.Rows {
		text += line(row)
	}
	text += "\n"
	for _, n := range t.Notes {
		text += "- " + markdownText(n) + "\n"
	}
	return text
}

// escapeAll returns the cells as an output needs them. A very long cell is shortened.
func escapeAll(cells []string, escape func(string) string) []string {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		escaped[i] = escape(plain.Shorten(cell, maxNameWidth))
	}
	return escaped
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
func (s summary) latex() string {
	t := s.table()
	for _, n := range s.Notes {
		t.Notes = append(t.Notes, n.fullText())
	}
	references := make([]bool, len(s.Rows))
	for i, row := range s.Rows {
		references[i] = row.Reference != ""
	}
	return t.latex("Structure of the banana trees.", references)
}

// latex returns the table in LaTeX, with the title and the notes in its caption. Unless
// references is nil, it says which rows are set in italics below the row that they serve.
func (t *table) latex(title string, references []bool) string {
	var layout, titles, headings []string
	for i, g := range t.Groups {
		alignment := "r"
		if len(headings) < t.NameColumns {
			alignment = "l"
		}
		layout = append(layout, strings.Repeat(alignment, len(g.Columns)))
		rule := textIf(i < len(t.Groups)-1, "|") // The table has no rule at its right edge.
		titles = append(titles, fmt.Sprintf(`\multicolumn{%d}{c%s}{%s}`, len(g.Columns), rule, latexText(g.Title)))
		headings = append(headings, g.Columns...)
	}
	caption := latexText(title)
	for _, n := range t.Notes {
		caption += "\n    " + latexText(n)
	}

	var b strings.Builder
	fmt.Fprintf(&b, `\begin{table}
  \centering
  \caption{%s}
  \medskip
  \footnotesize
  \setlength{\tabcolsep}{2.5pt}
  \begin{tabular}{%s}
`, caption, strings.Join(layout, "|"))
	line := func(cells []string) { fmt.Fprintf(&b, "    %s \\\\\n", strings.Join(cells, " & ")) }
	italic := func(cell string) string { return `\textit{` + latexText(cell) + `}` }
	line(titles)
	line(escapeAll(headings, latexText))
	for i, row := range t.Rows {
		if references != nil && references[i] {
			line(escapeAll(row, italic))
			continue
		}
		if i == 0 || references != nil {
			b.WriteString("    \\hline\n")
		}
		line(escapeAll(row, latexText))
	}
	b.WriteString("  \\end{tabular}\n\\end{table}\n")
	return b.String()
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
