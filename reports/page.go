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
	Title           string
	Summary         summary
	Sections        []*section
	Facts           []fact
	Omissions       omissions
	Notes           notes
	Series          int // the number of series that have a result
	SeveralDatasets bool

	Depths               *picture
	ByDataset, ByChannel []*picture
	Unusual              []stats.Series
	CloseUps             []closeUp
}

// A closeUp is a section of the page that shows one series with its figures.
type closeUp struct {
	Row         *stats.Series
	Distinction string // why the series was picked
	Description string
	Pictures    []*picture
}

// Page returns the contents of report.html and of the files of its figures, by
// slash-separated path. The page is self-contained: it does not load those files,
// or anything else.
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
	if p.Sections, err = sectionsOf(r); err != nil {
		return nil, err
	}
	if p.Omissions, err = readOmissions(r); err != nil {
		return nil, err
	}

	g := newGallery()
	if err := p.addCloseUps(g, r, s, picks); err != nil {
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

// newPage returns a page that has its text, but no sections, omissions or figures yet.
// It also marks the labels of the synthetic datasets in s.
func newPage(r *stats.Results, s *survey) *page {
	p := &page{Summary: summarize(r), Unusual: s.unusual, Notes: s.notes, SeveralDatasets: len(r.Run.Datasets) > 1}
	for i, d := range r.Run.Datasets {
		p.Facts = append(p.Facts, datasetFact(d))
		p.Series += len(s.datasets[i].series)
		if d.Synthetic {
			s.datasets[i].label += " (synthetic)" // A figure may be used without the page.
		}
	}
	p.Facts = append(p.Facts, settingFacts(r.Run)...)
	p.Title = "Banana trees of " + titleSubject(r, s)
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
	if len(s.unusual) == 0 {
		return "no series"
	}
	const standardInput = "-"
	records := r.Summaries[0].Records
	if record := s.unusual[0].Record; records == 1 && record != standardInput {
		return plain.Shorten(path.Base(record), maxTitleWidth)
	}
	return plain.Noun(records, "record", "records")
}

// addDistributions adds the figures that compare all series, by dataset and by channel.
func (p *page) addDistributions(g *gallery, s *survey) {
	datasets := slices.DeleteFunc(slices.Clone(s.datasets), func(d *group) bool { return len(d.series) == 0 })
	if len(datasets) == 0 {
		return
	}
	p.Depths = g.add(func() figure.Figure { return depthFigure(datasets) })
	for _, q := range quantities {
		p.ByDataset = append(p.ByDataset, g.add(func() figure.Figure { return q.figure("dataset", datasets) }))
		// With one channel in each dataset, the figure by channel would be the same.
		if len(s.channels) != len(datasets) {
			p.ByChannel = append(p.ByChannel, g.add(func() figure.Figure { return q.figure("channel", s.channels) }))
		}
	}
}

// addCloseUps adds a close-up for each pick that has a row in the tables. If there are
// too many picks, the picks of the later rules are dropped.
func (p *page) addCloseUps(g *gallery, r *stats.Results, s *survey, picks []exhibit.Pick) error {
	picks = slices.DeleteFunc(picks, func(pick exhibit.Pick) bool { return s.pickedRows[pick.Entry] == nil })
	slices.SortStableFunc(picks, func(a, b exhibit.Pick) int { return cmp.Compare(a.Rules[0], b.Rules[0]) })
	picks = picks[:min(len(picks), maxCloseUps)]
	slices.SortStableFunc(picks, func(a, b exhibit.Pick) int { return cmp.Compare(a.Dataset, b.Dataset) })

	timelines := map[stats.Key]*timeline{}
	for _, pick := range picks {
		row := s.pickedRows[pick.Entry]
		index := pick.Excerpt.Index
		timelines[row.Key] = &timeline{first: index[0], last: index[len(index)-1]}
	}
	if err := readTimelines(r, timelines); err != nil {
		return err
	}

	for i, pick := range picks {
		number := i + 1
		row := s.pickedRows[pick.Entry]
		t := timelines[row.Key]
		c := closeUp{Row: row, Distinction: distinction(pick.Rules), Description: describe(row) + describePeriod(row)}
		figures := exhibitFigures(number, pick.Exhibit, t.marks, row)
		figures = append(figures, t.figures(number, row)...)
		for _, build := range figures {
			c.Pictures = append(c.Pictures, g.add(build))
		}
		p.CloseUps = append(p.CloseUps, c)
	}
	return nil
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
