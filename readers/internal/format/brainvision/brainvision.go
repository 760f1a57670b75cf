// Package brainvision reads BrainVision recordings: a text header of sections and
// keys, and the file of raw samples that it names.
package brainvision

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

var signature = regexp.MustCompile(`^(\x{feff})?Brain ?Vision( Core| V-Amp)? Data( Exchange)? Header File`)

// Match reports whether head is the start of a header.
func Match(head []byte) bool { return signature.Match(head) }

var elements = map[string]bulk.Element{
	"INT_16":        {Encoding: bulk.Encoding{Width: 2}},
	"UINT_16":       {Encoding: bulk.Encoding{Width: 2, Unsigned: true}},
	"INT_32":        {Encoding: bulk.Encoding{Width: 4}},
	"IEEE_FLOAT_32": {Encoding: bulk.Encoding{Width: 4}, Kind: bulk.Float},
}

// A header has the values of the sections that describe the samples, by their keys
// in lower case.
type header map[string]string

func readHeader(path string) (header, error) {
	raw, err := bulk.ReadHeader(path)
	if err != nil {
		return nil, err
	}
	text, err := bulk.Lines(raw)
	h, wanted := header{}, false
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if lower := strings.ToLower(line); strings.HasPrefix(line, "[") {
			wanted = lower == "[common infos]" || lower == "[binary infos]" || lower == "[channel infos]"
		} else if key, value, ok := strings.Cut(line, "="); ok && wanted {
			h[strings.ToLower(strings.TrimSpace(key))] = strings.TrimSpace(value)
		}
	}
	return h, err
}

// number returns the value of a key, which is 0 if it is absent, and NaN if it is
// not a number from 0 to 2⁵³.
func (h header) number(key string) float64 {
	if v, err := strconv.ParseFloat(cmp.Or(h[key], "0"), 64); err == nil && v >= 0 && v < 1<<53 {
		return v
	}
	return math.NaN()
}

// locate finds the file that a key names. Recordings are often renamed without a
// change to their header, so it also tries the header's own name.
func (h header) locate(path, key string) (string, error) {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	name := strings.ReplaceAll(h[key], "$b", stem)
	found, err := bulk.Locate(path, name)
	if err == nil && name != "" {
		return found, nil
	}
	if found, otherErr := bulk.Locate(path, stem+filepath.Ext(name)); otherErr == nil && found != filepath.Clean(path) {
		return found, nil
	}
	return "", fmt.Errorf("data file %q: %w", name, cmp.Or(err, bulk.Corruptf("the header names none")))
}

// Parts returns the files that belong to the header at path.
func Parts(path string) (files []string) {
	h, _ := readHeader(path) // Open says what is wrong
	for _, key := range []string{"datafile", "markerfile"} {
		if found, err := h.locate(path, key); err == nil {
			files = append(files, found)
		}
	}
	return files
}

// Open reads the header at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	h, err := readHeader(path)
	if err != nil {
		return nil, err
	}
	element, err := h.element()
	if err != nil {
		return nil, err
	}
	channels, err := h.channels(element)
	if err != nil {
		return nil, err
	}
	data, err := h.locate(path, "datafile")
	if err != nil {
		return nil, err
	}
	if name := filepath.Base(data); !strings.HasSuffix(strings.ToLower(h["datafile"]), strings.ToLower(name)) && !strings.Contains(h["datafile"], "$b") {
		bulk.Warnf(opt, "the header names %q, which is not there, so %q is read", h["datafile"], name)
	}
	samples, length, err := h.lay(data, element, len(channels), opt)
	if err != nil {
		return nil, err
	}
	for i := range channels {
		channels[i].Length = length
	}
	return bulk.NewRecord("BrainVision", channels, bulk.FromFile(data, samples.Fill), opt)
}

func (h header) element() (bulk.Element, error) {
	element, known := elements[strings.ToUpper(cmp.Or(h["binaryformat"], "INT_16"))]
	element.BigEndian = strings.EqualFold(h["usebigendianorder"], "yes")
	switch {
	case strings.EqualFold(h["dataformat"], "ascii"):
		return element, problem.Errorf(recording.Unsupported, "the samples are text; analyze a copy of the data file that is named .txt, as a table")
	case !known:
		return element, problem.Errorf(recording.Unsupported, "the binary format %.40q is not read", h["binaryformat"])
	case !strings.EqualFold(cmp.Or(h["datatype"], "timedomain"), "timedomain"):
		return element, problem.Errorf(recording.Unsupported, "the data is of type %.40q, and no time series", h["datatype"])
	case h.number("segmentheadersize") != 0 || h.number("channeloffset") != 0:
		return element, problem.Errorf(recording.Unsupported, "headers between the samples are not read")
	}
	return element, nil
}

// channels reads the lines Ch1=name,reference,resolution,unit.
func (h header) channels(element bulk.Element) (channels []bulk.Channel, err error) {
	count, microseconds := h.number("numberofchannels"), h.number("samplinginterval")
	switch {
	case !(count >= 1) || count != math.Trunc(count):
		return nil, bulk.Corruptf("the header gives no NumberOfChannels")
	case count > role.MaxColumns:
		return nil, problem.Errorf(recording.TooLarge, "%.0f channels are beyond the limit of %d", count, role.MaxColumns)
	}
	for i := range int(count) {
		fields := append(strings.Split(h[fmt.Sprint("ch", i+1)], ","), "", "", "")
		resolution, err := strconv.ParseFloat(cmp.Or(strings.TrimSpace(fields[2]), "1"), 64)
		c := bulk.Channel{Form: element.Form()}
		c.Name, c.Unit = strings.ReplaceAll(fields[0], `\1`, ","), cmp.Or(strings.TrimSpace(fields[3]), "µV")
		if c.Unit == "uV" {
			c.Unit = "µV"
		}
		if microseconds > 1e-6 {
			c.Rate = 1e6 / microseconds
		}
		switch magnitude := math.Abs(resolution); {
		case err != nil || !(magnitude > 1e-100 && magnitude < 1e100):
			c.Err = bulk.Corruptf("the resolution %.40q is no number that can scale the samples", fields[2])
		case element.Kind == bulk.Integer:
			c.Gain = 1 / resolution
		case resolution != 1:
			c.Type, c.Factor = bulk.Float64, resolution
		}
		channels = append(channels, c)
	}
	return channels, nil
}

// lay settles where the samples lie in the data file, and how many a channel has.
func (h header) lay(path string, e bulk.Element, channels int, opt recording.Options) (a bulk.Array, length int64, err error) {
	file, err := bulk.Open(path)
	if err != nil {
		return a, 0, err
	}
	defer file.Close()
	offset, trailer, declared := h.number("dataoffset"), h.number("trailersize"), h.number("datapoints")
	if math.IsNaN(offset + trailer + declared) {
		return a, 0, bulk.Corruptf("DataOffset, TrailerSize or DataPoints is not a number")
	}
	bytes, frame := max(file.Size-int64(offset)-int64(trailer), 0), int64(channels*e.Width)
	length = bytes / frame
	vectorized := strings.EqualFold(h["dataorientation"], "vectorized")
	switch short := int64(declared) > length || declared == 0 && bytes%frame != 0; {
	case bytes == 0:
		return a, 0, problem.Errorf(recording.Empty, "the data file holds no samples")
	case short && (vectorized || length == 0): // there is no telling where the channels start
		return a, 0, bulk.Truncatedf("the %d bytes of the data file are not the whole of %d channels", bytes, channels)
	case int64(declared) > length:
		err = bulk.Cutf(opt, length, "the header declares %.0f samples a channel, and the data file holds %d", declared, length)
	case short:
		bulk.Warnf(opt, "the last frame has %d of its %d bytes and is left out", bytes%frame, frame)
	case declared > 0 && (int64(declared) < length || bytes%frame != 0):
		bulk.Warnf(opt, "the data file holds more than the %.0f samples a channel that are declared, and the rest is left out", declared)
		length = int64(declared)
	}
	if a = bulk.Interleaved(e, int64(offset), channels); vectorized {
		a = bulk.Consecutive(e, int64(offset), length)
	}
	return a, length, cmp.Or(err, bulk.CheckLength(float64(length), 0, file.Size))
}
