package npy

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 64 << 10
)

// The header is the repr of a Python dict. It is matched, never evaluated.
var (
	descrPattern   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))`)
	fortranPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*\s*(?:\d+L?)?)\s*\)`)
)

func readHeader(f *bulk.File) (*array.Matrix, error) {
	var start [len(magic) + 2 + 4]byte
	if err := f.Fill(start[:], 0, "its header"); err != nil {
		return nil, err
	}
	if !Match(start[:]) {
		return nil, problem.Errorf(recording.Corrupt, "this is no .npy file: it does not start with %q", magic)
	}
	offset := int64(len(start))
	length := int64(binary.LittleEndian.Uint32(start[len(magic)+2:]))
	switch version := start[len(magic)]; version {
	case 1: // the length has two bytes
		offset, length = offset-2, length&0xffff
	case 2, 3:
	default:
		return nil, problem.Errorf(recording.Unsupported, "version %d of the .npy format is not read", version)
	}
	if length > maxHeader {
		return nil, problem.Errorf(recording.TooLarge, "a header of %d bytes is beyond the limit of %d", length, maxHeader)
	}
	dict := make([]byte, length)
	if err := f.Fill(dict, offset, "its header"); err != nil {
		return nil, err
	}
	m, err := parse(string(dict))
	m.Offset = offset + length
	return m, err
}

func parse(dict string) (*array.Matrix, error) {
	m := new(array.Matrix)
	descr, fortran, shape := descrPattern.FindStringSubmatch(dict), fortranPattern.FindStringSubmatch(dict), shapePattern.FindStringSubmatch(dict)
	if descr == nil || fortran == nil || shape == nil {
		return m, problem.Errorf(recording.Corrupt, "the header lacks a valid descr, fortran_order or shape")
	}
	m.ColumnMajor = fortran[1] == "True"
	for field := range strings.FieldsSeq(strings.NewReplacer(",", " ", "L", "").Replace(shape[1])) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			return m, problem.Errorf(recording.TooLarge, "the array's length of %.40s is beyond the limit of %d", field, recording.MaxSamples)
		}
		m.Shape = append(m.Shape, n)
	}
	if descr[2] != "" {
		m.Unread = "has named fields; save one of them, or save it as Parquet"
		return m, nil
	}
	return m, parseType(m, descr[1])
}

// otherTypes says what the elements are, by the first letter of their type.
var otherTypes = map[string]string{
	"O": "pickled Python objects, which are never loaded", "c": "complex numbers", "U": "text", "S": "text", "M": "dates or times", "m": "dates or times",
}

func parseType(m *array.Matrix, descr string) error {
	code := strings.TrimLeft(descr, "<>|=")
	switch code {
	case "b1":
		code = "u1"
	case "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8":
	default:
		what := cmp.Or(otherTypes[code[:min(len(code), 1)]], fmt.Sprintf("elements of type %.20q", descr))
		m.Unread = "holds " + what + "; save integers or floats of up to 64 bits"
		return nil
	}
	if m.Encoding = (bulk.Encoding{Width: int(code[1] - '0'), BigEndian: descr[0] == '>', Unsigned: code[0] == 'u'}); code[0] == 'f' {
		m.Kind = bulk.Float
	}
	if m.Width > 1 && descr[0] != '<' && descr[0] != '>' {
		return problem.Errorf(recording.Corrupt, "the type %q does not give a byte order", descr)
	}
	return nil
}
