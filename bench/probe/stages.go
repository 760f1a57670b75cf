package main

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"strconv"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// timeStages takes each recording below dir through the stages, on one thread.
func timeStages(dir, channels string) (figures, error) {
	most, err := strconv.Atoi(channels)
	if err != nil {
		return nil, err
	}
	listing, err := readers.Find(context.Background(), dir, readers.Query{})
	if err != nil {
		return nil, err
	}
	var (
		w      stopwatch
		buffer = make([]byte, 1<<18)
		spares recording.Spares
		items  preprocess.Series
		trees  bananatree.Series
		meter  stats.Meter
		total  = figures{}
	)
	for _, input := range listing.Inputs {
		for _, path := range input.Files {
			total["read"] += w.time(func() error { return readBytes(path, buffer) })
		}
		var all []readers.Series
		total["decode"] += w.time(func() (err error) {
			all, err = decode(input, most, spares.Lend(readers.Options{}))
			return err
		})
		for _, series := range all {
			total["samples"] += float64(series.Samples.Len())
			total["preprocess"] += w.time(func() error {
				items.Reset(&series.Samples, preprocess.Options{Seed: 1})
				return nil
			})
			total["trees"] += w.time(func() error { return trees.Reset(items.Keys) })
			total["measures"] += w.time(func() error {
				if items.Items > 1 {
					meter.Measure(&items, &trees)
				}
				return nil
			})
		}
		spares.Keep(all, math.MaxInt64)
	}
	return total, errors.Join(w.err, listing.Close())
}

// readBytes does the least that any reader must.
func readBytes(path string, buffer []byte) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	for err == nil {
		_, err = file.Read(buffer)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func decode(input readers.Input, most int, opt readers.Options) ([]readers.Series, error) {
	record, err := input.Open(opt)
	if err != nil {
		return nil, err
	}
	var wanted []int
	for _, channel := range record.Header().Channels {
		if channel.Aside == "" && len(wanted) < most {
			wanted = append(wanted, channel.Index)
		}
	}
	return record.Read(context.Background(), wanted)
}
