package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset"
)

// registerData defines the flags that say whether datasets may be downloaded, and to where.
func registerData(flags *pflag.FlagSet, r *dataset.Request) {
	registerPlaces(flags, r)
	flags.BoolVarP(&r.Yes, "yes", "y", false, "download without asking first")
	flags.BoolVar(&r.Offline, "offline", false, "make no request; stop if the data has not been fetched")
}

func registerPlaces(flags *pflag.FlagSet, r *dataset.Request) {
	r.BuiltIn = banana.DatasetsYAML
	flags.StringVar(&r.Config, "config", "", "YAML `FILE` with more datasets, or changes to the built-in ones")
	flags.StringVar(&r.DataDir, "data-dir", "", "downloads go to `DIR`/<dataset> (default $BANANA_DATA_DIR, else the user's cache folder)")
}

// attach returns the request, tied to the command's streams. It shows what a
// download would bring even if there is no need to ask.
func attach(cmd *cobra.Command, r dataset.Request, c *console) *dataset.Request {
	agreed := r.Yes
	r.Stdin, r.Listener, r.Yes = cmd.InOrStdin(), c.hear, agreed && c.quiet
	r.Ask = func(offer string) error {
		c.finish()
		if fmt.Fprint(cmd.ErrOrStderr(), offer); agreed {
			return nil
		}
		return ask(cmd)
	}
	return &r
}

func ask(cmd *cobra.Command) error {
	if !isTerminal(cmd.InOrStdin()) {
		return errors.New("there is no terminal to ask on: pass --yes to download")
	}
	fmt.Fprint(cmd.ErrOrStderr(), "Download? [y/N] ")
	answer := make(chan string, 1)
	go func() { // a read of the terminal cannot be interrupted
		line, _ := bufio.NewReader(cmd.InOrStdin()).ReadString('\n')
		answer <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-cmd.Context().Done():
		return context.Cause(cmd.Context())
	case word := <-answer:
		if word != "y" && word != "yes" {
			return errors.New("the download was declined")
		}
		return nil
	}
}
