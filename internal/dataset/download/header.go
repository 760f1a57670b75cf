package download

import (
	"path"
	"regexp"
	"strconv"
	"strings"
)

// An outline is the little of a WFDB header that a download needs. The reader
// cannot supply it, for it checks a header against signal files that are not yet
// here. Whatever is unclear errs toward fetching, and is for the reader to judge.
type outline struct {
	frames   int64            // 0 if not declared
	perFrame int64            // the samples in a frame of the fastest signal
	segments []string         // the names of their headers
	signals  map[string]int64 // the names of the signal files, and about how large each is
}

const headerExt = ".hea"

func isHeader(name string) bool { return strings.EqualFold(path.Ext(name), headerExt) }

func withoutHeaderExt(name string) string { return name[:len(name)-len(headerExt)] }

var (
	segmentCount = regexp.MustCompile(`/\d+$`)
	storage      = regexp.MustCompile(`^(\d+)(?:x(\d+))?`)
	segmentName  = regexp.MustCompile(`_(\d{4}|layout)$`)
)

// parseOutline reads the header whose file is named stem.hea.
func parseOutline(header, stem string) outline {
	var lines [][]string
	for line := range strings.Lines(strings.ReplaceAll(strings.TrimPrefix(header, "\ufeff"), "\r", "\n")) {
		if fields := strings.Fields(line); len(fields) > 0 && fields[0][0] != '#' {
			lines = append(lines, append(fields, "", "", ""))
		}
	}
	o := outline{perFrame: 1, signals: map[string]int64{}}
	if len(lines) == 0 {
		return o
	}
	first, rest := lines[0], lines[1:]
	o.frames = number(first[3], 1<<40)
	// In 100.hea, "mitdb/100" is a folder and a name, not a hundred segments.
	inFolder := path.Base(first[0]) == stem && path.Base(path.Dir(first[0])) != stem
	count, segmented := first[1], segmentCount.MatchString(first[0]) && !inFolder
	if segmented {
		count = path.Base(first[0])
	}
	for _, line := range rest[:number(count, int64(len(rest)))] {
		switch format := storage.FindStringSubmatch(line[1]); {
		case line[0] == "~" || format == nil:
		case segmented:
			o.segments = append(o.segments, line[0]+headerExt)
		case format[1] != "0": // that format stores nothing
			perFrame := max(1, number(format[2], 1<<12))
			o.perFrame = max(o.perFrame, perFrame)
			o.signals[line[0]] += o.frames * perFrame * bitsPerSample(format[1]) / 8
		}
	}
	return o
}

// number reads a count of at most limit, and takes anything else for 0.
func number(text string, limit int64) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return min(max(n, 0), limit)
}

func bitsPerSample(format string) int64 {
	switch format {
	case "8", "80", "508", "516", "524": // the last three are compressed
		return 8
	case "310", "311":
		return 11
	case "212":
		return 12
	case "24":
		return 24
	case "32":
		return 32
	}
	return 16
}
