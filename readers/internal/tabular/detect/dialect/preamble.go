package dialect

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// facts are what a file says about its table, outside the table.
type facts struct {
	producer    string   // empty if it is not known
	skipped     int      // the lines of a preamble that would pass for a part of the table
	rate        float64  // 0 if there is none
	unit        string   // of the only signal
	names       []string // of the columns
	ending      []byte   // that some lines have after their last number
	sideColumns int      // the columns at the left in which the preamble goes on
}

// A producer is a program whose files no general rule can read.
type producer struct {
	name string

	// signature matches the start of a file. Its groups may give the columns' names, between
	// commas, and either the rate or the step in seconds.
	signature   *regexp.Regexp
	skip        int    // lines above the table
	names       string // between commas
	ending      string
	sideColumns int
}

var producers = []producer{
	{name: "Empatica E4", skip: 2, signature: regexp.MustCompile(`\A(?:(?:1\d{9}\.0+|\d{4}-\d\d-\d\d [\d:]{8}),? ?)+\n(?P<rate>\d\d?\.0+)(?:, ?\d\d?\.0+)*\n`)},
	{name: "Empatica E4 beats", skip: 1, names: "Time (s),IBI", signature: regexp.MustCompile(`\A[-\d.: ]+, ?IBI\n`)},
	{name: "Tektronix", sideColumns: 3, names: ",,,Time (s)", signature: regexp.MustCompile(`\A"?Record Length"?,[^,\n]*,[^,\n]*, *[-\d]`)},
	{name: "Rigol", skip: 2, signature: regexp.MustCompile(`\A(?P<names>X,[^\n]*),Start,Increment,?\nSequence,[^\n]*,(?P<step>[-+\d.eE]+),?\n`)},
	{name: "OpenSignals", signature: regexp.MustCompile(`\A# OpenSignals[^\n]*\n#[^\n]*?"column": \[(?P<names>[^\]]*)\]`)},
	{name: "SURFRAD", skip: 2, names: "year,doy,month,day,hour,minute,time (h)", signature: regexp.MustCompile(`\A [^\n]*\n( +[-\d.]+){3} .*version \d\n`)},
	{name: "Actiwatch", skip: 7, ending: " M", signature: regexp.MustCompile(`\A[^\n]*\n\d\d-\pL{3,4}\.?-\d\d(\d\d)? *\n\d\d:\d\d *\n *\w\w? *\n *\d+ *\n[A-Z][^\n]*\n`)},
}

// signatureBytes is how much of a text is searched for a signature or a unit.
const signatureBytes = 16 << 10

// factsOf returns the facts in a preamble that would pass for a part of the table.
func factsOf(start []byte) facts {
	start = start[:min(len(start), signatureBytes)]
	for _, p := range producers {
		if found := p.signature.FindSubmatch(start); found != nil {
			return p.facts(found)
		}
	}
	return unitFacts(start)
}

// facts returns what is known of a file whose start has matched the signature.
func (p *producer) facts(found [][]byte) facts {
	group := func(name string) string {
		if i := p.signature.SubexpIndex(name); i > 0 {
			return text.Decode(found[i], "")
		}
		return ""
	}
	f := facts{producer: p.name, skipped: p.skip, ending: []byte(p.ending), sideColumns: p.sideColumns}
	if names := cmp.Or(group("names"), p.names); names != "" {
		for name := range strings.SplitSeq(names, ",") {
			f.names = append(f.names, strings.Trim(name, `" `))
		}
	}
	f.rate, _ = strconv.ParseFloat(group("rate"), 64) // 0 if there is none
	if step, _ := strconv.ParseFloat(group("step"), 64); isModerate(step) {
		f.rate = 1 / step
	}
	return f
}

// isModerate reports whether v is positive, and its inverse is safe to calculate with.
func isModerate(v float64) bool { return v > 1e-100 && v < 1e100 }

var statedUnit = regexp.MustCompile(`(?im)^"?(?:units?|einheit|unité|unidad|unità|eenheid|vertical units)"? ?[:=,;\t] ?"?([^\s,;"]+)"?[,;\t ]*$`)

// unitFacts recognizes a preamble of keys and values that ends with a unit and an empty line. The
// line with the unit would otherwise pass for the header of two columns.
func unitFacts(start []byte) facts {
	const minLines, maxLines = 3, 100
	found := statedUnit.FindSubmatchIndex(start)
	if found == nil {
		return facts{}
	}
	unit := text.Decode(start[found[2]:found[3]], "")
	line := 1 + bytes.Count(start[:found[0]], []byte("\n"))
	endsPreamble := bytes.HasPrefix(start[found[1]:], []byte("\n\n"))
	if !unitPattern.MatchString(unit) || line < minLines || line > maxLines || !endsPreamble {
		return facts{}
	}
	return facts{unit: unit, skipped: line}
}

// statedValue follows a key. Its groups are a unit in brackets, the signs before the number, the
// number, and a unit after the number.
const statedValue = `["']? *(?:[(\[](\pL+)[)\]])?["']?([ \t]*[:=,;\t ][ \t"',;=]*)(\d+(?:\.\d+|,\d+)?(?:e[-+]?\d+)?) ?([\pL/]*)`

// rateKeys lists the ways to state a rate, from the surest.
var rateKeys = []struct {
	pattern *regexp.Regexp
	bare    func(v float64) float64 // the rate that a number without a unit gives; nil if a unit is needed
	steps   bool                    // a unit of time is allowed
}{
	{
		statedKey(`sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|data[ _]?rate|fs|messrate|abtastrate|fréquence d.échantillonnage|frecuencia de muestreo`),
		func(v float64) float64 { return v }, true,
	},
	{statedKey(`sampl(?:e|ing)[ _]?(?:interval|period)|delta_x`), func(v float64) float64 { return 1 / v }, true},
	// Other intervals, such as those between heartbeats, are not steps.
	{statedKey(`(?:^\PL*|(?:time|log(?:ging)?|record(?:ing)?|scan|storage|measur\pL+)[ _])interval`), nil, true},
	{statedKey(` at`), nil, false},
}

func statedKey(key string) *regexp.Regexp {
	return regexp.MustCompile(`(?im)(?:^|[^\pL]|\b)(?:` + key + `)` + statedValue)
}

var (
	statedEpoch = regexp.MustCompile(`(?i)epoch[ _]?(?:period|length)[^\d\n]*(\d\d:\d\d:\d\d)`)

	hertzIn = map[string]float64{
		"hz": 1, "hertz": 1, "sps": 1, "s/s": 1, "sa/s": 1, "samples/s": 1, "samples/sec": 1,
		"khz": 1e3, "ks/s": 1e3, "ksa/s": 1e3,
	}
)

// ratesIn returns the different sample rates that a preamble states with the surest kind of key.
func ratesIn(preamble string) (rates []float64) {
	const maxMatches = 20
	for _, key := range rateKeys {
		for _, found := range key.pattern.FindAllStringSubmatch(preamble, maxMatches) {
			v, unit := statedNumber(found)
			rate := 0.0
			switch seconds := role.Seconds("", unit); {
			case !isModerate(v):
			case unit == "MHz":
				rate = v * 1e6
			case seconds > 0 && key.steps && hertzIn[strings.ToLower(unit)] == 0:
				rate = 1 / (v * seconds)
			case unit == "" && key.bare != nil:
				rate = key.bare(v)
			default:
				rate = v * hertzIn[strings.ToLower(unit)]
			}
			if rate > 0 && !slices.Contains(rates, rate) {
				rates = append(rates, rate)
			}
		}
		if len(rates) > 0 {
			return rates
		}
	}
	if found := statedEpoch.FindStringSubmatch(preamble); found != nil {
		if seconds, _ := new(stamp.Parser).Parse([]byte(found[1])); seconds > 0 {
			return []float64{1 / seconds}
		}
	}
	return nil
}

// statedNumber returns the number and the unit in a match of statedValue.
func statedNumber(found []string) (v float64, unit string) {
	signs, number := found[2], found[3]
	if strings.Contains(signs, ",") { // The comma separates cells, so it is no decimal mark.
		number, _, _ = strings.Cut(number, ",")
	}
	v, _ = strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64) // The pattern has checked the number.
	return v, cmp.Or(found[4], found[1])
}
