// Dump writes the channels that our readers decode from one recording, so that tests
// can compare them with the results of other decoders:
//
//	dump INPUT OUTDIR
//
// OUTDIR/header.json describes the channels and lists the warnings. For each
// channel that could be read, OUTDIR/<index>.f64 holds the physical values as
// little-endian float64, with NaN where one is missing.
package main

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers"
)

// A header is the content of header.json.
type header struct {
	Record   string    `json:"record"`
	Channels []channel `json:"channels"`
	Warnings []string  `json:"warnings"`
}

// A channel describes one series of the recording.
type channel struct {
	Index  int     `json:"index"` // among the channels of all groups
	Group  string  `json:"group"`
	Name   string  `json:"name"`
	Unit   string  `json:"unit"`
	Rate   float64 `json:"rate"`
	Length int     `json:"length"`
	Aside  string  `json:"aside"`
	Error  string  `json:"error"`
}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: dump INPUT OUTDIR")
		os.Exit(2)
	}
	if err := dump(context.Background(), os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", problem.ReasonOf(err), err)
		os.Exit(1)
	}
}

// dump reads the recording at path, and writes its header and samples into dir.
func dump(ctx context.Context, path, dir string) error {
	listing, err := readers.Find(ctx, path, readers.Query{})
	if err != nil {
		return err
	}
	defer listing.Close()
	if len(listing.Inputs) != 1 {
		return errors.New("the input is not one recording")
	}
	h := header{Record: listing.Inputs[0].Name, Channels: []channel{}, Warnings: []string{}}
	warn := func(message string) { h.Warnings = append(h.Warnings, message) }
	record, err := listing.Inputs[0].Open(readers.Options{Warn: warn})
	if err != nil {
		return err
	}
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for batch, err := range readers.Groups(ctx, record, wanted) {
		if err != nil {
			return err
		}
		for _, s := range batch {
			c := channel{Index: len(h.Channels), Group: s.Group, Name: s.Name, Unit: s.Unit, Rate: s.Rate, Length: s.Samples.Len(), Aside: s.Aside}
			if s.Err != nil {
				c.Error = s.Err.Error()
			} else if err := writeSamples(filepath.Join(dir, fmt.Sprintf("%d.f64", c.Index)), &s.Samples); err != nil {
				return err
			}
			h.Channels = append(h.Channels, c)
		}
	}
	encoded, err := json.MarshalIndent(h, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "header.json"), encoded, 0o666)
}

func writeSamples(path string, s *readers.Samples) error {
	data := make([]byte, 0, 8*s.Len())
	for i := range s.Len() {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(s.At(i)))
	}
	return os.WriteFile(path, data, 0o666)
}
