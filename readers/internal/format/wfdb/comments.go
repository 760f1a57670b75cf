package wfdb

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// readLabel returns the value of the comment that Reading.Label names in the header at
// path. If there is no such value, it gives a warning and returns "".
func readLabel(path string, opt recording.Options) (string, error) {
	name := opt.Reading.Label
	if name == "" {
		return "", nil
	}
	text, err := bulk.ReadLines(path)
	if err != nil {
		return "", err
	}
	label, found := findComment(commentsOf(text), name)
	switch {
	case !found:
		bulk.Warnf(opt, "the header has no comment %q for {label}, so the record has no label", name)
	case label == "":
		bulk.Warnf(opt, "the header's comment %q is empty, so the record has no label", name)
	}
	return label, nil
}

// commentsOf returns the comments of a header that are not blank, without their #.
func commentsOf(header string) (comments []string) {
	for line := range strings.Lines(header) {
		comment, isComment := strings.CutPrefix(strings.TrimFunc(line, isPadding), "#")
		comment = strings.TrimSpace(comment)
		if isComment && comment != "" {
			comments = append(comments, comment)
		}
	}
	return comments
}

// findComment returns the value of the first comment with the given name, in any letter
// case. If the name is an index from 0 or "last", the value is that whole comment.
func findComment(comments []string, name string) (value string, found bool) {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(name, ""))
	for _, pattern := range []string{
		`^` + quoted + `\s*[:=](.*)`, // Sex: F
		`<` + quoted + `>:?([^<]*)`,  // <age>: 35 <sex>: F
		`^` + quoted + `\s+([^:]*)$`, // Sex   F
	} {
		named, err := regexp.Compile(`(?i)` + pattern)
		if err != nil { // The name is too long for a pattern.
			return "", false
		}
		for _, comment := range comments {
			if match := named.FindStringSubmatch(comment); match != nil {
				return strings.TrimSpace(match[1]), true
			}
		}
	}
	index, err := strconv.Atoi(name)
	if name == "last" {
		index, err = len(comments)-1, nil
	}
	if err != nil || index < 0 || index >= len(comments) {
		return "", false
	}
	return comments[index], true
}
