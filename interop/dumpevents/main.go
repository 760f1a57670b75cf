// Dumpevents prints the events that our readers find in one recording, so that tests can
// compare them with the results of other readers:
//
//	dumpevents INPUT ANNOTATOR
//
// ANNOTATOR may be empty. The output is JSON: for each channel, a list of events, each
// with its first sample, the sample after its last, and its label. A file without
// channels gets one list, in milliseconds.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers"
)

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: dumpevents INPUT ANNOTATOR")
		os.Exit(2)
	}
	if err := dump(context.Background(), os.Args[1], os.Args[2]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// dump prints the events of the recording at path.
func dump(ctx context.Context, path, annotator string) error {
	listing, err := readers.Find(ctx, path, readers.Query{})
	if err != nil {
		return err
	}
	defer listing.Close()
	if len(listing.Inputs) != 1 {
		return errors.New("the input is not one recording")
	}
	record, err := listing.Inputs[0].Open(readers.Options{})
	if err != nil {
		return err
	}
	found, err := events.Of(ctx, record, annotator)
	if err != nil {
		return err
	}
	described := record.Header().Channels
	if len(described) == 0 {
		described = []readers.Channel{{Rate: 1000}}
	}
	var channels [][][]any
	for _, c := range described {
		rows := [][]any{}
		for _, e := range found {
			start, startErr := e.Start.Sample(c.Rate)
			end, endErr := e.End.Sample(c.Rate)
			if err := errors.Join(startErr, endErr); err != nil {
				return err
			}
			rows = append(rows, []any{start, end, e.Label})
		}
		channels = append(channels, rows)
	}
	return json.NewEncoder(os.Stdout).Encode(channels)
}
