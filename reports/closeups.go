package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
)

// A closeUp is a part of the page that shows one series with its figures.
type closeUp struct {
	Name        string
	Distinction string // why the series was picked
	InDoubt     bool
	Description string
	Pictures    []*picture
}

// These give the rules whose picks each section shows, and the words for each rule.
var (
	treeRules  = map[exhibit.Rule]string{exhibit.Deepest: "deepest", exhibit.WalkLike: "most like a walk", exhibit.Shallowest: "shallowest"}
	peakRules  = map[exhibit.Rule]string{exhibit.TypicalPeaks: "drawn by lot", exhibit.OtherPeaks: "drawn by lot"}
	cycleRules = map[exhibit.Rule]string{
		exhibit.TypicalCycles:  "typical",
		exhibit.DoubtfulCycles: "in doubt",
		exhibit.WeakestCycles:  "lowest confidence",
		exhibit.MissingCycles:  "no cycles",
	}
)

// picksUnder returns the picks of some rules, each with only those of its rules. If there
// are too many picks, the picks of the later rules are dropped.
func (s *survey) picksUnder(rules map[exhibit.Rule]string) (picks []pick) {
	for _, p := range s.picks {
		p.Rules = slices.DeleteFunc(slices.Clone(p.Rules), func(r exhibit.Rule) bool { return rules[r] == "" })
		if len(p.Rules) > 0 {
			picks = append(picks, p)
		}
	}
	slices.SortStableFunc(picks, func(a, b pick) int { return cmp.Compare(a.Rules[0], b.Rules[0]) })
	picks = picks[:min(len(picks), maxCloseUps)]
	slices.SortStableFunc(picks, func(a, b pick) int { return cmp.Compare(a.Dataset, b.Dataset) })
	return picks
}

// A closeUpMaker makes the close-ups of one page.
type closeUpMaker struct {
	*survey
	gallery   *gallery
	settings  *stats.Settings
	timelines map[stats.Key]*timeline
	numbers   map[stats.Key]int // A series has the same number in the names of all its figures.
}

// addCloseUps adds the close-ups of the trees to the page, and those of the cycles and the
// peaks to their sections.
func (p *page) addCloseUps(g *gallery, r *stats.Results, s *survey) error {
	trees := s.picksUnder(treeRules)
	cycles := slices.DeleteFunc(s.picksUnder(cycleRules), func(p pick) bool { return p.CycleStrip == nil })
	peaks := slices.DeleteFunc(s.picksUnder(peakRules), func(p pick) bool { return p.PeakStrip == nil })

	m := closeUpMaker{s, g, &r.Run.Settings, map[stats.Key]*timeline{}, map[stats.Key]int{}}
	for _, pick := range slices.Concat(trees, cycles, peaks) {
		if key, index := pick.row.Key, pick.Excerpt.Index; m.numbers[key] == 0 {
			m.numbers[key] = len(m.numbers) + 1
			m.timelines[key] = &timeline{first: index[0], last: index[len(index)-1]}
		}
	}
	if err := readTimelines(r, m.timelines); err != nil {
		return err
	}

	bySection := map[string][]closeUp{}
	for _, pick := range cycles {
		bySection[cyclesID] = append(bySection[cyclesID], m.ofCycles(pick))
	}
	for _, pick := range peaks {
		bySection[peaksID] = append(bySection[peaksID], m.ofPeaks(pick))
	}
	for _, section := range p.Answers {
		section.CloseUps = bySection[section.ID]
	}
	for _, tree := range trees {
		cyclesAreShown := slices.ContainsFunc(cycles, func(other pick) bool { return other.row == tree.row })
		p.CloseUps = append(p.CloseUps, m.ofTree(tree, !cyclesAreShown))
	}
	return nil
}

// newCloseUp returns a close-up with some figures. The rules give the words for the pick.
func (m *closeUpMaker) newCloseUp(p pick, rules map[exhibit.Rule]string, description string, figures []figureFunc) closeUp {
	row := p.row
	c := closeUp{Description: description, Pictures: m.gallery.addAll(figures)}
	c.Name = textIf(len(m.datasets) > 1, "%s: ", plain.Shorten(row.Dataset, maxNameWidth)) +
		plain.Shorten(row.Record, maxNameWidth) +
		", channel " + plain.Shorten(channelName(row.Channel, row.ChannelIndex), maxChannelWidth) +
		textIf(row.Label != "", ", label %s", plain.Shorten(row.Label, maxChannelWidth))
	var words []string
	for _, r := range p.Rules {
		words = append(words, rules[r])
	}
	if len(m.all) > 1 { // A single series had no rival.
		c.Distinction = strings.Join(slices.Compact(words), " and ")
	}
	return c
}

func (m *closeUpMaker) ofTree(p pick, withCycleLengths bool) closeUp {
	number, t := m.numbers[p.row.Key], m.timelines[p.row.Key]
	figures := exhibitFigures(number, p.Exhibit, t.marks, p.row)
	if withCycleLengths {
		figures = append(figures, t.cycleFigures(number, p.row)...)
	}
	figures = append(figures, t.windowFigures(number, p.row)...)
	description := describe(p.row) + textIf(m.settings.Cycles, " %s", describePeriod(p.row))
	c := m.newCloseUp(p, treeRules, description, figures)
	if len(p.Rules) == len(treeRules) {
		c.Distinction = "" // A series that leads under every rule had no rival in its dataset.
	}
	return c
}

func (m *closeUpMaker) ofCycles(p pick) closeUp {
	number := m.numbers[p.row.Key]
	figures := []figureFunc{stripFigure(closeUpName(number, "marks"), "mark", p.CycleStrip, p.row)}
	figures = append(figures, m.timelines[p.row.Key].cycleFigures(number, p.row)...)
	c := m.newCloseUp(p, cycleRules, describePeriod(p.row), figures)
	c.InDoubt = p.Cycles != exhibit.Clear
	return c
}

func (m *closeUpMaker) ofPeaks(p pick) closeUp {
	number, noun := m.numbers[p.row.Key], peakNoun(m.settings)
	figures := []figureFunc{stripFigure(closeUpName(number, "peaks"), noun, p.PeakStrip, p.row)}
	figures = append(figures, courseFigures(number, p.row, courseFigure{
		course: p.prominences, name: "prominences", title: "Prominence",
		caption:  "Of each " + noun + ", over the whole series.",
		quantity: "prominence", unit: p.row.Unit, divisor: 1,
	})...)
	return m.newCloseUp(p, peakRules, describePeaks(noun, p.row), figures)
}

// stripFigure shows a stretch of a signal with its marks. The noun says what a mark is.
func stripFigure(name, noun string, strip *exhibit.Strip, row *seriesRow) figureFunc {
	caption := "The whole series."
	if !strip.Whole {
		first, last := strip.Index[0], strip.Index[len(strip.Index)-1]
		caption = fmt.Sprintf("Samples %s to %s, from the middle of the series.", plain.Count(first), plain.Count(last))
	}
	return func() figure.Figure {
		return figure.Figure{
			Name:    name,
			Title:   "Signal" + textIf(len(strip.Marks) > 0, " with its %ss", noun),
			Caption: caption,
			Plot:    chart.Strip(strip, noun, row.Unit, row.SampleRate),
			Width:   pageWidth,
			Height:  timelineHeight,
		}
	}
}
