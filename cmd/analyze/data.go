package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/plain"
)

// dataFlags say which datasets there are, where their files go, and whether they
// may be downloaded.
type dataFlags struct {
	config, dir  string
	yes, offline bool
}

func (f *dataFlags) register(flags *pflag.FlagSet) {
	f.registerPlaces(flags)
	flags.BoolVarP(&f.yes, "yes", "y", false, "download without asking first")
	flags.BoolVar(&f.offline, "offline", false, "make no request; stop if the data has not been fetched")
}

func (f *dataFlags) registerPlaces(flags *pflag.FlagSet) {
	flags.StringVar(&f.config, "config", "", "YAML `FILE` with more datasets, or changes to the built-in ones")
	flags.StringVar(&f.dir, "data-dir", "", "downloads go to `DIR`/<dataset> (default $BANANA_DATA_DIR, else the user's cache folder)")
}

// prepareAll makes the folders of the datasets ready. It asks every question
// before the first download, which may take hours.
func (f *dataFlags) prepareAll(cmd *cobra.Command, datasets []catalog.Dataset, selection func(catalog.Dataset) download.Selection, quiet bool) ([]download.Folder, error) {
	folders := make([]download.Folder, len(datasets))
	jobs := make([]*download.Job, len(datasets))
	for i, d := range datasets {
		var err error
		if folders[i], jobs[i], err = f.inspect(cmd, d, selection(d), quiet); err != nil {
			return nil, fmt.Errorf("%s: %w", d.Name, err)
		}
	}
	for i, job := range jobs {
		if job == nil {
			continue
		}
		name := datasets[i].Name
		stop := showDownload(cmd.ErrOrStderr(), name, job, quiet)
		folder, err := job.Run(cmd.Context())
		stop()
		if err == nil && folder.Records == 0 {
			err = fmt.Errorf("no record could be downloaded: %w", folder.Missing[0].Err)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w\n%s", name, err, ownCopyHint(name))
		}
		folders[i] = folder
	}
	return folders, nil
}

func ownCopyHint(name string) string {
	return fmt.Sprintf("to use a copy that you already have, run: analyze --dataset %s DIR", name)
}

// inspect returns the dataset's folder if that is ready, or else a job that the
// user has agreed to.
func (f *dataFlags) inspect(cmd *cobra.Command, d catalog.Dataset, s download.Selection, quiet bool) (download.Folder, *download.Job, error) {
	if d.Source.Generator != "" {
		folder, err := download.Generate(d, f.dir)
		return folder, nil, err
	}
	dataDir, err := download.DataDir(f.dir)
	if err != nil {
		return download.Folder{}, nil, err
	}
	if d.Source.URL == "" {
		folder, err := placedByHand(cmd.Context(), d, dataDir)
		return folder, nil, err
	}
	job := download.New(d, s, dataDir)
	stop := showDownload(cmd.ErrOrStderr(), d.Name, job, quiet)
	folder, need, err := job.Inspect(cmd.Context())
	stop()
	switch {
	case err != nil, need == nil, f.offline && need.Retry:
		return folder, nil, err
	case f.offline:
		return folder, nil, fmt.Errorf("%s lacks some of the selected records, and --offline forbids fetching them\nrun `analyze fetch %s` first",
			job.Dir(), d.Name)
	}
	if !f.yes || !quiet {
		fmt.Fprint(cmd.ErrOrStderr(), offer(d, job, need))
	}
	return folder, job, f.ask(cmd, d.Name, need)
}

// placedByHand returns the folder of a dataset that has no source.
func placedByHand(ctx context.Context, d catalog.Dataset, dataDir string) (download.Folder, error) {
	folder := download.Folder{Dir: filepath.Join(dataDir, d.Name), Match: d.Match, Records: int(sizeHere(ctx, d, dataDir).Records)}
	if folder.Records == 0 {
		return folder, fmt.Errorf("the dataset has no source to download from, and %s holds none of its records\n%s",
			plain.Line(folder.Dir), ownCopyHint(d.Name))
	}
	return folder, nil
}

// offer tells what a download would bring.
func offer(d catalog.Dataset, job *download.Job, need *download.Need) string {
	size := "size unknown"
	if need.Bytes > 0 {
		if size = humanize.Bytes(uint64(need.Bytes)); !need.Exact {
			size = "about " + size
		}
	}
	text := fmt.Sprintf("%s has files to download (%s)\n", d.Name, size)
	for _, line := range [][2]string{
		{"title", d.Title}, {"licence", cmp.Or(d.Licence, "not stated")}, {"cite", d.Citation}, {"from", job.Origin()}, {"to", job.Dir()},
	} {
		if line[1] != "" {
			text += fmt.Sprintf("  %-8s %s\n", line[0], plain.Line(line[1]))
		}
	}
	return text
}

func (f *dataFlags) ask(cmd *cobra.Command, name string, need *download.Need) error {
	if f.yes {
		return nil
	}
	otherwise := ownCopyHint(name)
	if need.Retry {
		otherwise = "these files failed before; pass --offline to do without them"
	}
	if !isTerminal(cmd.InOrStdin()) {
		return errors.New("there is no terminal to ask on: pass --yes to download\n" + otherwise)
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
			return errors.New("the download was declined\n" + otherwise)
		}
		return nil
	}
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
