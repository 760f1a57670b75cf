package experiment

import (
	"bytes"
	_ "embed" // for the page's template
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/safefile"
)

// PageName is the name of the page in a folder of experiments.
const PageName = "experiments.html"

const pageTitle = "Banana trees: the experiments"

//go:embed page.html
var pageTemplate string

// A section is the part of the page that presents one experiment.
type section struct {
	Intro       string
	Comparisons []comparison
	Tables      []textTable
	charts      []chart

	// ReadPage fills in these fields.
	Experiment
	Settings settings
	Rows     string
	Figures  []template.HTML
}

// A Page presents the tables of a folder, whichever runs wrote them.
type Page struct {
	sections []section

	// Unread has the reason for each table that is there but could not be read.
	Unread []error
}

// ReadPage returns the page that presents the tables in dir.
func ReadPage(dir string) *Page {
	p := new(Page)
	for _, e := range All() {
		settings, measured, err := e.load(dir)
		if err != nil {
			if !errors.Is(err, fs.ErrNotExist) {
				p.Unread = append(p.Unread, err)
			}
			continue
		}
		s := e.present(measured)
		s.Experiment = e
		s.Settings = settings
		s.Rows = plain.Noun(len(measured), "row", "rows")
		for i, c := range s.charts {
			s.Figures = append(s.Figures, c.figure(fmt.Sprintf("%s-%d", e.Name, i+1)))
		}
		s.Tables = mapSlice(s.Tables, textTable.trimmed)
		s.charts = nil // The charts would keep the rows in memory.
		p.sections = append(p.sections, s)
	}
	return p
}

// Save writes the page to its file in dir, unless it is empty.
func (p *Page) Save(dir string) error {
	if len(p.sections) == 0 {
		return nil
	}
	tally := map[verdict][]comparison{}
	for _, s := range p.sections {
		for _, c := range s.Comparisons {
			tally[c.Verdict] = append(tally[c.Verdict], c)
		}
	}
	page := template.Must(template.New("").Funcs(template.FuncMap{"plain": plain.Line}).Parse(pageTemplate))
	quick := slices.ContainsFunc(p.sections, func(s section) bool { return s.Settings.Quick })
	var body strings.Builder
	err := page.Execute(&body, map[string]any{
		"Title":         pageTitle,
		"Sections":      p.sections,
		"Agree":         tally[agrees],
		"Differ":        tally[differs],
		"NotComparable": tally[notComparable],
		"Quick":         quick,
	})
	if err != nil {
		return err
	}
	return safefile.WriteBytes(filepath.Join(dir, PageName), figure.Page(pageTitle, template.HTML(body.String())))
}

// isOurPage reports whether an HTML file is a page of experiments.
func isOurPage(page []byte) bool { return bytes.Contains(page, []byte("<title>"+pageTitle)) }

// Print writes the comparisons and tables of the given experiments as plain text.
func (p *Page) Print(w io.Writer, experiments []Experiment) error {
	var text strings.Builder
	out := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	line := func(cells ...string) { fmt.Fprintln(out, "  "+strings.Join(mapSlice(cells, plain.Line), "\t")) }
	for _, s := range p.sections {
		if !slices.ContainsFunc(experiments, func(e Experiment) bool { return e.Name == s.Name }) {
			continue
		}
		fmt.Fprintf(out, "%s: %s\n", s.Name, s.Summary)
		for _, dataset := range s.Settings.Synthetic {
			line(dataset + " is synthetic, not a recording.")
		}
		if len(s.Comparisons) > 0 {
			line("", "Published", "Ours", "Verdict")
		}
		for _, c := range s.Comparisons {
			line(c.What, c.Published, c.Ours, string(c.Verdict))
		}
		for _, g := range s.Tables {
			fmt.Fprintln(out)
			line(append([]string{g.Title}, g.Head[1:]...)...)
			for _, cells := range g.Rows {
				line(cells...)
			}
		}
		fmt.Fprintln(out)
	}
	fmt.Fprintln(out, "Our speed-ups are over our own static rebuild; the published ones are over GUDHI.")
	_ = out.Flush() // Writing to a strings.Builder cannot fail.
	_, err := io.WriteString(w, text.String())
	return err
}
