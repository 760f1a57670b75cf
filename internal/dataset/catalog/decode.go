package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/dustin/go-humanize"
	"go.yaml.in/yaml/v3"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A decoder checks a YAML value and stores it in the variable that the decoder was
// made for. A variable whose key the document does not mention keeps its value.
type decoder func(*yaml.Node) error

// A keys map has the decoder of each key that a YAML mapping may have.
type keys map[string]decoder

// A lineError is an error at a line of a document. It keeps the line apart from the
// message, because the enclosing keys are put in front of the message later.
type lineError struct {
	line int
	error
}

// errorAt returns an error at the line of node n.
func errorAt(n *yaml.Node, format string, args ...any) error {
	return &lineError{n.Line, fmt.Errorf(format, args...)}
}

// barePattern matches an unquoted glob pattern such as *.hea, which YAML reads as an
// alias.
var barePattern = regexp.MustCompile(`[:,[-] *\*[*./]`)

// parse returns the root of the only YAML document in text.
func parse(text []byte) (*yaml.Node, error) {
	var first, second yaml.Node
	documents := yaml.NewDecoder(bytes.NewReader(text))
	err := documents.Decode(&first)
	switch {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case err != nil && barePattern.Match(text):
		return nil, fmt.Errorf(`%w; put a pattern that begins with * in quotes, as in "*.hea"`, err)
	case err != nil:
		return nil, err
	}
	err = documents.Decode(&second)
	if err == nil {
		return nil, errorAt(&second, "a second YAML document begins; want one")
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return first.Content[0], nil
}

// resolveAlias returns the node that n refers to if n is an alias, and otherwise n.
func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.ShortTag() == "!!null" }

// visitEntries calls visit for each entry of a mapping, in order. It then visits the
// entries that the mapping merges in with "<<" and does not override.
func visitEntries(n *yaml.Node, visit func(key, value *yaml.Node) error) error {
	walk := entryWalk{visit: visit, visited: map[string]bool{}, entered: map[*yaml.Node]bool{}}
	return walk.enter(n)
}

// An entryWalk is the state of one call of visitEntries.
type entryWalk struct {
	visit   func(key, value *yaml.Node) error
	visited map[string]bool     // the keys so far, which override merged keys
	entered map[*yaml.Node]bool // the mappings so far, since merges can form a cycle
}

// enter visits the entries of a mapping, unless the walk has been there already.
func (w entryWalk) enter(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return errorAt(n, "want lines of the form `key: value`")
	}
	if w.entered[n] {
		return nil
	}
	w.entered[n] = true

	var merged []*yaml.Node
	lines := map[string]int{}
	for entry := range slices.Chunk(n.Content, 2) {
		key, value := resolveAlias(entry[0]), resolveAlias(entry[1])
		if line, repeated := lines[key.Value]; repeated {
			return errorAt(key, "%q repeats line %d", key.Value, line)
		}
		lines[key.Value] = key.Line
		if key.ShortTag() == "!!merge" {
			merged = itemsOf(value)
			continue
		}
		if w.visited[key.Value] {
			continue
		}
		w.visited[key.Value] = true
		if err := w.visit(key, value); err != nil {
			return err
		}
	}
	for _, other := range merged {
		if err := w.enter(resolveAlias(other)); err != nil {
			return err
		}
	}
	return nil
}

// itemsOf returns the items of a sequence. Any other node counts as a single item.
func itemsOf(n *yaml.Node) []*yaml.Node {
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

// mapping returns the decoder of a mapping that may have only the known keys.
func mapping(known keys) decoder {
	return func(n *yaml.Node) error {
		return visitEntries(n, func(key, value *yaml.Node) error {
			decode, ok := known[key.Value]
			if !ok {
				return errorAt(key, "unknown key %q; the keys here are %s",
					key.Value, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
			}
			if err := decode(value); err != nil {
				return fmt.Errorf("%s: %w", key.Value, err)
			}
			return nil
		})
	}
}

// errBadValue tells [scalar] to report an invalid value in its standard words.
var errBadValue = errors.New("bad value")

// scalar returns a decoder that passes a single value to set. The text want describes
// the valid values, for error messages.
func scalar(want string, set func(value string) error) decoder {
	return func(n *yaml.Node) error {
		if n.Kind != yaml.ScalarNode || isNull(n) {
			return errorAt(n, "want %s", want)
		}
		err := set(n.Value)
		if errors.Is(err, errBadValue) {
			return errorAt(n, "want %s, not %q", want, n.Value)
		}
		if err != nil {
			return errorAt(n, "%w", err)
		}
		return nil
	}
}

// converted returns the decoder of a single value, given a function that converts the
// value and reports whether it is valid.
func converted[T any](into *T, want string, convert func(string) (T, bool)) decoder {
	return scalar(want, func(value string) error {
		v, ok := convert(value)
		if !ok {
			return errBadValue
		}
		*into = v
		return nil
	})
}

// text returns a decoder that turns prose into one line, which is safe to print.
func text(into *string) decoder {
	return converted(into, "text without control characters", func(s string) (string, bool) {
		s = strings.Join(strings.Fields(s), " ")
		return s, !strings.ContainsFunc(s, unicode.IsControl)
	})
}

// oneOf returns a decoder that accepts one of the choices. It also accepts the empty
// string, which undoes an earlier choice.
func oneOf(into *string, choices ...string) decoder {
	want := strings.Join(choices, ", ")
	if len(choices) > 1 {
		want = "one of " + want
	}
	return converted(into, want, func(s string) (string, bool) {
		return s, s == "" || slices.Contains(choices, s)
	})
}

// boolean returns the decoder of true or false.
func boolean(into *bool) decoder {
	return converted(into, "true or false", func(s string) (bool, bool) {
		v, err := strconv.ParseBool(s)
		return v, err == nil
	})
}

// maxCount is the largest count. A float64 holds every whole number up to it exactly.
const maxCount = 1 << 53

// count returns the decoder of a whole number, which may be written as 1e4.
func count[N int | int64](into *N) decoder {
	return converted(into, "a whole number of at least 0", func(s string) (N, bool) {
		v, err := strconv.ParseFloat(s, 64)
		if err != nil || v != math.Trunc(v) {
			return 0, false
		}
		return N(v), 0 <= v && v <= maxCount
	})
}

// nonNegativeNumber returns the decoder of a finite number of at least 0.
func nonNegativeNumber(into *float64) decoder {
	return converted(into, "a number of at least 0", func(s string) (float64, bool) {
		v, err := strconv.ParseFloat(s, 64)
		return v, err == nil && v >= 0 && numeric.IsFinite(v)
	})
}

// byteSizeLimit bounds a size, so that a sum of a few sizes fits in an int64.
const byteSizeLimit = 1 << 60

// byteSize returns the decoder of a number of bytes, with or without a unit.
func byteSize(into *int64) decoder {
	return converted(into, "a size such as 1500 or 3.2 GB", func(s string) (int64, bool) {
		v, err := humanize.ParseBytes(s)
		return int64(v), err == nil && v < byteSizeLimit
	})
}

const wantAddress = "an address that begins with http:// or https://"

func isAddress(s string) bool {
	u, err := url.Parse(s)
	if err != nil || u.Hostname() == "" {
		return false
	}
	return u.Scheme == "http" || u.Scheme == "https"
}

// address returns the decoder of an HTTP or HTTPS address.
func address(into *string) decoder {
	return converted(into, wantAddress, func(s string) (string, bool) { return s, isAddress(s) })
}

// addresses returns the decoder of a list of addresses.
func addresses(into *[]string) decoder {
	return func(n *yaml.Node) (err error) {
		*into, err = list(n, wantAddress, isAddress)
		return err
	}
}

// relativePath returns the decoder of a path that [SafePath] accepts.
func relativePath(into *string) decoder {
	return converted(into, "a path below the url", func(s string) (string, bool) { return s, SafePath(s) })
}

// list returns the values of a sequence, or a single value, if all are valid.
func list(n *yaml.Node, want string, valid func(string) bool) ([]string, error) {
	nodes := itemsOf(n)
	values := make([]string, len(nodes))
	for i, item := range nodes {
		decode := converted(&values[i], want, func(s string) (string, bool) { return s, s != "" && valid(s) })
		if err := decode(resolveAlias(item)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// patterns returns the decoder of a list of glob patterns.
func patterns(into *Patterns) decoder {
	return func(n *yaml.Node) (err error) {
		*into, err = list(n, `a pattern below the dataset's folder, such as "**/*.wav"`, isLocalPattern)
		return err
	}
}

// isLocalPattern reports whether s is a valid pattern for paths below a folder.
func isLocalPattern(s string) bool {
	for part := range strings.SplitSeq(s, "/") {
		if part == "" || part == "." || part == ".." {
			return false
		}
	}
	return doublestar.ValidatePattern(s)
}

// commaList returns a decoder that joins the items of a list with commas, which is
// the form that a flag has.
func commaList(into *string, want string) decoder {
	return func(n *yaml.Node) error {
		values, err := list(n, want, func(s string) bool { return !slices.Contains(strings.Split(s, ","), "") })
		*into = strings.Join(values, ",")
		return err
	}
}

// channels returns the decoder of a choice of channels, which must not be empty.
func channels(into *string) decoder {
	const want = "all, first, or names or indices of channels"
	return func(n *yaml.Node) error {
		if len(itemsOf(n)) == 0 {
			return errorAt(n, "want %s", want)
		}
		return commaList(into, want)(n)
	}
}

// column returns the decoder of a column's name or index.
func column(into *string) decoder {
	return converted(into, "the name or index of a column", func(s string) (string, bool) { return s, true })
}

// lineNumbers matches FIRST:LAST, where either number may be absent, and the empty
// string.
var lineNumbers = regexp.MustCompile(`^(([1-9]\d*)?:([1-9]\d*)?)?$`)

// lineRange returns the decoder of a range of lines.
func lineRange(into *string) decoder {
	return converted(into, `lines from 1, such as "5:200" or "5:"`, func(s string) (string, bool) {
		return s, lineNumbers.MatchString(s)
	})
}

// yesOrNo returns the decoder of yes or no. It also accepts true and false, because
// YAML tools rewrite the two words in that way.
func yesOrNo(into *string) decoder {
	return converted(into, "yes or no", func(s string) (string, bool) {
		switch strings.ToLower(s) {
		case "yes", "true":
			return "yes", true
		case "no", "false":
			return "no", true
		}
		return "", s == ""
	})
}
