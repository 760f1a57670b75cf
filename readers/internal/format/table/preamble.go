package table

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// facts are what a file says of its table, outside the table.
type facts struct {
	rate        float64
	unit        string // of its only signal
	columnNames []string
	ending      []byte // that some lines have after their last number
	settings    int    // columns at the left in which the preamble goes on
	producer    string // empty if it is not known
	skipped     int    // lines of the preamble
}

// A producer is a program whose files no general rule can read.
type producer struct {
	name string

	// signature matches the start of a file. Its groups may be the columns' names,
	// between commas, and the rate or the step in seconds.
	signature *regexp.Regexp
	skip      int    // lines above the table
	names     string // between commas
	ending    string
	settings  int
}

var producers = []producer{
	{name: "Empatica E4", skip: 2, signature: regexp.MustCompile(`\A(?:(?:1\d{9}\.0+|\d{4}-\d\d-\d\d [\d:]{8}),? ?)+\n(?P<rate>\d\d?\.0+)(?:, ?\d\d?\.0+)*\n`)},
	{name: "Empatica E4 beats", skip: 1, names: "Time (s),IBI", signature: regexp.MustCompile(`\A[-\d.: ]+, ?IBI\n`)},
	{name: "Tektronix", settings: 3, names: ",,,Time (s)", signature: regexp.MustCompile(`\A"?Record Length"?,[^,\n]*,[^,\n]*, *[-\d]`)},
	{name: "Rigol", skip: 2, signature: regexp.MustCompile(`\A(?P<names>X,[^\n]*),Start,Increment,?\nSequence,[^\n]*,(?P<step>[-+\d.eE]+),?\n`)},
	{name: "OpenSignals", signature: regexp.MustCompile(`\A# OpenSignals[^\n]*\n#[^\n]*?"column": \[(?P<names>[^\]]*)\]`)},
	{name: "SURFRAD", skip: 2, names: "year,doy,month,day,hour,minute,time (h)", signature: regexp.MustCompile(`\A [^\n]*\n( +[-\d.]+){3} .*version \d\n`)},
	{name: "Actiwatch", skip: 7, ending: " M", signature: regexp.MustCompile(`\A[^\n]*\n\d\d-\pL{3,4}\.?-\d\d(\d\d)? *\n\d\d:\d\d *\n *\w\w? *\n *\d+ *\n[A-Z][^\n]*\n`)},
}

// recognize returns what is known of the producer of a text.
func recognize(start []byte) (f facts) {
	for _, p := range producers {
		found := p.signature.FindSubmatch(start[:min(len(start), 16<<10)])
		if found == nil {
			continue
		}
		group := func(name string) string {
			if i := p.signature.SubexpIndex(name); i > 0 {
				return text.Decode(found[i], "")
			}
			return ""
		}
		f = facts{settings: p.settings, ending: []byte(p.ending), producer: p.name, skipped: p.skip}
		if names := cmp.Or(group("names"), p.names); names != "" {
			for name := range strings.SplitSeq(names, ",") {
				f.columnNames = append(f.columnNames, strings.Trim(name, `" `))
			}
		}
		if step, _ := strconv.ParseFloat(group("step"), 64); step > 1e-100 {
			f.rate = 1 / step
		} else {
			f.rate, _ = strconv.ParseFloat(group("rate"), 64) // 0 if there is none
		}
		return f
	}
	return f
}

const (
	rateKeys = `sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|data[ _]?rate|fs|messrate|abtastrate|fréquence d.échantillonnage|frecuencia de muestreo`
	stepKeys = `sampl(?:e|ing)[ _]?(?:interval|period)|delta_x`

	// A value follows its key, with its unit before it in brackets or after it.
	statedValue = `["']? *(?:[(\[](\pL+)[)\]])?["']?([ \t]*[:=,;\t ][ \t"',;=]*)(\d+(?:\.\d+|,\d+)?(?:e[-+]?\d+)?) ?([\pL/]*)`
)

var (
	statedRate  = regexp.MustCompile(`(?im)(?:^|[^\pL])(?:(` + rateKeys + `| at)|(` + stepKeys + `)|interval)` + statedValue)
	statedEpoch = regexp.MustCompile(`(?i)epoch[ _]?(?:period|length)[^\d\n]*(\d\d:\d\d:\d\d)`)
	statedUnit  = regexp.MustCompile(`(?im)^"?(?:units?|einheit|unité|unidad|unità|eenheid|vertical units)"? ?[:=,;\t] ?"?([^\s,;"]+)"?[,;\t ]*$`)

	hertz = map[string]float64{"hz": 1, "hertz": 1, "sps": 1, "s/s": 1, "sa/s": 1, "samples/s": 1, "samples/sec": 1, "khz": 1e3, "ks/s": 1e3, "ksa/s": 1e3}
)

// rateIn returns the first sample rate that a preamble states, or 0.
func rateIn(preamble string) float64 {
	for _, found := range statedRate.FindAllStringSubmatch(preamble, 20) {
		isRate, isStep, number, unit := found[1] != "" && found[1] != " at", found[2] != "", found[5], cmp.Or(found[6], found[3])
		if strings.Contains(found[4], ",") { // so the comma parts cells
			number, _, _ = strings.Cut(number, ",")
		}
		v, _ := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64) // the pattern has checked it
		perSecond, seconds := hertz[strings.ToLower(unit)], role.Seconds("", unit)
		switch {
		case !(v > 1e-100 && v < 1e100):
		case unit == "MHz":
			return v * 1e6
		case perSecond > 0:
			return v * perSecond
		case seconds > 0 && found[1] != " at":
			return 1 / (v * seconds)
		case unit == "" && isRate:
			return v
		case unit == "" && isStep:
			return 1 / v
		}
	}
	if found := statedEpoch.FindStringSubmatch(preamble); found != nil {
		if seconds, _ := new(stamp.Parser).Parse([]byte(found[1])); seconds > 0 {
			return 1 / seconds
		}
	}
	return 0
}

// unitLine returns the unit that a preamble of keys and values ends with, and the
// number of its line. Otherwise that line would pass for the header of two columns.
func unitLine(start []byte) (unit string, line int) {
	const fewest, most = 3, 100 // lines of such a preamble
	found := statedUnit.FindSubmatchIndex(start[:min(len(start), 8<<10)])
	if found == nil {
		return "", 0
	}
	unit, line = text.Decode(start[found[2]:found[3]], ""), 1+bytes.Count(start[:found[0]], []byte("\n"))
	if !unitPattern.MatchString(unit) || line < fewest || line > most || !bytes.HasPrefix(start[found[1]:], []byte("\n\n")) {
		return "", 0
	}
	return unit, line
}

// otherText names the kinds of text in which numbers stand, but no table.
var otherText = []struct {
	what  string
	start *regexp.Regexp
}{
	{"JSON", regexp.MustCompile(`\A\s*(\[\s*)*\{\s*"`)},
	{"XML", regexp.MustCompile(`\A\s*<[\w:!]+[ >]`)},
	{"a script", regexp.MustCompile(`\A#!`)},
}
