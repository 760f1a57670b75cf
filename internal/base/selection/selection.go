// Package selection chooses among the channels of a record, and names channels
// in messages.
package selection

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/recording"
)

// Channels is a choice among the channels of a record. The zero value chooses all.
type Channels struct {
	First bool     // only the first signal is chosen
	List  []string // names or indices; nil unless the user listed channels
}

// listItem matches one word of a list with the comma after it. A comma that follows a
// backslash is part of the word.
var listItem = regexp.MustCompile(`(?s)((?:\\,|[^,])*),`)

// Parse reads "all", "first", or a list of names and indices separated by commas. A comma
// inside a name is written with a backslash before it.
func Parse(text string) (Channels, error) {
	if text == "all" || text == "first" {
		return Channels{First: text == "first"}, nil
	}
	var c Channels
	for _, item := range listItem.FindAllStringSubmatch(text+" ,", -1) {
		word := strings.TrimSpace(strings.ReplaceAll(item[1], `\,`, ","))
		if word == "" {
			return c, plain.Errorf("{channels %q}: want all, first, or names or indices between commas", text)
		}
		if !slices.Contains(c.List, word) {
			c.List = append(c.List, word)
		}
	}
	return c, nil
}

// Candidates returns the channels that may be chosen as far as the header can
// tell, in order of index. It also returns the words of the list that name no channel.
func (c Channels) Candidates(header recording.Header) (chosen []recording.Channel, absent []string) {
	if c.First && !header.Provisional {
		isSignal := func(c recording.Channel) bool { return c.Aside == "" }
		if i := slices.IndexFunc(header.Channels, isSignal); i >= 0 {
			return header.Channels[i : i+1], nil
		}
	}
	if c.List == nil {
		return header.Channels, nil
	}
	named := make([]bool, len(header.Channels))
	for _, word := range c.List {
		positions := find(header.Channels, word)
		if len(positions) == 0 {
			absent = append(absent, word)
		}
		for _, i := range positions {
			named[i] = true
		}
	}
	for i, channel := range header.Channels {
		if named[i] {
			chosen = append(chosen, channel)
		}
	}
	return chosen, absent
}

// find returns the positions of the channels that a word stands for. An exact name
// is preferred to an index, and an index to a name in another letter case.
func find(channels []recording.Channel, word string) (positions []int) {
	for _, matches := range []func(recording.Channel) bool{
		func(c recording.Channel) bool { return c.Name == word },
		func(c recording.Channel) bool { return strconv.Itoa(c.Index) == word },
		func(c recording.Channel) bool { return strings.EqualFold(c.Name, word) },
	} {
		for i, channel := range channels {
			if matches(channel) {
				positions = append(positions, i)
			}
		}
		if len(positions) > 0 {
			break
		}
	}
	return positions
}

// Label returns the name of a channel for a message, such as "channel 1 (II)".
func Label(index int, name string) string {
	if name == "" {
		return fmt.Sprintf("channel %d", index)
	}
	return fmt.Sprintf("channel %d (%s)", index, name)
}

// maxListed is the number of channels that a message lists. It is enough for all
// the leads of an ECG.
const maxListed = 16

// Absence returns a message which says that a word names no channel, and which
// lists the channels that the record has.
func Absence(word string, channels []recording.Channel) string {
	var words []string
	for _, c := range channels[:min(len(channels), maxListed)] {
		words = append(words, strings.TrimPrefix(Label(c.Index, c.Name), "channel "))
	}
	if len(channels) > maxListed {
		words = append(words, fmt.Sprintf("and %d more", len(channels)-maxListed))
	}
	return fmt.Sprintf("no channel %q; the record has %s: %s",
		word, plain.Noun(len(channels), "channel", "channels"), strings.Join(words, ", "))
}
