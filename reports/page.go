package reports

import (
	_ "embed" // for the page's template
	"fmt"
	"html/template"
	"path"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

//go:embed page.html
var pageTemplate string

// These limits, in characters, keep a very long name from distorting the page.
const (
	maxTextWidth    = 1000
	maxNameWidth    = 200
	maxChannelWidth = 60
	maxTitleWidth   = 60
)

// maxTitleDatasets is the largest number of datasets that the page's title lists by name.
const maxTitleDatasets = 4

// A page holds the data for the template page.html.
type page struct {
	outline
	Title           string
	Facts           []fact
	Omissions       omissions
	Warnings, Notes remarks
	Series          int // the number of series that have a result
	SeveralDatasets bool

	Depths               *picture
	ByDataset, ByChannel []*picture
	Unusual              []*seriesRow
	CloseUps             []closeUp
}

// Page returns the contents of report.html and of the files of its figures, by
// slash-separated path. The page is self-contained: it does not load those files,
// or anything else.
func Page(r *stats.Results) (map[string][]byte, error) {
	s, err := surveyOf(r)
	if err != nil {
		return nil, err
	}
	if s.exhibitsErr != nil {
		return nil, fmt.Errorf("%w\nwithout that file, the report lacks only its close-ups", s.exhibitsErr)
	}
	p := newPage(r, s)
	if p.outline, err = outlineOf(r); err != nil {
		return nil, err
	}
	if p.Omissions, err = readOmissions(r); err != nil {
		return nil, err
	}

	g := newGallery()
	if err := p.addCloseUps(g, r, s); err != nil {
		return nil, err
	}
	p.addDistributions(g, s)
	for _, section := range slices.Concat(p.Answers, p.Details) {
		section.Pictures = g.addAll(section.figures)
	}
	files, err := g.files()
	if err != nil {
		return nil, err
	}
	files[pageFile], err = p.render()
	return files, err
}

// newPage returns a page that has its text, but no outline, omissions or figures yet.
func newPage(r *stats.Results, s *survey) *page {
	p := &page{
		Title:           "Banana trees of " + titleSubject(r, s),
		Warnings:        s.warnings,
		Notes:           s.notes,
		Series:          len(s.all),
		SeveralDatasets: len(r.Run.Datasets) > 1,
		Unusual:         s.unusual.rows,
	}
	for _, d := range r.Run.Datasets {
		p.Facts = append(p.Facts, datasetFact(d))
	}
	p.Facts = append(p.Facts, settingFacts(r.Run)...)
	return p
}

// titleSubject names what was analyzed: the datasets or, for a user's own files, the records.
func titleSubject(r *stats.Results, s *survey) string {
	var names []string
	for _, d := range s.datasets {
		names = append(names, d.label)
	}
	if len(names) > maxTitleDatasets {
		return plain.Count(len(names)) + " datasets"
	}
	if !slices.Equal(names, []string{localDataset}) {
		return strings.Join(names, ", ")
	}
	if len(s.all) == 0 {
		return "no series"
	}
	const standardInput = "-"
	first := s.first.rows[0].recording()
	if s.recordings > 1 || first == standardInput {
		return origin(r, s, 0)
	}
	epochs := textIf(hasEpochs(r), "%s of ", plain.Noun(r.Summaries[0].Records, "epoch", "epochs"))
	return epochs + plain.Shorten(path.Base(first), maxTitleWidth)
}

// addDistributions adds the figures that compare all series, by dataset and by channel.
func (p *page) addDistributions(g *gallery, s *survey) {
	datasets := s.byDataset()
	if len(datasets.groups) == 0 {
		return
	}
	channels := comparison{"channel", s.byChannel(maxChannels)}
	p.Depths = g.add(func() figure.Figure { return depthFigure(datasets.groups) })
	for _, q := range treeQuantities {
		p.ByDataset = append(p.ByDataset, g.add(q.figure(datasets)))
		// With one channel in each dataset, the figure by channel would be the same.
		if len(channels.groups) != len(datasets.groups) {
			p.ByChannel = append(p.ByChannel, g.add(q.figure(channels)))
		}
	}
}

// render returns the page as a complete HTML file.
func (p *page) render() ([]byte, error) {
	t, err := template.New(pageFile).Funcs(template.FuncMap{
		"text":    func(s string) string { return plain.Shorten(s, maxTextWidth) },
		"name":    func(s string) string { return plain.Shorten(s, maxNameWidth) },
		"channel": func(name string, index int) string { return plain.Shorten(channelName(name, index), maxChannelWidth) },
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
