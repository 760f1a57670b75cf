package reports

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// Tables returns summary.md and summary.tex, by name. The second is a table
// environment for \input, and needs no package.
func Tables(r *stats.Results) map[string][]byte {
	s := summarize(r)
	return map[string][]byte{markdownFile: s.markdown(), latexFile: s.latex()}
}

func (s summary) markdown() []byte {
	var b bytes.Buffer
	b.WriteString("| dataset |")
	for _, g := range s.Groups {
		for _, column := range g.Columns {
			fmt.Fprintf(&b, " %s |", strings.TrimSpace(g.Title+" "+column))
		}
	}
	b.WriteString("\n|:--|")
	for _, g := range s.Groups {
		b.WriteString(strings.Repeat("--:|", len(g.Columns)))
	}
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

// markdownText escapes s for the middle of a line. It uses character references,
// since dialects differ on what a backslash may escape.
func markdownText(s string) string {
	var b strings.Builder
	runes := []rune(plain.Line(s))
	inWord := func(i int) bool {
		return 0 <= i && i < len(runes) && unicode.In(runes[i], unicode.Letter, unicode.Digit)
	}
	for i, r := range runes {
		if strings.ContainsRune("\\`*{}[]<>|~&$@^", r) || r == '_' && (!inWord(i-1) || !inWord(i+1)) {
			fmt.Fprintf(&b, "&#%d;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return strings.NewReplacer("://", "&#58;//", "www.", "www&#46;").Replace(b.String()) // or they become links
}

func (s summary) latex() []byte {
	layout, titles, headings := "l", []string{""}, []string{"dataset"}
	for _, g := range s.Groups {
		layout += "|" + strings.Repeat("r", len(g.Columns))
		titles = append(titles, fmt.Sprintf(`\multicolumn{%d}{c|}{%s}`, len(g.Columns), g.Title))
		headings = append(headings, g.Columns...)
	}
	titles[len(titles)-1] = strings.Replace(titles[len(titles)-1], "c|", "c", 1)
	caption := "Structure of the banana trees."
	for _, n := range s.Notes {
		if n.Dataset != "" {
			n.Text = n.Dataset + ": " + n.Text
		}
		caption += "\n    " + latexText(n.Text)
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
			if cells[i] = latexText(cell); row.Published {
				cells[i] = `\textit{` + cells[i] + `}`
			}
		}
		if !row.Published {
			b.WriteString("    \\hline\n")
		}
		line(cells)
	}
	b.WriteString("  \\end{tabular}\n\\end{table}\n")
	return b.Bytes()
}

// latexText escapes s so that any engine sets it, with no package. A letter that
// pdfLaTeX would stop at appears as its code point.
func latexText(s string) string {
	named := map[rune]string{
		'\\': "textbackslash", '~': "textasciitilde", '^': "textasciicircum", '`': "textasciigrave",
		'<': "textless", '>': "textgreater", '|': "textbar",
	}
	var b strings.Builder
	var previous rune
	for _, r := range plain.Line(s) {
		switch {
		case named[r] != "":
			b.WriteString(`\` + named[r] + "{}")
		case strings.ContainsRune("#$%&_{}", r):
			b.WriteString(`\` + string(r))
		case strings.ContainsRune("[]*", r) || r == previous && strings.ContainsRune("-',", r):
			b.WriteString("{" + string(r) + "}") // else an argument of a line break, or a ligature
		case r == '"':
			b.WriteString(`\texttt{\char34}`)
		case r <= unicode.MaxASCII || r <= unicode.MaxLatin1 && !strings.ContainsRune("«»ÐðÞþ", r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "{[%U]}", r)
		}
		previous = r
	}
	return b.String()
}
