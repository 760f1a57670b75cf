// Package brainvision reads BrainVision recordings. A recording has a text header in
// the INI format, which names a file of raw samples and a file of markers (markers.go).
package brainvision

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

var signature = regexp.MustCompile(`^(\x{feff})?Brain ?Vision( Core| V-Amp)? Data( Exchange)? Header File`)

// Match reports whether head is the start of a header.
func Match(head []byte) bool { return signature.Match(head) }

// elements maps each value of the key BinaryFormat to the way in which it stores a sample.
var elements = map[string]bulk.Element{
	"INT_16":        {Encoding: bulk.Encoding{Width: 2}},
	"UINT_16":       {Encoding: bulk.Encoding{Width: 2, Unsigned: true}},
	"INT_32":        {Encoding: bulk.Encoding{Width: 4}},
	"IEEE_FLOAT_32": {Encoding: bulk.Encoding{Width: 4}, Kind: bulk.Float},
}

// A header maps keys, in lower case, to their values. It has only the keys of the
// sections that describe the samples.
type header map[string]string

// sections lists the sections that describe the samples.
var sections = []string{"[common infos]", "[binary infos]", "[channel infos]"}

func readHeader(path string) (header, error) {
	text, err := bulk.ReadLines(path)
	if err != nil {
		return nil, err
	}
	h := header{}
	wanted := false // whether the line is in one of the sections
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "[") {
			wanted = slices.Contains(sections, strings.ToLower(line))
			continue
		}
		if key, value, ok := strings.Cut(line, "="); ok && wanted {
			h[strings.ToLower(strings.TrimSpace(key))] = strings.TrimSpace(value)
		}
	}
	return h, nil
}

// number returns the value of a key. It returns 0 if the key is absent, and NaN if
// the value is not a number from 0 to 2⁵³, the range in which integers are exact.
func (h header) number(key string) float64 {
	if v, err := strconv.ParseFloat(cmp.Or(h[key], "0"), 64); err == nil && v >= 0 && v < 1<<53 {
		return v
	}
	return math.NaN()
}

// baseName stands for the header's own name, without the extension, in a file name.
const baseName = "$b"

// locate finds the file that a key of the header at path names. Recordings are often
// renamed without a change to their header, so locate also tries the header's own
// name with the file's extension.
func (h header) locate(path, key string) (string, error) {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	name := strings.ReplaceAll(h[key], baseName, stem)
	found, err := bulk.Locate(path, name)
	if err == nil && name != "" {
		return found, nil
	}
	if found, otherErr := bulk.Locate(path, stem+filepath.Ext(name)); otherErr == nil && found != filepath.Clean(path) {
		return found, nil
	}
	return "", cmp.Or(err, bulk.Corruptf("the header does not give its name"))
}

// Parts returns the data file and the marker file of the header at path, if they exist.
func Parts(path string) (files []string) {
	h, _ := readHeader(path) // Open reports a damaged header.
	for _, key := range []string{"datafile", "markerfile"} {
		if found, err := h.locate(path, key); err == nil {
			files = append(files, found)
		}
	}
	return files
}

// vAmpExtension is the extension of the headers that V-Amp amplifiers write. Their data
// files have one more channel than the header declares, after the others.
const vAmpExtension = ".ahdr"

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
		return nil, fmt.Errorf("data file %q: %w", h["datafile"], err)
	}
	declared, found := h["datafile"], filepath.Base(data)
	isDeclaredFile := strings.HasSuffix(strings.ToLower(declared), strings.ToLower(found))
	if !isDeclaredFile && !strings.Contains(declared, baseName) {
		bulk.Warnf(opt, "the header names %q, which is not there, so %q is read", declared, found)
	}
	stored := len(channels)
	if strings.EqualFold(filepath.Ext(path), vAmpExtension) {
		stored++
	}
	samples, length, err := h.layout(data, element, stored, opt)
	if err != nil {
		return nil, err
	}
	for i := range channels {
		channels[i].Length = length
	}
	readEvents := func(ctx context.Context, annotator string) ([]events.Event, error) {
		return h.readEvents(ctx, path, annotator)
	}
	return bulk.NewAnnotatedRecord("BrainVision", channels, bulk.FromFile(data, samples.Fill), bulk.Annotations{Events: readEvents}, opt)
}

// element returns how the samples are stored, or an error if that is not supported.
func (h header) element() (bulk.Element, error) {
	element, known := elements[strings.ToUpper(cmp.Or(h["binaryformat"], "INT_16"))]
	element.BigEndian = strings.EqualFold(h["usebigendianorder"], "yes")
	switch {
	case strings.EqualFold(h["dataformat"], "ascii"):
		return element, problem.Errorf(recording.Unsupported, "the samples are text; copy the data file to a name that ends in .txt, and analyze it as a table")
	case !known:
		return element, problem.Errorf(recording.Unsupported, "the binary format %.40q is not read", h["binaryformat"])
	case !strings.EqualFold(cmp.Or(h["datatype"], "timedomain"), "timedomain"):
		return element, problem.Errorf(recording.Unsupported, "the data is of type %.40q, which is not a time series", h["datatype"])
	case h.number("segmentheadersize") != 0 || h.number("channeloffset") != 0:
		return element, problem.Errorf(recording.Unsupported, "headers between the samples are not read")
	}
	return element, nil
}

// These bounds keep the rate and the physical values far from overflow. Real
// recordings are nowhere near them.
const (
	minInterval   = 1e-6 // microseconds
	minResolution = 1e-100
	maxResolution = 1e100
)

// channels returns the channels that the header declares, without their lengths.
func (h header) channels(element bulk.Element) ([]bulk.Channel, error) {
	count := h.number("numberofchannels")
	switch {
	case math.IsNaN(count), count < 1, count != math.Trunc(count):
		return nil, bulk.Corruptf("the header gives no NumberOfChannels")
	case count > role.MaxColumns:
		return nil, problem.Errorf(recording.TooLarge, "%.0f channels are beyond the limit of %d", count, role.MaxColumns)
	}
	rate := 0.0
	if microseconds := h.number("samplinginterval"); microseconds > minInterval {
		rate = 1e6 / microseconds
	}
	channels := make([]bulk.Channel, int(count))
	for i := range channels {
		channels[i] = parseChannel(h[fmt.Sprint("ch", i+1)], element)
		channels[i].Rate = rate
	}
	return channels, nil
}

// parseChannel parses "name,reference,resolution,unit", in which any field may be
// empty or absent. The resolution is the physical value of a stored 1.
func parseChannel(line string, element bulk.Element) bulk.Channel {
	fields := append(strings.Split(line, ","), "", "", "")
	c := bulk.Channel{Form: element.Form()}
	c.Name = unescape(fields[0])
	c.Unit = strings.TrimSpace(fields[3])
	if c.Unit == "" || c.Unit == "uV" {
		c.Unit = "µV"
	}
	resolution, err := strconv.ParseFloat(cmp.Or(strings.TrimSpace(fields[2]), "1"), 64)
	inRange := math.Abs(resolution) > minResolution && math.Abs(resolution) < maxResolution
	switch {
	case err != nil || !inRange:
		c.Err = bulk.Corruptf("the resolution %.40q is not a number that can scale the samples", fields[2])
	case element.Kind == bulk.Integer:
		c.Gain = 1 / resolution
	case resolution != 1:
		c.Type, c.Factor = bulk.Float64, resolution
	}
	return c
}

// layout returns where the samples lie in the data file at path, and the number of
// samples per channel.
func (h header) layout(path string, e bulk.Element, channels int, opt recording.Options) (bulk.Array, int64, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return bulk.Array{}, 0, err
	}
	defer file.Close()
	offset, trailer := h.number("dataoffset"), h.number("trailersize")
	if math.IsNaN(offset + trailer + h.number("datapoints")) {
		return bulk.Array{}, 0, bulk.Corruptf("DataOffset, TrailerSize or DataPoints is not a number")
	}
	size := max(file.Size-int64(offset)-int64(trailer), 0)
	length, err := h.length(size, channels, e.Width, opt)
	if err != nil {
		return bulk.Array{}, 0, err
	}
	if err := bulk.CheckLength(float64(length), 0, file.Size); err != nil {
		return bulk.Array{}, 0, err
	}
	if h.isVectorized() {
		return bulk.Consecutive(e, int64(offset), length), length, nil
	}
	return bulk.Interleaved(e, int64(offset), channels), length, nil
}

// isVectorized reports whether the data file holds one whole channel after another.
func (h header) isVectorized() bool { return strings.EqualFold(h["dataorientation"], "vectorized") }

// length returns the number of samples per channel in size bytes of data, where a
// sample has width bytes. It checks the result against DataPoints, if that is given.
func (h header) length(size int64, channels, width int, opt recording.Options) (int64, error) {
	if size == 0 {
		return 0, problem.Errorf(recording.Empty, "the data file holds no samples")
	}
	frameSize := int64(channels * width)
	held, rest := size/frameSize, size%frameSize
	declared := h.number("datapoints")
	lacksFrames := int64(declared) > held
	endsInsideFrame := declared == 0 && rest != 0
	switch {
	case (lacksFrames || endsInsideFrame) && (h.isVectorized() || held == 0):
		// If a vectorized file is cut off, the starts of its channels are uncertain.
		return 0, bulk.Truncatedf("the %d bytes of the data file do not hold %d complete channels", size, channels)
	case lacksFrames:
		return held, bulk.Cutf(opt, held, "the header declares %.0f samples per channel, and the data file holds %d", declared, held)
	case endsInsideFrame:
		bulk.Warnf(opt, "the last frame has %d of its %d bytes and is left out", rest, frameSize)
	case declared > 0 && (int64(declared) < held || rest != 0):
		bulk.Warnf(opt, "the data file holds more than the %.0f samples per channel that are declared, and the rest is left out", declared)
		return int64(declared), nil
	}
	return held, nil
}
