package npy

import (
	"encoding/binary"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 64 << 10
)

// A header describes the array that follows it.
type header struct {
	kind      byte // 'i', 'u' or 'f'
	width     int
	bigEndian bool
	fortran   bool
	shape     []int64
	offset    int64 // of the first element
}

// The header is the repr of a Python dict. It is matched, never evaluated.
var (
	descrPattern   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))`)
	fortranPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*\s*(?:\d+L?)?)\s*\)`)
)

func readHeader(f *bulk.File) (*header, error) {
	var start [len(magic) + 2 + 4]byte
	if err := f.Fill(start[:], 0, "its header"); err != nil {
		return nil, err
	}
	if !Match(start[:]) {
		return nil, recording.Errorf(recording.Corrupt, "this is no .npy file: it does not start with %q", magic)
	}
	h := &header{offset: int64(len(start))}
	length := int64(binary.LittleEndian.Uint32(start[len(magic)+2:]))
	switch version := start[len(magic)]; version {
	case 1: // the length has two bytes
		h.offset, length = h.offset-2, length&0xffff
	case 2, 3:
	default:
		return nil, recording.Errorf(recording.Unsupported, "version %d of the .npy format is not read", version)
	}
	if length > maxHeader {
		return nil, recording.Errorf(recording.TooLarge, "a header of %d bytes is beyond the limit of %d", length, maxHeader)
	}
	dict := make([]byte, length)
	if err := f.Fill(dict, h.offset, "its header"); err != nil {
		return nil, err
	}
	h.offset += length
	return h, h.parse(string(dict))
}

func (h *header) parse(dict string) error {
	descr, fortran, shape := descrPattern.FindStringSubmatch(dict), fortranPattern.FindStringSubmatch(dict), shapePattern.FindStringSubmatch(dict)
	if descr == nil || fortran == nil || shape == nil {
		return recording.Errorf(recording.Corrupt, "the header lacks a valid descr, fortran_order or shape")
	}
	if descr[2] != "" {
		return recording.Errorf(recording.Unsupported, "the array has named fields; save one of them, or save it as Parquet")
	}
	h.fortran = fortran[1] == "True"
	for field := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", "").Replace(shape[1])) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			return recording.Errorf(recording.TooLarge, "the array's length of %.40s is beyond the limit of %d", field, recording.MaxSamples)
		}
		h.shape = append(h.shape, n)
	}
	return h.parseType(descr[1])
}

func (h *header) parseType(descr string) error {
	code := strings.TrimLeft(descr, "<>|=")
	switch code {
	case "b1":
		code = "u1"
	case "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8":
	default:
		what := "of type " + strconv.Quote(descr[:min(len(descr), 20)])
		switch code[:min(len(code), 1)] {
		case "O":
			what = "pickled Python objects, which are never loaded"
		case "c":
			what = "complex numbers"
		case "U", "S":
			what = "text"
		case "M", "m":
			what = "dates or times"
		}
		return recording.Errorf(recording.Unsupported, "the array's elements are %s; save integers or floats of up to 64 bits", what)
	}
	h.kind, h.width, h.bigEndian = code[0], int(code[1]-'0'), descr[0] == '>'
	if h.width > 1 && descr[0] != '<' && descr[0] != '>' {
		return recording.Errorf(recording.Corrupt, "the type %q does not give a byte order", descr)
	}
	return nil
}
