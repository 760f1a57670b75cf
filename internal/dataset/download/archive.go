package download

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// maxNesting is how many archives deep a file is looked for.
const maxNesting = 3

func (j *Job) archive() catalog.File { return catalog.File{Path: j.dataset.Source.URL} }

// fetchArchive unpacks every listed file, selected or not, since the archive is
// not kept. It has no hash of its own: unpacking it is what checks it.
func (j *Job) fetchArchive(ctx context.Context) (*plan, error) {
	if p, err := j.plan(ctx, false); err == nil && len(p.lacking) == 0 {
		return p, nil
	}
	wanted := map[string]catalog.File{}
	download, _ := j.transferBytes(nil)
	space := download + j.dataset.Source.ArchiveBytes // an inner archive is copied out
	for _, f := range j.dataset.Source.Manifest {
		if !j.store.has(f) {
			wanted[f.Path] = f
			space += f.Bytes
		}
	}
	if err := j.checkSpace(space); err != nil {
		return nil, err
	}

	j.meter.begin("downloading", download)
	t := transfer{to: j.store.partial(j.archive()), check: func(archive string) error {
		downloading, bytes := j.meter.status(), int64(0)
		defer j.meter.set(downloading)
		for _, f := range wanted {
			bytes += f.Bytes
		}
		j.meter.begin("unpacking", bytes)
		return j.unpack(ctx, archive, wanted, 1)
	}}
	err := j.getArchive(ctx, t)
	if err == nil {
		os.Remove(t.to)
		err = refusal{errors.New("it does not hold the file")}
	}
	err = fmt.Errorf("archive %s: %w", j.client.addresses("")[0], err)
	for name := range wanted {
		if fatal := j.store.settle(name, err); fatal != nil {
			return nil, fmt.Errorf("downloading the %w", fatal)
		}
	}
	return j.plan(ctx, false)
}

// getArchive makes no request if an earlier run left the whole archive, for a
// server that ignores ranges would send it again. A zip file ends with its
// directory, so one that opens is whole.
func (j *Job) getArchive(ctx context.Context, t transfer) error {
	if z, err := zip.OpenReader(t.to); err == nil || errors.Is(err, zip.ErrInsecurePath) {
		z.Close()
		if err := t.check(t.to); !is[damage](err) {
			return err
		}
		os.Remove(t.to)
	}
	return j.client.get(ctx, t)
}

// unpack takes the wanted files out of an archive and those inside it, and
// strikes them off. The archive's own names never reach the file system.
func (j *Job) unpack(ctx context.Context, archive string, wanted map[string]catalog.File, depth int) error {
	z, err := zip.OpenReader(archive)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damage{err}
	}
	defer z.Close()
	for _, member := range z.File {
		name := path.Clean(member.Name)
		if f, ok := wanted[name]; ok {
			if err := j.store.settle(name, j.unpackFile(ctx, member, f)); err != nil {
				return err
			}
			delete(wanted, name)
		} else if strings.EqualFold(path.Ext(name), ".zip") && !strings.HasPrefix(name, "__MACOSX/") && len(wanted) > 0 && depth < maxNesting {
			if err := j.unpackInner(ctx, member, wanted, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

func (j *Job) unpackInner(ctx context.Context, member *zip.File, wanted map[string]catalog.File, depth int) error {
	if err := j.checkSpace(int64(min(member.UncompressedSize64, 1<<62))); err != nil {
		return err
	}
	inner := j.store.private(fmt.Sprintf("inner-%d.part", depth))
	defer os.Remove(inner)
	if err := extract(ctx, member, inner, io.Discard); err != nil {
		return err
	}
	return j.unpack(ctx, inner, wanted, depth+1)
}

func (j *Job) unpackFile(ctx context.Context, member *zip.File, f catalog.File) error {
	if member.UncompressedSize64 != uint64(f.Bytes) {
		return refusal{fmt.Errorf("it has %d bytes in the archive, not the listed %d", member.UncompressedSize64, f.Bytes)}
	}
	partial := j.store.partial(f)
	defer os.Remove(partial)
	if err := extract(ctx, member, partial, &j.meter); err != nil {
		return err
	}
	// The archive's own checksum held, so another download would bring the same.
	err := verify(partial, f)
	if wrong, ok := errors.AsType[damage](err); ok {
		return refusal(wrong)
	} else if err != nil {
		return err
	}
	return j.store.publish(f)
}

// extract copies a member to a file. The zip reader holds it to its declared size.
func extract(ctx context.Context, member *zip.File, to string, progress io.Writer) error {
	from, err := member.Open()
	if err != nil {
		return damage{err}
	}
	defer from.Close()
	file, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(io.MultiWriter(file, progress), readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, err := from.Read(p)
		if err != nil && !errors.Is(err, io.EOF) {
			err = damage{fmt.Errorf("%s: %w", member.Name, err)}
		}
		return n, err
	}))
	return errors.Join(err, file.Close())
}

type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }
