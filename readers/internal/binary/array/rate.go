package array

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// Values returns count elements of the matrix from the index first, in the order of the
// file. The file is the open file that holds the matrix.
func (m *Matrix) Values(file *bulk.File, first int64, count int) ([]float64, error) {
	const maxVerifiedSize = 64 << 10 // A larger part is verified when its samples are read.
	part := m.Part.Open(file)
	raw := make([]byte, count*m.Width)
	if err := part.Fill(raw, m.Offset+first*int64(m.Width), "its samples"); err != nil {
		return nil, err
	}
	if part.Size <= maxVerifiedSize {
		if err := part.Drain(); err != nil {
			return nil, err
		}
	}
	form := m.Form()
	samples := form.Allocate(nil, int64(count))
	m.Decode(&samples, raw, m.Width)
	values := make([]float64, count)
	for i := range values {
		values[i] = samples.At(i)
	}
	return values, nil
}

// splitName splits a dotted name into the name of its struct and the name of its field,
// such as "eeg" and "fs". The struct of a name without a dot is "".
func splitName(name string) (owner, field string) {
	dot := strings.LastIndexByte(name, '.')
	return name[:max(dot, 0)], name[dot+1:]
}

// A statedRate is a single number that is named like a sample rate.
type statedRate struct {
	name  string
	value float64
}

// isWeak reports whether the name often stands for something else, such as a ratio.
func (r statedRate) isWeak() bool {
	_, field := splitName(r.name)
	return strings.EqualFold(field, "sr")
}

// A timeKey identifies the series to which an array of times may belong. They are in the
// same struct, have the same length, and in a cell array the same index.
type timeKey struct {
	owner, index string
	length       int64
}

// key returns the key of the times that may belong to the set, and its field's name
// without an index.
func (s *seriesSet) key() (key timeKey, field string) {
	owner, field := splitName(s.Name)
	field, index, _ := strings.Cut(field, "[")
	return timeKey{owner, index, s.length}, field
}

// A rateFinder finds the rate that belongs to each array of a file.
type rateFinder struct {
	file *bulk.File
	opt  recording.Options

	// stated lists the rates by the name of the struct or the array that they are for.
	stated map[string][]statedRate

	times  map[timeKey]*timeAxis
	chosen map[string]float64 // the result of choose for each list of rates, by its first name
}

// A timeAxis is an array of times.
type timeAxis struct {
	*Matrix
	head []float64 // the first times
}

// findRates sets the Rate of each set that has none, and sets the arrays of times aside.
func findRates(file *bulk.File, matrices []Matrix, sets []seriesSet, opt recording.Options) error {
	f := rateFinder{file: file, opt: opt, stated: map[string][]statedRate{}, times: map[timeKey]*timeAxis{}, chosen: map[string]float64{}}
	if err := cmp.Or(f.findStated(matrices, sets), f.findTimes(sets)); err != nil {
		return err
	}
	byTimes := map[*timeAxis]float64{}
	for _, s := range sets {
		if s.Rate == 0 {
			s.Rate = f.choose(f.nearest(s.Name))
		}
		key, _ := s.key()
		axis := f.times[key]
		if s.Rate != 0 || axis == nil {
			continue
		}
		if _, known := byTimes[axis]; !known {
			rate, err := axis.rate(file, opt)
			if err != nil {
				return err
			}
			byTimes[axis] = rate
		}
		s.Rate = byTimes[axis]
	}
	return nil
}

// findStated reads the single numbers that are named like a rate.
func (f *rateFinder) findStated(matrices []Matrix, sets []seriesSet) error {
	holdsSeries := map[string]bool{"": true} // for each array, and each struct around it
	for _, s := range sets {
		for name := s.Name; name != ""; name, _ = splitName(name) {
			holdsSeries[name] = true
		}
	}
	for i := range matrices {
		m := &matrices[i]
		if m.Count() != 1 || m.Unread != "" {
			continue
		}
		subject, isRate := subjectOf(m.Name, holdsSeries)
		if !isRate {
			continue
		}
		values, err := m.Values(f.file, 0, 1)
		if err != nil {
			return err
		}
		rate := statedRate{m.Name, values[0]}
		if rate.value <= 0 || !numeric.IsFinite(rate.value) {
			continue
		}
		// The rate in run.header.fs is for the series in run.
		isHeader := func(name string) bool { return !holdsSeries[name] || headerName.MatchString(name) }
		if isHeader(subject) {
			for isHeader(subject) {
				subject, _ = splitName(subject)
			}
			subject += headerSuffix
		}
		f.stated[subject] = append(f.stated[subject], rate)
	}
	return nil
}

// headerName matches the name of a struct that describes the arrays beside it, even if it
// has arrays of its own. Any struct without series is taken as a header too.
var headerName = regexp.MustCompile(`(?i)(^|\.)(hdr|head(er)?|info|meta(data)?|param(eter)?s?|cfg|config|settings)$`)

// headerSuffix ends the key of the rates that come from a header. No name of an array ends so.
const headerSuffix = "."

// nameParts matches a name with a rate's name at either end, such as fs_ecg or ecg_fs.
var nameParts = [...]*regexp.Regexp{
	regexp.MustCompile(`^(?P<rate>[^_]+)_(?P<array>.+)$`),
	regexp.MustCompile(`^(?P<array>.+)_(?P<rate>[^_]+)$`),
}

// subjectOf returns the name of the struct or the array whose rate a number with the given
// name states. It reports false if the number is no rate.
func subjectOf(name string, holdsSeries map[string]bool) (subject string, isRate bool) {
	owner, field := splitName(name)
	if role.IsRate(field) || strings.EqualFold(field, "fsample") {
		return owner, true
	}
	prefix := strings.TrimSuffix(name, field)
	for _, pattern := range nameParts {
		parts := pattern.FindStringSubmatch(field)
		if parts == nil {
			continue
		}
		subject = prefix + parts[pattern.SubexpIndex("array")]
		if holdsSeries[subject] && role.IsRate(parts[pattern.SubexpIndex("rate")]) {
			return subject, true
		}
	}
	return "", false
}

// nearest returns the rates that are stated for the named array itself, or else for the
// innermost struct around it that has any.
func (f *rateFinder) nearest(name string) []statedRate {
	for {
		for _, subject := range []string{name, name + headerSuffix} {
			if rates := f.stated[subject]; len(rates) > 0 {
				return rates
			}
		}
		if name == "" {
			return nil
		}
		name, _ = splitName(name)
	}
}

// choose returns the value of the likeliest rate, or 0 if there is none. It gives a
// warning if the rates disagree.
func (f *rateFinder) choose(rates []statedRate) float64 {
	if len(rates) == 0 {
		return 0
	}
	if value, known := f.chosen[rates[0].name]; known {
		return value
	}
	best := rates[max(slices.IndexFunc(rates, func(r statedRate) bool { return !r.isWeak() }), 0)]
	if i := slices.IndexFunc(rates, func(r statedRate) bool { return r.value != best.value }); i >= 0 {
		bulk.Warnf(f.opt, "%s and %s give different sample rates, and %g Hz from %[1]s is taken",
			shortName(best.name), shortName(rates[i].name), best.value)
	}
	f.chosen[rates[0].name] = best.value
	return best.value
}

// shortName fits the name of an array into a message.
func shortName(name string) string {
	const maxWidth = 60
	return plain.Shorten(name, maxWidth)
}

// headLength is the number of times that are read to judge an array of times.
const headLength = 1000

// findTimes sets aside the arrays that hold times, unless the file has nothing else. An
// array that is named t and does not rise may be a temperature, and stays a series.
func (f *rateFinder) findTimes(sets []seriesSet) error {
	isNamedLikeTime := func(s seriesSet) bool {
		_, field := s.key()
		return role.IsTime(field)
	}
	if !slices.ContainsFunc(sets, func(s seriesSet) bool { return !isNamedLikeTime(s) }) {
		return nil
	}
	for _, s := range sets {
		if !isNamedLikeTime(s) {
			continue
		}
		key, field := s.key()
		if s.count == 1 {
			head, err := s.Values(f.file, 0, int(min(s.length, headLength)))
			if err != nil {
				return err
			}
			if slices.IsSorted(head) {
				f.times[key] = cmp.Or(f.times[key], &timeAxis{s.Matrix, head})
			} else if field == "t" {
				continue
			}
		}
		s.Aside = "it is named like a time"
	}
	return nil
}

// rate returns the number of steps over the span of the times. It returns 0 if the steps
// are uneven, or if their unit is in doubt.
func (a *timeAxis) rate(file *bulk.File, opt recording.Options) (float64, error) {
	const (
		maxJitter = 0.5  // of one step, relative to the mean step; it allows for rounded times
		maxDrift  = 0.01 // of the first steps together, relative to the mean step
		digits    = 7    // They hide the rounding of times that are stored in 32 bits.
	)
	steps := int64(a.Count()) - 1
	last, err := a.Values(file, steps, 1)
	if err != nil {
		return 0, err
	}
	step := (last[0] - a.head[0]) / float64(steps)
	for i, t := range a.head {
		offset := math.Abs(t - a.head[0] - float64(float64(i)*step))
		if isEven := offset < step*max(maxJitter, maxDrift*float64(i)); !isEven {
			bulk.Notef(opt, "the times in %s are uneven, so they give no sample rate", a.label())
			return 0, nil
		}
	}
	_, field := splitName(a.Name)
	unit := role.Seconds(field, "")
	switch {
	case unit == 0 && step >= 1:
		bulk.Notef(opt, "the times in %s have no unit, so they give no sample rate; see {sample-rate}", a.label())
		return 0, nil
	case unit == 0 && opt.SampleRate > 0: // The user's rate makes a guess needless.
		return 0, nil
	case unit == 0:
		unit = 1
		bulk.Warnf(opt, "the times in %s have no unit, and the guess that they count seconds gives %.6g Hz; if that is wrong, pass {sample-rate}",
			a.label(), 1/step)
	}
	rate, err := strconv.ParseFloat(strconv.FormatFloat(1/(step*unit), 'g', digits, 64), 64)
	if err != nil || !numeric.IsFinite(rate) {
		return 0, nil //nolint:nilerr // Steps too small for a finite rate give no rate.
	}
	return rate, nil
}
