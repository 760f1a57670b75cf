package recording

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/plain"
)

// Channels is a choice among the channels of a record.
type Channels struct {
	First bool
	List  []string // names or indices; nil for all, or the first
}

// ParseChannels reads "all", "first", or names and indices between commas.
func ParseChannels(text string) (Channels, error) {
	if text == "all" || text == "first" {
		return Channels{First: text == "first"}, nil
	}
	var c Channels
	for word := range strings.SplitSeq(text, ",") {
		if word = strings.TrimSpace(word); word == "" {
			return c, plain.Errorf("{channels %q}: want all, first, or names or indices between commas", text)
		}
		if !slices.Contains(c.List, word) {
			c.List = append(c.List, word)
		}
	}
	return c, nil
}

// Candidates returns, by rising index, the channels that the header does not
// rule out, and the words of the list that name none.
func (c Channels) Candidates(header Header) (chosen []Channel, absent []string) {
	switch {
	case c.First && !header.Provisional:
		if i := slices.IndexFunc(header.Channels, func(c Channel) bool { return c.Aside == "" }); i >= 0 {
			return header.Channels[i : i+1], nil
		}
		fallthrough
	case c.List == nil:
		return header.Channels, nil
	}
	named := make([]bool, len(header.Channels))
	for _, word := range c.List {
		if !mark(named, header.Channels, word) {
			absent = append(absent, word)
		}
	}
	for i, channel := range header.Channels {
		if named[i] {
			chosen = append(chosen, channel)
		}
	}
	return chosen, absent
}

// mark sets named for the channels that a word stands for: those of that name,
// else the one of that index, else those of that name in another letter case.
func mark(named []bool, channels []Channel, word string) (found bool) {
	for _, matches := range []func(Channel) bool{
		func(c Channel) bool { return c.Name == word },
		func(c Channel) bool { return strconv.Itoa(c.Index) == word },
		func(c Channel) bool { return strings.EqualFold(c.Name, word) },
	} {
		for i, channel := range channels {
			if matches(channel) {
				named[i], found = true, true
			}
		}
		if found {
			break
		}
	}
	return found
}

// Label names a channel in a message.
func Label(index int, name string) string {
	if name == "" {
		return fmt.Sprintf("channel %d", index)
	}
	return fmt.Sprintf("channel %d (%s)", index, name)
}

// Absence says that a word names no channel, and what could have been asked for.
func Absence(word string, channels []Channel) string {
	const most = 16
	var words []string
	for _, c := range channels[:min(len(channels), most)] {
		words = append(words, strings.TrimPrefix(Label(c.Index, c.Name), "channel "))
	}
	if len(channels) > most {
		words = append(words, fmt.Sprintf("and %d more", len(channels)-most))
	}
	return fmt.Sprintf("no channel %q; the record has %s: %s",
		word, plain.Noun(len(channels), "channel", "channels"), strings.Join(words, ", "))
}
