package catalog

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A File is an entry in the list of a source's files.
type File struct {
	Path   string // with slashes; see [SafePath]
	Bytes  int64  // 0 if the list gives no sizes
	SHA256 string // in lower-case hexadecimal
}

// These are the first lines of the two tables that a definition can refer to.
const (
	manifestHeader = "path\tbytes\tsha256"
	lengthsHeader  = "record\tsamples"
)

// firstRowLine is the line number of a table's first row, which follows its header.
const firstRowLine = 2

// parseManifest reads a table of paths, sizes and hashes.
func parseManifest(text string) ([]File, error) {
	header, rows, _ := strings.Cut(text, "\n")
	if strings.TrimSpace(header) != manifestHeader {
		return nil, errors.New("line 1: want the columns path, bytes and sha256, separated by tabs")
	}
	return parseList(rows, firstRowLine, func(line string) (File, error) {
		fields := strings.Split(line, "\t")
		if len(fields) != 3 {
			return File{}, fmt.Errorf("%d columns, want 3", len(fields))
		}
		size, err := strconv.ParseInt(fields[1], 10, 64)
		if err != nil || size < 0 {
			return File{}, fmt.Errorf("%q is not a size", fields[1])
		}
		if !SafePath(fields[0]) {
			return File{}, fmt.Errorf("%q is not a path inside the dataset's folder", fields[0])
		}
		return File{Path: fields[0], Bytes: size, SHA256: fields[2]}, nil
	})
}

// parseLengths reads a table of records' names and lengths.
func parseLengths(text string) ([]Length, error) {
	header, rows, _ := strings.Cut(text, "\n")
	if strings.TrimSpace(header) != lengthsHeader {
		return nil, errors.New("line 1: want the columns record and samples, separated by a tab")
	}
	var lengths []Length
	seen := map[string]bool{}
	for i, line := range strings.Split(rows, "\n") {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		name, number, _ := strings.Cut(line, "\t")
		samples, err := strconv.ParseInt(number, 10, 64)
		validName := !strings.Contains(name, "/") && !seen[name]
		if err != nil || samples < 1 || !validName {
			return nil, fmt.Errorf("line %d: want a new record's name, without a folder, and its number of samples", firstRowLine+i)
		}
		lengths = append(lengths, Length{Name: name, Samples: samples})
		seen[name] = true
	}
	return lengths, nil
}

// ParseChecksums reads lines of a hash and a path, as sha256sum writes them. It does
// not check the paths, so check each with [SafePath] before use.
func ParseChecksums(text string) ([]File, error) {
	return parseList(text, 1, func(line string) (File, error) {
		hash, name, _ := strings.Cut(line, " ")
		name = strings.TrimLeft(name, " ")
		name = strings.TrimPrefix(name, "*") // This marks a file that was read in binary mode.
		name = strings.TrimPrefix(name, "./")
		if name == "" || !utf8.ValidString(name) {
			return File{}, errors.New("want a SHA-256 and a path")
		}
		return File{Path: name, SHA256: hash}, nil
	})
}

// parseList reads a file from each line that is not empty, and drops repeated
// entries. firstLine is the number of the first line of text, for error messages.
func parseList(text string, firstLine int, parse func(line string) (File, error)) ([]File, error) {
	var files []File
	hashes := map[string]string{}
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		if line == "" {
			continue
		}
		f, err := parse(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", firstLine+i, err)
		}
		f.SHA256 = strings.ToLower(f.SHA256)
		if sum, err := hex.DecodeString(f.SHA256); err != nil || len(sum) != sha256.Size {
			return nil, fmt.Errorf("line %d: %.70q is not a SHA-256", firstLine+i, f.SHA256)
		}
		if earlier, listed := hashes[f.Path]; !listed {
			hashes[f.Path] = f.SHA256
			files = append(files, f)
		} else if earlier != f.SHA256 {
			return nil, fmt.Errorf("line %d: %q is listed with two hashes", firstLine+i, f.Path)
		}
	}
	if len(files) == 0 {
		return nil, errors.New("no file is listed")
	}
	return files, nil
}

// SafePath reports whether a listed path names a file below the dataset's folder.
// Paths that begin with a dot are reserved for the download's own state.
func SafePath(name string) bool {
	if !fs.ValidPath(name) || !filepath.IsLocal(name) || name[0] == '.' {
		return false
	}
	return !strings.Contains(name, `\`) && !strings.ContainsFunc(name, unicode.IsControl)
}
