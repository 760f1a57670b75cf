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

// maxNesting is the depth to which archives inside archives are searched. The bound
// stops an archive that contains itself.
const maxNesting = 3

// archive returns the source's archive as a file, which gives it a name in the store.
func (j *Job) archive() catalog.File { return catalog.File{Path: j.dataset.Source.URL} }

// fetchArchive downloads the source's archive if a selected file is lacking. It
// unpacks every listed file, selected or not, because the archive is not kept. The
// archive has no hash of its own, so unpacking it is its check.
func (j *Job) fetchArchive(ctx context.Context) (*plan, error) {
	if p, err := j.plan(ctx, false); err == nil && len(p.lacking) == 0 {
		return p, nil
	}
	wanted := map[string]catalog.File{}
	download, _ := j.transferBytes(nil)
	space := download + j.dataset.Source.ArchiveBytes // An inner archive needs a temporary copy.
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
	t := transfer{
		to:    j.store.partial(j.archive()),
		check: func(archive string) error { return j.unpackWithProgress(ctx, archive, wanted) },
	}
	err := j.getArchive(ctx, t)
	if err == nil {
		os.Remove(t.to)
		err = fileError{errors.New("it does not hold the file")}
	}
	// The files that are still wanted have failed, for the reason that err gives.
	err = fmt.Errorf("archive %s: %w", j.client.addresses("")[0], err)
	for name := range wanted {
		if fatal := j.store.recordOutcome(name, err); fatal != nil {
			return nil, fmt.Errorf("downloading the %w", fatal)
		}
	}
	return j.plan(ctx, false)
}

// unpackWithProgress unpacks the wanted files as a stage of its own, and then restores
// the earlier stage, in case the download has to go on.
func (j *Job) unpackWithProgress(ctx context.Context, archive string, wanted map[string]catalog.File) error {
	earlier := j.meter.status()
	defer j.meter.set(earlier)
	var bytes int64
	for _, f := range wanted {
		bytes += f.Bytes
	}
	j.meter.begin("unpacking", bytes)
	return j.unpack(ctx, archive, wanted, 1)
}

// getArchive downloads and checks the archive. It makes no request if an earlier run
// left the whole archive, because a server that ignores ranges would send it again.
// A zip file ends with its directory, so an archive that opens is complete.
func (j *Job) getArchive(ctx context.Context, t transfer) error {
	if z, err := zip.OpenReader(t.to); err == nil || errors.Is(err, zip.ErrInsecurePath) {
		z.Close()
		if err := t.check(t.to); !is[corruptError](err) {
			return err
		}
		os.Remove(t.to)
	}
	return j.client.get(ctx, t)
}

// unpack extracts the wanted files from an archive and from the archives inside it,
// and deletes them from wanted. The names in the archive never reach the file system.
func (j *Job) unpack(ctx context.Context, archive string, wanted map[string]catalog.File, depth int) error {
	z, err := zip.OpenReader(archive)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return corruptError{err}
	}
	defer z.Close()
	for _, member := range z.File {
		name := path.Clean(member.Name)
		if f, ok := wanted[name]; ok {
			if err := j.store.recordOutcome(name, j.unpackFile(ctx, member, f)); err != nil {
				return err
			}
			delete(wanted, name)
		} else if isInnerArchive(name) && len(wanted) > 0 && depth < maxNesting {
			if err := j.unpackInner(ctx, member, wanted, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

// isInnerArchive reports whether a member of an archive is a zip file. The members in
// __MACOSX have the names of other members, but hold only metadata.
func isInnerArchive(name string) bool {
	return strings.EqualFold(path.Ext(name), ".zip") && !strings.HasPrefix(name, "__MACOSX/")
}

// unpackInner copies an inner archive to a temporary file, and unpacks it.
func (j *Job) unpackInner(ctx context.Context, member *zip.File, wanted map[string]catalog.File, depth int) error {
	if err := j.checkSpace(int64(min(member.UncompressedSize64, maxDiskBytes))); err != nil {
		return err
	}
	inner := j.store.private(fmt.Sprintf("inner-%d.part", depth))
	defer os.Remove(inner)
	if err := extract(ctx, member, inner, io.Discard); err != nil {
		return err
	}
	return j.unpack(ctx, inner, wanted, depth+1)
}

// unpackFile extracts a member, checks it against the listed file f, and puts it in
// place.
func (j *Job) unpackFile(ctx context.Context, member *zip.File, f catalog.File) error {
	if member.UncompressedSize64 != uint64(f.Bytes) {
		return fileError{fmt.Errorf("it has %d bytes in the archive, not the listed %d", member.UncompressedSize64, f.Bytes)}
	}
	partial := j.store.partial(f)
	defer os.Remove(partial)
	if err := extract(ctx, member, partial, &j.meter); err != nil {
		return err
	}
	// The archive's own checksum was right, so another download would bring the same bytes.
	err := verify(partial, f)
	if wrong, ok := errors.AsType[corruptError](err); ok {
		return fileError(wrong)
	}
	if err != nil {
		return err
	}
	return j.store.publish(f)
}

// extract copies a member to a file. The zip reader fails if the member is larger
// than its declared size.
func extract(ctx context.Context, member *zip.File, to string, progress io.Writer) error {
	from, err := member.Open()
	if err != nil {
		return corruptError{err}
	}
	defer from.Close()
	file, err := os.Create(to)
	if err != nil {
		return err
	}
	read := func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		n, err := from.Read(p)
		if err != nil && !errors.Is(err, io.EOF) {
			err = corruptError{fmt.Errorf("%s: %w", member.Name, err)}
		}
		return n, err
	}
	_, err = io.Copy(io.MultiWriter(file, progress), readerFunc(read))
	return errors.Join(err, file.Close())
}

// A readerFunc is a function that serves as an io.Reader.
type readerFunc func([]byte) (int, error)

func (read readerFunc) Read(p []byte) (int, error) { return read(p) }
