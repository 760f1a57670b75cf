package reports

import (
	"cmp"
	_ "embed" // for the page's template
	"fmt"
	"html/template"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

//go:embed page.html
var pageTemplate string

// page is what the template shows.
type page struct {
	Title     string
	Verdicts  []verdict
	Summary   summary
	Facts     []fact
	Omissions omissions
	Notes     notes
	Series    int
	Several   bool // datasets

	Depths               *picture
	ByDataset, ByChannel []*picture
	Unusual              []stats.Series
	Showcases            []showcase
}

// A showcase is one series with its figures.
type showcase struct {
	Row                      *stats.Series
	Distinction, Description string
	Pictures                 []*picture
}

// Page returns report.html and the files of its figures, by slash path. The page
// needs none of those, nor anything else.
func Page(r *stats.Results) (map[string][]byte, error) {
	var keeper exhibit.Keeper
	if err := keeper.Load(filepath.Join(r.Dir, exhibit.FileName)); err != nil {
		return nil, fmt.Errorf("%w\nwithout that file, the report lacks only its close-ups", err)
	}
	picks := keeper.Picks()
	s, err := newSurvey(r, picks)
	if err != nil {
		return nil, err
	}
	p := newPage(r, s)
	if p.Omissions, err = readOmissions(r); err != nil {
		return nil, err
	}

	g := newGallery()
	if err := p.addShowcases(g, r, s, picks); err != nil {
		return nil, err
	}
	p.addDistributions(g, s)
	files, err := g.files()
	if err != nil {
		return nil, err
	}
	files[pageFile], err = p.render()
	return files, err
}

func newPage(r *stats.Results, s *survey) *page {
	p := &page{Summary: summarize(r), Unusual: s.unusual, Notes: s.notes, Several: len(r.Run.Datasets) > 1}
	var names []string
	for i, d := range r.Run.Datasets {
		p.Verdicts = append(p.Verdicts, verdictOn(d, r.Summaries[i], s.datasets[i], !p.Several))
		p.Facts = append(p.Facts, datasetFact(d))
		p.Series += len(s.datasets[i].series)
		if d.Synthetic {
			s.datasets[i].label += " (synthetic)" // a figure may travel without the page
		}
		names = append(names, s.datasets[i].label)
	}
	p.Facts = append(p.Facts, settingFacts(r.Run)...)

	subject := strings.Join(names, ", ")
	switch {
	case subject == localDataset && p.Series == 0:
		subject = "no series"
	case len(names) > 4:
		subject = plain.Count(len(names)) + " datasets"
	case subject == localDataset && r.Summaries[0].Records == 1 && p.Series > 0 && s.unusual[0].Record != "-":
		subject = plain.Shorten(path.Base(s.unusual[0].Record), 60)
	case subject == localDataset:
		subject = plain.Noun(r.Summaries[0].Records, "record", "records")
	}
	p.Title = "Banana trees of " + subject
	return p
}

func (p *page) addDistributions(g *gallery, s *survey) {
	datasets := slices.DeleteFunc(slices.Clone(s.datasets), func(d *group) bool { return len(d.series) == 0 })
	if len(datasets) == 0 {
		return
	}
	p.Depths = g.add(func() figure.Figure { return depthFigure(datasets) })
	for _, q := range quantities() {
		p.ByDataset = append(p.ByDataset, g.add(func() figure.Figure { return q.figure("dataset", datasets) }))
		if len(s.channels) != len(datasets) { // else it would be the same figure
			p.ByChannel = append(p.ByChannel, g.add(func() figure.Figure { return q.figure("channel", s.channels) }))
		}
	}
}

// addShowcases shows the picks that are in the tables. If they are too many,
// those of the later rules give way.
func (p *page) addShowcases(g *gallery, r *stats.Results, s *survey, picks []exhibit.Pick) error {
	picks = slices.DeleteFunc(picks, func(pick exhibit.Pick) bool { return s.shown[pick.Entry] == nil })
	slices.SortStableFunc(picks, func(a, b exhibit.Pick) int { return cmp.Compare(a.Rules[0], b.Rules[0]) })
	picks = picks[:min(len(picks), mostExhibits)]
	slices.SortStableFunc(picks, func(a, b exhibit.Pick) int { return cmp.Compare(a.Dataset, b.Dataset) })
	timelines := map[stats.Key]*timeline{}
	for _, pick := range picks {
		index := pick.Excerpt.Index
		timelines[s.shown[pick.Entry].Key] = &timeline{excerpt: [2]int{index[0], index[len(index)-1]}}
	}
	if err := readTimelines(r, timelines); err != nil {
		return err
	}
	for i, pick := range picks {
		row := s.shown[pick.Entry]
		c, t := showcase{Row: row, Distinction: distinction(pick.Rules), Description: describe(row) + describeRhythm(row)}, timelines[row.Key]
		for _, plan := range append(exhibitFigures(i+1, pick.Exhibit, t.marks, row), t.figures(i+1, row)...) {
			c.Pictures = append(c.Pictures, g.add(plan))
		}
		p.Showcases = append(p.Showcases, c)
	}
	return nil
}

func (p *page) render() ([]byte, error) {
	t, err := template.New(pageFile).Funcs(template.FuncMap{
		"text":    func(s string) string { return plain.Shorten(s, 1000) },
		"name":    func(s string) string { return plain.Shorten(s, 200) },
		"channel": func(name string, index int) string { return plain.Shorten(channelName(name, index), 60) },
		"count":   plain.Count[int],
		"fixed":   fixed,
	}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var body strings.Builder
	if err := t.Execute(&body, p); err != nil {
		return nil, err
	}
	return figure.Page(p.Title, template.HTML(body.String())), nil
}
