// Package role interprets the names of columns. A name can say that its column holds
// times, counts the rows or identifies subjects, and it can give a unit of time.
package role

import (
	"cmp"
	"regexp"
	"strings"
)

// MaxColumns is the width of the widest table.
const MaxColumns = 10_000

const (
	unitWords = `[mnuµ]?s|m?secs?|(?:milli|micro|nano)?seconds?|millis|micros|nanos|mins?|minutes?|h|hrs?|hours?|days?`

	// unitSuffix is a unit after a name, as in "time (s)", "time_ms" and "t/s".
	unitSuffix = `(\s*[(\[].*|[ _.,/-]*(in )?(` + unitWords + `|utc|gmt|local|unix|epoch))?`

	// timeUnitSuffix is like unitSuffix, but allows only units of time. It serves short names,
	// so that "T (°C)" and "tmin" are not times.
	timeUnitSuffix = `(\s*[(\[] ?(in )?(` + unitWords + `) ?[)\]]|[ _.,/-]+(in )?(` + unitWords + `|utc|gmt|local|unix|epoch))?`

	timeWords = `times?|time[ _]?stamps?|date|date[ _/-]?time|elapsed([ _]?time)?|(unix|epoch|rel(ative)?)[ _]?time(stamp)?|` +
		`seconds[ _]elapsed|zeit|uhrzeit|zeitstempel|datum|temps|tiempo|fecha|tijd|[mhb]?jd|julian[ _]?date|время|时间|時間|日期`
	indexWords = `index|idx|unnamed: \d+|__index_level_\d+__|x_value|(sample|frame|row|time|record|packet|scan|epoch|day)[ _]?(#|no\.?|nr\.?|num(ber)?|index|idx|id|counter)`
)

// pattern returns a test for the names that match a regular expression.
func pattern(expression string) func(string) bool {
	return regexp.MustCompile(expression).MatchString
}

// These functions test a name. A name that passes a test starting with May can also
// belong to a signal, as T does to a temperature, so the column's values must agree.
var (
	// IsTime names a time.
	IsTime = pattern(`^t(?i:` + timeUnitSuffix + `)$|^(?i:(` + timeWords + `)` + unitSuffix + `)$`)

	// IsT matches the one name of a time that is as often the name of a temperature.
	IsT = pattern(`^t(?i:` + timeUnitSuffix + `)$`)

	// IsIndex names a row number.
	IsIndex = pattern(`(?i)^(` + indexWords + `)` + unitSuffix + `$`)

	// MayTime may name a time.
	MayTime = pattern(`(?i)^(t|ts|ds|timer|epoch|unix|s|ms|secs?|seconds?|millis|micros|milliseconds|minutes|hours|days)` + timeUnitSuffix + `$|` +
		`^(.*[ _.](time|date)|.*time[ _]?stamp|(time|date|timestamp)[ _.].*|(?-i:.*[a-z](Time|Date)))` + unitSuffix + `$`)

	// MayCount may name a counter of rows or packets.
	MayCount = pattern(`(?i)^(n|i|id|#|no\.?|nr\.?|samples?|(sub[ _-]?)?frame|row|line|record|rec|scan|step|timestep|ticks?|instant|cycle|` +
		`n?seq(uence)?([ _]?(no|nr|num(ber)?))?|counter|packet|rownames)` + unitSuffix + `$`)

	// IsDate names a time whose numbers are days or years.
	IsDate = pattern(`(?i)^(date|datum|fecha)$`)

	// IsCalendar names a part of a date, or what follows from one.
	IsCalendar = pattern(`(?i)^(year|yr|yyyy|jahr|month|mnth|monat|day|hour|minute|quarter|week|weekday|dow|doy|` +
		`(day|week)[ _]?of[ _]?(the[ _])?(week|month|year)|(dec(imal)?|frac(tional)?)[ _.]?(year|date)|year[ _.]?(decimal|frac(tion)?))` + unitSuffix + `$`)

	// IsID names a column that identifies the subjects of a long table.
	IsID = pattern(`(?i)^((.*[ _.-])?(id|uid|uuid|key)|(?-i:.*[a-z]I[dD])|(series|item|station|sensor|device|subject|user|patient|participant|` +
		`site|store|unit|engine|machine|node|meter|trial|run|session|channel|country|location|entity|ticker|symbol|group|variable|metric)` +
		`[ _.-]?(id|name|code|no\.?|nr\.?|nbr|num(ber)?)?)$`)

	// IsRate names a number of samples a second.
	IsRate = pattern(`(?i)^(fs|sr|sfreq|srate|sampl(e|ing)[ _]?(rate|freq(uency)?))([ _]?hz)?$`)

	// IsLabel names a class.
	IsLabel = pattern(`(?i)^(class([ _]?(label|val(ue)?))?|labels?|target|y|category)$`)
)

// secondsName matches a name that ends with seconds. Its groups are the stem and the fraction.
var secondsName = regexp.MustCompile(`(?i)^(.*?)[\d_ .]*(n|u|nano|micro|milli)?sec(?:ond)?s?$`)

// AreSecondsAndFraction reports whether two names are those of whole seconds and of their
// fraction, as stamp.sec and stamp.nanosec are.
func AreSecondsAndFraction(first, second string) bool {
	whole, part := secondsName.FindStringSubmatch(first), secondsName.FindStringSubmatch(second)
	if whole == nil || part == nil {
		return false
	}
	return whole[1] == part[1] && whole[2] == "" && part[2] != ""
}

var julianDate = regexp.MustCompile(`(?i)^([mhb]?jd|julian[ _]?date)$`)

var unitInName = regexp.MustCompile(`(?:^|[ _.,/(\[-]|time|stamp)(` + unitWords + `)[)\] ]*$`)

// unitLengths gives the length in seconds of each unit of time, by the start of its
// name. The first match counts.
var unitLengths = []struct {
	prefix  string
	seconds float64
}{
	{"ms", 1e-3}, {"milli", 1e-3}, {"us", 1e-6}, {"µs", 1e-6}, {"micro", 1e-6}, {"n", 1e-9},
	{"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400},
}

// Seconds returns the length of the unit of time that a column states, either as its
// unit or at the end of its name. It returns 0 if the column states no unit of time.
func Seconds(name, unit string) float64 {
	if julianDate.MatchString(name) {
		return secondsIn("days")
	}
	return cmp.Or(secondsIn(unit), secondsIn(name))
}

func secondsIn(text string) float64 {
	text = strings.ToLower(strings.ReplaceAll(text, "μ", "µ")) // The Greek letter becomes the micro sign.
	isPlural := text == "times" || strings.HasSuffix(text, "stamps")
	found := unitInName.FindStringSubmatch(text)
	if found == nil || isPlural {
		return 0
	}
	for _, unit := range unitLengths {
		if strings.HasPrefix(found[1], unit.prefix) {
			return unit.seconds
		}
	}
	return 0
}
