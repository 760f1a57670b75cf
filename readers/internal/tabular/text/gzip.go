package text

import (
	"errors"
	"io"
	"io/fs"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// Limits on what a gzip file may unpack to. Deflate can expand a thousandfold,
// while tables of measurements seldom expand twentyfold.
const (
	MaxUnpacked  = 16 << 30
	maxExpansion = 200      // bytes out for each byte in, over any stretch,
	maxExcess    = 64 << 20 // give or take this many
)

// An unpacker reads a gzip stream within the limits on its expansion.
type unpacker struct {
	in        *counter
	out       counter
	excess    int64  // bytes out beyond maxExpansion, in the worst stretch that ends here
	unchecked string // the file's path, until all of it is known to be within the limits
}

func (u *unpacker) Read(p []byte) (int, error) {
	const suspicious = 128 << 10 // excess bytes, at which the whole file is checked first
	switch {
	case u.out.n > MaxUnpacked:
		return 0, problem.Errorf(recording.TooLarge, "the gzip data unpacks to more than %d GiB", MaxUnpacked>>30)
	case u.excess > maxExcess:
		return 0, problem.Errorf(recording.TooLarge,
			"the gzip data unpacks to more than %d times its size; if that is right, unpack it first", maxExpansion)
	case u.excess > suspicious && u.unchecked != "":
		if err := u.checkAhead(); err != nil {
			return 0, err
		}
	}
	before := u.in.n
	n, err := u.out.Read(p)
	u.excess = max(0, u.excess+int64(n)-maxExpansion*(u.in.n-before))
	return n, gzipError(err)
}

// checkAhead unpacks the whole file once without keeping it, so that one which
// is past the limits is refused before its samples fill the memory.
func (u *unpacker) checkAhead() error {
	s, err := openBytes(u.unchecked)
	if err != nil {
		return err
	}
	defer s.Close()
	if ahead, ok := s.Reader.(*unpacker); ok {
		ahead.unchecked = ""
	}
	u.unchecked = ""
	_, err = io.Copy(io.Discard, s)
	return err
}

var errCutOff = bulk.Truncatedf("the gzip data is cut off")

// gzipError gives a reason to an error of the gzip reader.
func gzipError(err error) error {
	_, fromSystem := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, errors.Is(err, io.EOF), fromSystem:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errCutOff
	}
	return problem.Errorf(recording.Corrupt, "the gzip data is damaged: %w", err)
}
