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
	maxHeader = 64 << 10 // bytes, which is the most that version 1 can have
)

// The header is a Python dict literal. These patterns find its values, so it is never
// evaluated. Python 2 wrote an L after a long integer.
var (
	descrPattern   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[))`)
	fortranPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*\s*(?:\d+L?)?)\s*\)`)
)

// readHeader reads the header of an .npy file. It leaves the matrix's Name and Part unset.
func readHeader(f *bulk.File) (*array.Matrix, error) {
	const versionAt, lengthAt = len(magic), len(magic) + 2 // The version has a major and a minor byte.
	var start [lengthAt + 4]byte
	if err := f.Fill(start[:], 0, "its header"); err != nil {
		return nil, err
	}
	if !Match(start[:]) {
		return nil, problem.Errorf(recording.Corrupt, "this is not a .npy file: it does not start with %q", magic)
	}
	var offset, length int64 // of the dict
	switch version := start[versionAt]; version {
	case 1:
		offset = int64(lengthAt + 2)
		length = int64(binary.LittleEndian.Uint16(start[lengthAt:]))
	case 2, 3:
		offset = int64(lengthAt + 4)
		length = int64(binary.LittleEndian.Uint32(start[lengthAt:]))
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
	m, err := parseDict(string(dict))
	if err != nil {
		return nil, err
	}
	m.Offset = offset + length
	return m, nil
}

// parseDict returns a matrix with the type, order and shape that a header's dict gives.
func parseDict(dict string) (*array.Matrix, error) {
	m := new(array.Matrix)
	descr := descrPattern.FindStringSubmatch(dict)
	fortran := fortranPattern.FindStringSubmatch(dict)
	shape := shapePattern.FindStringSubmatch(dict)
	if descr == nil || fortran == nil || shape == nil {
		return nil, problem.Errorf(recording.Corrupt, "the header lacks a valid descr, fortran_order or shape")
	}
	m.ColumnMajor = fortran[1] == "True"
	lengths := strings.NewReplacer(",", " ", "L", "").Replace(shape[1])
	for field := range strings.FieldsSeq(lengths) {
		n, err := strconv.ParseInt(field, 10, 64)
		if err != nil {
			return nil, problem.Errorf(recording.TooLarge, "the array's length of %.40s is beyond the limit of %d", field, recording.MaxSamples)
		}
		m.Shape = append(m.Shape, n)
	}
	if isList := descr[2] != ""; isList {
		m.Unread = "has named fields; save one of them, or save it as Parquet"
		return m, nil
	}
	return m, parseType(m, descr[1])
}

// otherTypes describes the types that cannot be read, by the first letter of their code.
var otherTypes = map[string]string{
	"O": "pickled Python objects, which are never loaded",
	"c": "complex numbers",
	"U": "text",
	"S": "text",
	"M": "dates or times",
	"m": "dates or times",
}

// parseType sets the Element of m from a NumPy type such as "<f8", which is a byte
// order, a letter for the kind, and a width. For an unsupported type it sets m.Unread.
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
	m.Encoding = bulk.Encoding{Width: int(code[1] - '0'), BigEndian: descr[0] == '>', Unsigned: code[0] == 'u'}
	if code[0] == 'f' {
		m.Kind = bulk.Float
	}
	if m.Width > 1 && descr[0] != '<' && descr[0] != '>' {
		return problem.Errorf(recording.Corrupt, "the type %q does not give a byte order", descr)
	}
	return nil
}
