package download

import (
	"path"
	"regexp"
	"strconv"
	"strings"
)

// An outline is the part of a WFDB header that a download needs. The WFDB reader
// cannot supply it, because the reader checks a header against signal files that are
// not yet here. If a header is unclear, its files are fetched, and the reader judges
// them.
type outline struct {
	frames   int64            // 0 if not declared
	perFrame int64            // the samples in a frame of the fastest signal
	segments []string         // the file names of the segments' headers
	signals  map[string]int64 // the names of the signal files, and the estimated size of each
}

const headerExt = ".hea"

func isHeader(name string) bool { return strings.EqualFold(path.Ext(name), headerExt) }

func withoutHeaderExt(name string) string { return name[:len(name)-len(headerExt)] }

var (
	segmentCount = regexp.MustCompile(`/\d+$`)             // ends the name of a multi-segment record
	formatField  = regexp.MustCompile(`^(\d+)(?:x(\d+))?`) // a signal's format and samples a frame
	segmentName  = regexp.MustCompile(`_(\d{4}|layout)$`)  // ends the usual name of a segment
)

// These limits are beyond any real record, and keep the size of a signal within an int64.
const maxFrames, maxPerFrame = 1 << 40, 1 << 12

// headerLines returns the fields of each line that is not empty or a comment. Each
// line is padded with empty fields, so that it has at least four.
func headerLines(header string) [][]string {
	header = strings.TrimPrefix(header, "\ufeff")
	header = strings.ReplaceAll(header, "\r", "\n")
	var lines [][]string
	for line := range strings.Lines(header) {
		fields := strings.Fields(line)
		if len(fields) > 0 && !strings.HasPrefix(fields[0], "#") {
			lines = append(lines, append(fields, "", "", ""))
		}
	}
	return lines
}

// isSegmented reports whether the record name in the header stem.hea ends with a
// number of segments. In 100.hea, "mitdb/100" is a folder and a name instead.
func isSegmented(recordName, stem string) bool {
	inFolder := path.Base(recordName) == stem && path.Base(path.Dir(recordName)) != stem
	return segmentCount.MatchString(recordName) && !inFolder
}

// parseOutline reads the header whose file is named stem.hea.
func parseOutline(header, stem string) outline {
	o := outline{perFrame: 1, signals: map[string]int64{}}
	lines := headerLines(header)
	if len(lines) == 0 {
		return o
	}
	// The first line has the record's name, number of signals, rate and number of frames.
	first, rest := lines[0], lines[1:]
	o.frames = parseCount(first[3], maxFrames)
	segmented := isSegmented(first[0], stem)
	count := first[1]
	if segmented {
		count = path.Base(first[0])
	}
	// Each other line starts with a segment and its length, or a signal file and its format.
	for _, line := range rest[:parseCount(count, int64(len(rest)))] {
		name := line[0]
		format := formatField.FindStringSubmatch(line[1])
		if name == "~" || format == nil { // The name "~" stands for no file.
			continue
		}
		if segmented {
			o.segments = append(o.segments, name+headerExt)
		} else if format[1] != "0" { // Format 0 stores nothing.
			perFrame := max(1, parseCount(format[2], maxPerFrame))
			o.perFrame = max(o.perFrame, perFrame)
			o.signals[name] += o.frames * perFrame * bitsPerSample(format[1]) / 8
		}
	}
	return o
}

// parseCount returns the number in text, clamped to the range from 0 to limit. It
// returns 0 if text is not a number.
func parseCount(text string, limit int64) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return min(max(n, 0), limit)
}

// bitsPerSample returns about how many bits a sample takes in a WFDB format.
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
