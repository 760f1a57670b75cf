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
)

// A decoder checks a value and stores it in the place for which it was made.
// What a document does not mention is thus left as it was.
type decoder func(*yaml.Node) error

// keys are those that a mapping may have.
type keys map[string]decoder

// A lineError remembers the line while the keys above it are added to its text.
type lineError struct {
	line int
	error
}

func errorAt(n *yaml.Node, format string, args ...any) error {
	return &lineError{n.Line, fmt.Errorf(format, args...)}
}

// barePattern matches a pattern that YAML takes for an alias.
var barePattern = regexp.MustCompile(`[:,[-] *\*[*./]`)

// parse returns the root of the only YAML document in text.
func parse(text []byte) (*yaml.Node, error) {
	var first, second yaml.Node
	documents := yaml.NewDecoder(bytes.NewReader(text))
	if err := documents.Decode(&first); errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty")
	} else if err != nil && barePattern.Match(text) {
		return nil, fmt.Errorf(`%w; put a pattern that begins with * in quotes, as in "*.hea"`, err)
	} else if err != nil {
		return nil, err
	}
	if err := documents.Decode(&second); err == nil {
		return nil, errorAt(&second, "a second YAML document begins; want one")
	} else if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return first.Content[0], nil
}

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.ShortTag() == "!!null" }

// entries visits a mapping's entries in order, and then those that it merges in
// with "<<" and does not override.
func entries(n *yaml.Node, visit func(key, value *yaml.Node) error) error {
	visited, entered := map[string]bool{}, map[*yaml.Node]bool{}
	var enter func(n *yaml.Node) error
	enter = func(n *yaml.Node) error {
		if n.Kind != yaml.MappingNode {
			return errorAt(n, "want lines of the form `key: value`")
		}
		entered[n] = true
		var merged []*yaml.Node
		lines := map[string]int{}
		for entry := range slices.Chunk(n.Content, 2) {
			key, value := resolve(entry[0]), resolve(entry[1])
			if line, repeated := lines[key.Value]; repeated {
				return errorAt(key, "%q repeats line %d", key.Value, line)
			}
			lines[key.Value] = key.Line
			if key.ShortTag() == "!!merge" {
				merged = items(value)
			} else if !visited[key.Value] {
				visited[key.Value] = true
				if err := visit(key, value); err != nil {
					return err
				}
			}
		}
		for _, other := range merged {
			if other = resolve(other); !entered[other] {
				if err := enter(other); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return enter(n)
}

// items returns those of a sequence, or any other node by itself.
func items(n *yaml.Node) []*yaml.Node {
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

func mapping(known keys) decoder {
	return func(n *yaml.Node) error {
		return entries(n, func(key, value *yaml.Node) error {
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

// errValue is what a scalar's setter returns when it has no more to say than
// what was wanted.
var errValue = errors.New("bad value")

func scalar(want string, set func(value string) error) decoder {
	return func(n *yaml.Node) error {
		if n.Kind != yaml.ScalarNode || isNull(n) {
			return errorAt(n, "want %s", want)
		}
		if err := set(n.Value); errors.Is(err, errValue) {
			return errorAt(n, "want %s, not %q", want, n.Value)
		} else if err != nil {
			return errorAt(n, "%w", err)
		}
		return nil
	}
}

// checked decodes a scalar with a function that says whether it is valid.
func checked[T any](into *T, want string, convert func(string) (T, bool)) decoder {
	return scalar(want, func(value string) error {
		v, ok := convert(value)
		if !ok {
			return errValue
		}
		*into = v
		return nil
	})
}

// text takes prose as one line, which is then safe to print.
func text(into *string) decoder {
	return checked(into, "text without control characters", func(s string) (string, bool) {
		s = strings.Join(strings.Fields(s), " ")
		return s, !strings.ContainsFunc(s, unicode.IsControl)
	})
}

// oneOf also takes the empty string, which undoes an earlier choice.
func oneOf(into *string, choices ...string) decoder {
	want := strings.Join(choices, ", ")
	if len(choices) > 1 {
		want = "one of " + want
	}
	return checked(into, want, func(s string) (string, bool) {
		return s, s == "" || slices.Contains(choices, s)
	})
}

func boolean(into *bool) decoder {
	return checked(into, "true or false", func(s string) (bool, bool) {
		v, err := strconv.ParseBool(s)
		return v, err == nil
	})
}

func count[N int | int64](into *N) decoder {
	return checked(into, "a whole number of at least 0", func(s string) (N, bool) {
		v, err := strconv.ParseFloat(s, 64) // for 1e4
		return N(v), err == nil && v >= 0 && v <= 1<<53 && v == math.Trunc(v)
	})
}

func figure(into *float64) decoder {
	return checked(into, "a number of at least 0", func(s string) (float64, bool) {
		v, err := strconv.ParseFloat(s, 64)
		return v, err == nil && v >= 0 && v <= math.MaxFloat64
	})
}

func byteSize(into *int64) decoder {
	return checked(into, "a size such as 1500 or 3.2 GB", func(s string) (int64, bool) {
		v, err := humanize.ParseBytes(s)
		return int64(v), err == nil && v < 1<<60
	})
}

const wantAddress = "an address that begins with http:// or https://"

func isAddress(s string) bool {
	u, err := url.Parse(s)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != ""
}

func address(into *string) decoder {
	return checked(into, wantAddress, func(s string) (string, bool) { return s, isAddress(s) })
}

func addresses(into *[]string) decoder {
	return func(n *yaml.Node) (err error) {
		*into, err = list(n, wantAddress, isAddress)
		return err
	}
}

func relativePath(into *string) decoder {
	return checked(into, "a path below the url", func(s string) (string, bool) { return s, SafePath(s) })
}

// list takes a sequence, or one item by itself.
func list(n *yaml.Node, want string, valid func(string) bool) ([]string, error) {
	nodes := items(n)
	values := make([]string, len(nodes))
	for i, item := range nodes {
		decode := checked(&values[i], want, func(s string) (string, bool) { return s, s != "" && valid(s) })
		if err := decode(resolve(item)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func patterns(into *Patterns) decoder {
	return func(n *yaml.Node) (err error) {
		*into, err = list(n, `a pattern below the dataset's folder, such as "**/*.wav"`, func(s string) bool {
			return doublestar.ValidatePattern(s) && !slices.ContainsFunc(strings.Split(s, "/"),
				func(part string) bool { return part == "" || part == "." || part == ".." })
		})
		return err
	}
}

// joined takes a list, or one item, and puts commas between the items as a flag does.
func joined(into *string, want string) decoder {
	return func(n *yaml.Node) error {
		values, err := list(n, want, func(s string) bool { return !slices.Contains(strings.Split(s, ","), "") })
		*into = strings.Join(values, ",")
		return err
	}
}

func channels(into *string) decoder {
	const want = "all, first, or names or indices of channels"
	return func(n *yaml.Node) error {
		if len(items(n)) == 0 {
			return errorAt(n, "want %s", want)
		}
		return joined(into, want)(n)
	}
}

func column(into *string) decoder {
	return checked(into, "the name or index of a column", func(s string) (string, bool) { return s, true })
}

var lineNumbers = regexp.MustCompile(`^(([1-9]\d*)?:([1-9]\d*)?)?$`)

func lineRange(into *string) decoder {
	return checked(into, `lines from 1, such as "5:200" or "5:"`, func(s string) (string, bool) {
		return s, lineNumbers.MatchString(s)
	})
}

// yesOrNo also takes true and false, which is how YAML's tools rewrite the two.
func yesOrNo(into *string) decoder {
	return checked(into, "yes or no", func(s string) (string, bool) {
		word, ok := map[string]string{"yes": "yes", "true": "yes", "no": "no", "false": "no", "": ""}[strings.ToLower(s)]
		return word, ok
	})
}
