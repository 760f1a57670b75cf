package catalog

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/banana-tda/banana/readers"
)

// version is the newest version of the file format that this program reads.
const version = 1

// A document is one file of dataset definitions.
type document struct {
	name     string
	readFile func(name string) ([]byte, error) // reads a file that the document refers to
}

// apply adds the document's datasets to c, or changes the datasets that c already has.
// An error names the document and, if it is known, the line.
func (doc document) apply(c *Catalog, text []byte) error {
	err := doc.decode(c, text)
	if err == nil {
		return nil
	}
	if at, ok := errors.AsType[*lineError](err); ok {
		return fmt.Errorf("%s: line %d: %w", doc.name, at.line, err)
	}
	return fmt.Errorf("%s: %w", doc.name, err)
}

func (doc document) decode(c *Catalog, text []byte) error {
	root, err := parse(toUTF8(text))
	if err != nil {
		return err
	}
	if err := checkVersion(root); err != nil {
		return err
	}
	define := func(name, value *yaml.Node) error { return doc.define(c, name, value) }
	decodeRoot := mapping(keys{
		"version":  func(*yaml.Node) error { return nil },
		"datasets": func(n *yaml.Node) error { return visitEntries(n, define) },
	})
	return decodeRoot(root)
}

// checkVersion returns an error if the document has another version. It runs before
// the other checks, because a newer file may have keys that this program does not
// know.
func checkVersion(root *yaml.Node) error {
	return visitEntries(root, func(key, value *yaml.Node) error {
		if key.Value == "version" && value.Value != fmt.Sprint(version) {
			return errorAt(value, "version %q is not one that this program reads; it reads version %d", value.Value, version)
		}
		return nil
	})
}

// define adds the named dataset to c if it is new, and sets the keys that value has.
func (doc document) define(c *Catalog, name, value *yaml.Node) error {
	if err := checkName(name.Value); err != nil {
		return errorAt(name, "%q cannot name a dataset: %w", name.Value, err)
	}
	i := indexByName(c.datasets, name.Value)
	if i < 0 {
		i = len(c.datasets)
		c.datasets = append(c.datasets, Dataset{Name: name.Value, Channels: "all"})
	}
	d := &c.datasets[i]
	if d.Name != name.Value {
		return errorAt(name, "%q differs from the dataset %q only in letter case", name.Value, d.Name)
	}
	if isNull(value) {
		return nil
	}
	if err := doc.dataset(d)(value); err != nil {
		return fmt.Errorf("%s: %w", d.Name, err)
	}
	return nil
}

var (
	folderName = regexp.MustCompile(`^[\pL\pN]([\pL\pN._-]{0,62}[\pL\pN_-])?$`)
	// Windows does not allow a folder to have the name of a device.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// checkName returns an error if a dataset cannot have the given name.
func checkName(name string) error {
	switch {
	case !folderName.MatchString(name):
		return errors.New("use up to 64 letters, digits, '.', '_' and '-', beginning with a letter or digit and not ending with '.'")
	case strings.EqualFold(name, all), strings.EqualFold(name, "local"), deviceName.MatchString(name):
		return errors.New("the name is reserved")
	}
	return nil
}

// dataset returns the decoder of a dataset's definition.
func (doc document) dataset(d *Dataset) decoder {
	return mapping(keys{
		"title":       text(&d.Title),
		"licence":     text(&d.Licence),
		"citation":    text(&d.Citation),
		"in_all":      boolean(&d.InAll),
		"synthetic":   boolean(&d.Synthetic),
		"format":      oneOf(&d.Format, formatNames()...),
		"files":       patterns(&d.Files),
		"exclude":     patterns(&d.Exclude),
		"channels":    channels(&d.Channels),
		"min_samples": count(&d.MinSamples),
		"group_by":    commaList(&d.Reading.GroupBy, "none, or names or indices of columns"),
		"series_in":   oneOf(&d.Reading.SeriesIn, "columns", "rows", "grid"),
		"stray_cells": oneOf(&d.Reading.StrayCells, "fail", "missing"),
		"label":       column(&d.Reading.Label),
		"time":        column(&d.Reading.Time),
		"missing":     commaList(&d.Reading.Missing, "numbers or words, each also as COLUMN=VALUE"),
		"lines":       lineRange(&d.Reading.Lines),
		"header_line": count(&d.Reading.HeaderLine),
		"salvage":     boolean(&d.Reading.Salvage),
		"separator":   oneOf(&d.Text.Separator, "comma", "semicolon", "tab", "space", "bar"),
		"decimal":     oneOf(&d.Text.Decimal, "point", "comma"),
		"header":      yesOrNo(&d.Text.Header),
		"encoding":    oneOf(&d.Text.Encoding, "utf-8", "utf-16le", "utf-16be", "windows-1252"),
		"size":        mapping(keys{"records": count(&d.Size.Records), "bytes": byteSize(&d.Size.Bytes)}),
		"published":   published(&d.Published),
		"source":      doc.source(&d.Source),
	})
}

func formatNames() (names []string) {
	for _, format := range readers.Formats() {
		names = append(names, format.Name)
	}
	return names
}

// published returns the decoder of the paper's figures. A null value removes them.
func published(row **Published) decoder {
	return func(n *yaml.Node) error {
		if isNull(n) {
			*row = nil
			return nil
		}
		if *row == nil {
			*row = new(Published)
		}
		p := *row
		return mapping(keys{
			"source":               text(&p.Source),
			"series":               count(&p.Series),
			"critical_fraction":    nonNegativeNumber(&p.CriticalFraction),
			"max_depth_ratio_mean": nonNegativeNumber(&p.MaxDepthRatioMean),
			"max_depth_ratio_min":  nonNegativeNumber(&p.MaxDepthRatioMin),
			"max_depth_ratio_max":  nonNegativeNumber(&p.MaxDepthRatioMax),
			"max_depth_ratio_p99":  nonNegativeNumber(&p.MaxDepthRatioP99),
			"mean_in_trail":        nonNegativeNumber(&p.MeanInTrail),
			"mean_mid_trail":       nonNegativeNumber(&p.MeanMidTrail),
			"longest_in_fraction":  nonNegativeNumber(&p.LongestInFraction),
			"longest_mid_fraction": nonNegativeNumber(&p.LongestMidFraction),
		})(n)
	}
}

// source returns the decoder of a dataset's source.
func (doc document) source(s *Source) decoder {
	return func(n *yaml.Node) error {
		var given Source // holds the keys whose presence resets other keys
		err := mapping(keys{
			"generator":     oneOf(&s.Generator, "signals"),
			"url":           address(&given.URL),
			"mirrors":       addresses(&given.Mirrors),
			"archive":       oneOf(&s.Archive, "zip"),
			"archive_bytes": byteSize(&s.ArchiveBytes),
			"checksums":     relativePath(&given.Checksums),
			"manifest":      tableFile(doc, &given.Manifest, parseManifest),
			"shortlist":     doc.shortlist(&s.Shortlist),
		})(n)
		if err != nil {
			return err
		}
		// A user who names an address does not expect requests to the earlier mirrors.
		if given.URL != "" || given.Mirrors != nil {
			s.URL = cmp.Or(given.URL, s.URL)
			s.Mirrors = given.Mirrors
		}
		// A list of either kind replaces the list that the dataset had.
		if given.Checksums != "" || given.Manifest != nil {
			s.Checksums, s.Manifest = given.Checksums, given.Manifest
		}
		if err := s.check(); err != nil {
			return errorAt(n, "%w", err)
		}
		return nil
	}
}

// shortlist returns the decoder of a source's shortlist.
func (doc document) shortlist(s *Shortlist) decoder {
	return func(n *yaml.Node) error {
		s.Records = nil // The earlier records were chosen by the earlier threshold and files.
		return mapping(keys{
			"min_samples": count(&s.MinSamples),
			"files":       patterns(&s.Files),
			"records":     tableFile(doc, &s.Records, parseLengths),
		})(n)
	}
}

// check returns an error if the keys of a source are incomplete or contradict each
// other.
func (s *Source) check() error {
	switch {
	case (s.Generator == "") == (s.URL == ""):
		return errors.New("want either url or generator")
	case s.Generator != "":
		return nil
	case (s.Checksums == "") == (s.Manifest == nil):
		return errors.New("want either checksums or manifest, to list the files")
	case s.Archive != "" && s.Manifest == nil:
		return errors.New("an archive needs a manifest")
	}
	return nil
}

// tableFile returns a decoder that takes the path of a file, and stores the rows that
// parse finds in the file.
func tableFile[Row any](doc document, rows *[]Row, parse func(text string) ([]Row, error)) decoder {
	return scalar("the path of a file", func(name string) error {
		table, err := doc.readFile(name)
		if err != nil {
			return err
		}
		if *rows, err = parse(string(toUTF8(table))); err != nil {
			return fmt.Errorf("%s, %w", name, err)
		}
		return nil
	})
}
