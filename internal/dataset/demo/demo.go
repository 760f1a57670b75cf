// Package demo makes a few synthetic recordings in the formats of the paper's
// datasets, so that the whole program can be tried with no download. They look
// a little like heartbeats, voices and footsteps, but are not recordings of anything.
package demo

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/banana-tda/banana/internal/base/safefile"
)

const seed = 2025

// A file is one file of the demo.
type file struct {
	path      string
	data      []byte
	auxiliary bool // The file belongs to a record that is opened through another file.
}

// Write puts the recordings in dir, and returns the relative path of each. The bytes
// are the same every time, and a file that already has them is left untouched.
func Write(dir string) ([]string, error) {
	files, err := generate(rand.New(rand.NewPCG(seed, 0)))
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, f := range files {
		if !f.auxiliary {
			paths = append(paths, f.path)
		}
		target := filepath.Join(dir, f.path)
		if old, err := os.ReadFile(target); err == nil && bytes.Equal(old, f.data) {
			continue
		}
		if err := safefile.WriteBytes(target, f.data); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// generate returns the files of the demo. The order of its calls fixes their bytes,
// because all signals draw from the same random numbers.
func generate(rng *rand.Rand) ([]file, error) {
	const (
		restingPulse, exercisePulse    = 62, 135       // beats a minute
		soloPitch, lowPitch, highPitch = 120, 110, 210 // hertz
	)
	files := wfdbRecord("ecg", "synthetic_rest", heartbeats(rng, restingPulse))
	files = append(files, wfdbRecord("ecg", "synthetic_exercise", heartbeats(rng, exercisePulse))...)
	files = append(files, file{path: "motion/synthetic_walk.dat", data: motionLog(rng)})

	mono, err := wavFile(16, voice(rng, soloPitch))
	if err != nil {
		return nil, err
	}
	stereo, err := wavFile(24, voice(rng, lowPitch), voice(rng, highPitch))
	if err != nil {
		return nil, err
	}
	return append(files,
		file{path: "audio/synthetic_voice.wav", data: mono},
		file{path: "audio/synthetic_duet.wav", data: stereo},
	), nil
}
