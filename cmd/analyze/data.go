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

// registerDownloadFlags defines the flags that say whether datasets may be downloaded,
// and where they are stored.
func registerDownloadFlags(flags *pflag.FlagSet, r *dataset.Request) {
	registerCatalogFlags(flags, r)
	flags.BoolVarP(&r.Yes, "yes", "y", false, "download without asking first")
	flags.BoolVar(&r.Offline, "offline", false, "do not use the network; stop if the data has not been downloaded")
}

// registerCatalogFlags defines the flags that say where datasets are defined and stored.
func registerCatalogFlags(flags *pflag.FlagSet, r *dataset.Request) {
	r.BuiltIn = banana.DatasetsYAML
	flags.StringVar(&r.Config, "config", "", "read more datasets, or changes to the built-in ones, from this YAML `FILE`")
	flags.StringVar(&r.DataDir, "data-dir", "", "keep downloads in `DIR`/<dataset> (default $BANANA_DATA_DIR, else the user's cache folder)")
}

// connectRequest returns a copy of r that uses the command's standard input and the
// console. The size and licence of a download are shown even with --yes, unless the
// console is quiet.
func connectRequest(cmd *cobra.Command, r dataset.Request, c *console) *dataset.Request {
	agreed := r.Yes
	r.Stdin = cmd.InOrStdin()
	r.Listener = c.report
	r.Yes = agreed && c.quiet // Ask, which prints the offer, is not called if Yes is set.
	r.Ask = func(offer string) error {
		c.finish()
		fmt.Fprint(cmd.ErrOrStderr(), offer)
		if agreed {
			return nil
		}
		return confirmDownload(cmd)
	}
	return &r
}

// confirmDownload asks the user on the terminal, and returns nil if the answer is yes.
func confirmDownload(cmd *cobra.Command) error {
	if !isTerminal(cmd.InOrStdin()) {
		return errors.New("there is no terminal to ask on: pass --yes to download")
	}
	fmt.Fprint(cmd.ErrOrStderr(), "Download? [y/N] ")
	answer := make(chan string, 1)
	// A read from the terminal cannot be interrupted, so it gets its own goroutine.
	go func() {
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
