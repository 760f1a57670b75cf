package wfdb

import (
	"encoding/binary"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/recording"
)

func TestRecordLines(t *testing.T) {
	for _, c := range []struct {
		line     string
		rate     float64
		frames   int64
		segments int
	}{
		{"100 1", 250, 0, 0},
		{"100 1 360. 0", 360, 0, 0},
		{"100\t1\t3.6e2\t9", 360, 9, 0},
		{"100 1 62.4725/999.56(-3) 9 0:00 0/0/0", 62.4725, 9, 0},
		{"E00001.mat 1 500 5000 05-May-2020 14:50:55", 500, 5000, 0},
		{"a/b-c 1 500 5000.0", 500, 5000, 0},
		{"mitdb/100 1 360 9", 360, 9, 0},
		{"100/100 1 360 9", 360, 9, 100},
		{"mitdb/100/3 1 360 9", 360, 9, 3},
	} {
		h := header{rate: defaultRate}
		segments, err := h.parseRecordLine(c.line, "100")
		if err != nil || h.rate != c.rate || h.frames != c.frames || segments != c.segments || h.signalCount != 1 {
			t.Errorf("%q gives %+v with %d segments, %v", c.line, h, segments, err)
		}
	}
}

func TestSignalLines(t *testing.T) {
	for line, change := range map[string]func(*signal){
		"f 16":                func(s *signal) { s.uncalibrated = true },
		"f 16 0/uV":           func(s *signal) { s.uncalibrated, s.unit = true, "uV" },
		"f 16x0 200/":         func(*signal) {},
		"f 16x4:8+24 200":     func(s *signal) { s.perFrame, s.skew, s.offset = 4, 8, 24 },
		"f 16 1E3/m.s/kg":     func(s *signal) { s.gain, s.unit = 1000, "m.s/kg" },
		"f 16 -19.34(-7)/°C":  func(s *signal) { s.gain, s.baseline, s.unit = -19.34, -7, "°C" },
		"f 16 200 11 1024":    func(s *signal) { s.baseline, s.initial = 1024, 1024 },
		"f 16 200(0) 11 9 -3": func(s *signal) { s.initial = -3 },
		"f 16 200 0 0 0 -1 -512  lead  II": func(s *signal) {
			s.hasChecksum, s.checksum, s.name = true, 65535, "lead  II"
		},
	} {
		want := signal{file: "f", format: 16, perFrame: 1, unit: "mV", gain: 200}
		change(&want)
		var h header
		if err := h.parseSignalLine(line); err != nil || h.signals[0] != want {
			t.Errorf("%q gives %+v, %v; want %+v", line, h.signals[0], err, want)
		}
	}
}

func TestHeadersAsEditorsSaveThem(t *testing.T) {
	const text = "r 1 360 2\nr.dat 16 2/µV 16 0 2 6 0 é\n"
	wide := func(order binary.ByteOrder) string {
		p, _ := binary.Append(nil, order, utf16.Encode([]rune("\ufeff"+text)))
		return string(p)
	}
	for name, header := range map[string]string{
		"LF":            text,
		"CRLF":          strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(text, "\n", "\r"),
		"BOM":           "\ufeff# a comment\n" + text,
		"UTF-16LE":      wide(binary.LittleEndian),
		"UTF-16BE":      wide(binary.BigEndian),
		"Windows-1252":  strings.NewReplacer("µ", "\xb5", "é", "\xe9").Replace(text),
		"no last break": strings.TrimSpace(text),
		"DOS end":       strings.TrimSpace(text) + "\x1a\x00",
		"blanks":        strings.NewReplacer(" ", " \t\u00a0", "\n", " \n\n  #Age: 3\n ").Replace(text),
		"surplus":       text + "whatever follows\n",
	} {
		t.Run(name, func(t *testing.T) {
			result := reader.Load(t, save(t, files{"r.hea": header, "r.dat": shorts(2, 4)}))
			result.Holds(t, []float64{1, 2})
			result.Warns(t)
			if s := result.Series[0]; s.Name != "é" || s.Unit != "µV" || s.Rate != 360 {
				t.Errorf("got %+v", s.Channel)
			}
		})
	}
}

func TestBadHeaders(t *testing.T) {
	for _, c := range []struct {
		header string
		reason recording.Reason
		cause  string
	}{
		{"", recording.Empty, "no record line"},
		{"# only this\n", recording.Empty, "no record line"},
		{"r 1\n~ 0", recording.Empty, "no samples"},
		{"r", recording.Corrupt, "line 1: the number of signals is missing"},
		{"r -1", recording.Corrupt, "less than 0"},
		{"r/0 1", recording.Corrupt, "number of segments"},
		{"r 1 0", recording.Corrupt, "sampling frequency"},
		{"r 1 360,5", recording.Corrupt, `"360,5"`},
		{"r 1 360 1.5", recording.Corrupt, "not a whole number"},
		{"r 1\r\n\r\nr.dat", recording.Corrupt, "line 3: the storage format is missing"},
		{"r 1\nr.dat 16 NaN", recording.Corrupt, "gain"},
		{"r 1\nr.dat 16 1e999", recording.Corrupt, "gain"},
		{"r 1\nr.dat 16 1e-305", recording.Corrupt, "overflows"},
		{"r 1\nr.dat 16 200(3/mV", recording.Corrupt, "bracket"},
		{"r 1\nr.dat 16 200/deg C 12 1024", recording.Corrupt, `resolution "C"`},
		{"r 1\nr.dat 16:-1", recording.Corrupt, "skew"},
		{"r 2\nr.dat 16\nr.dat 212", recording.Corrupt, "share the file"},
		{"r 2\nr.dat 16\nr.dat 16+2", recording.Corrupt, "share the file"},
		{"r 1\nr.dat 8 1 8 0 2147483647", recording.Corrupt, "more than 32 bits"},
		{"r 1\nr.dat 17", recording.Unsupported, "storage format 17"},
		{"r 1\n- 16", recording.Unsupported, "standard input"},
		{"r 1\nother.dat 16", recording.Unreadable, "other.dat: file does not exist"},
		{"r 3\nr.dat 16", recording.Truncated, "3 signals and lists 1"},
		{"r/3 1\na 5", recording.Truncated, "3 segments and lists 1"},
		{"r 1 1 2000000000\nr.dat 16", recording.Truncated, "2000000000 frames, and the file holds 2"},
		{"r 1 1 2\nr.dat 16+99", recording.Truncated, "holds 0"},
		{"r 99999999999999999999", recording.TooLarge, "number of signals"},
		{"r/999999999 1", recording.TooLarge, "number of segments"},
		{"r 1 1 9000000000", recording.TooLarge, "number of frames"},
		{"r 1 1 1000000000\n~ 0", recording.TooLarge, "1000000000 samples from 20 bytes"},
		{"r 2\nr.dat 16x1000000\nr.dat 16x1000000", recording.TooLarge, "a frame of r.dat"},
		{"r 1\nr.dat 16 1 0 0 0 0 0 " + strings.Repeat("x", maxLineSize), recording.TooLarge, "line 2"},
		{strings.Repeat("#", 16<<20+1), recording.TooLarge, "a header of"},
	} {
		t.Run(c.cause, func(t *testing.T) {
			reader.Refuses(t, save(t, files{"r.hea": c.header, "r.dat": shorts(2, 4)}), c.reason, c.cause)
		})
	}
}

func TestRealChallengeHeaders(t *testing.T) {
	for name, frames := range map[string]int64{"I0025": 462_600, "S0075": 115_200} {
		text, err := os.ReadFile(sharedtest.Path(t, "data", "manifests", "challenge-1.0.3-headers", name+".hea"))
		if err != nil {
			t.Fatal(err)
		}
		record, err := Open(save(t, files{"r.hea": string(text), name + ".mat": strings.Repeat("\x00", 24+24*int(frames))}), recording.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if channels := record.Header().Channels; len(channels) != 12 || channels[11].Name != "V6" || channels[11].Length != frames {
			t.Errorf("%s has the channels %+v", name, channels)
		}
	}
}
