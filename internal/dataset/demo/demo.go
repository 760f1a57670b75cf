// Package demo makes a few synthetic recordings in the formats of the paper's
// datasets, so that the whole program can be tried with no download. They look
// a little like heartbeats, voices and footsteps, and are records of nothing.
package demo

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/banana-tda/banana/internal/base/safefile"
)

const seed = 2025

type file struct {
	path string
	data []byte
	part bool // of a record for which another file stands
}

// Write puts the recordings in dir and returns a path below it for each. The bytes
// are the same every time, and a file that already has them is left untouched.
func Write(dir string) ([]string, error) {
	files, err := generate(rand.New(rand.NewPCG(seed, 0)))
	if err != nil {
		return nil, err
	}
	var paths []string
	for _, f := range files {
		if !f.part {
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

func generate(rng *rand.Rand) ([]file, error) {
	files := append(
		wfdbRecord("ecg", "synthetic_rest", heartbeats(rng, 62)),
		wfdbRecord("ecg", "synthetic_exercise", heartbeats(rng, 135))...)
	files = append(files, file{path: "motion/synthetic_walk.dat", data: motionLog(rng)})

	mono, err := wave(16, voice(rng, 120))
	if err != nil {
		return nil, err
	}
	stereo, err := wave(24, voice(rng, 110), voice(rng, 210))
	if err != nil {
		return nil, err
	}
	return append(files, file{path: "audio/synthetic_voice.wav", data: mono}, file{path: "audio/synthetic_duet.wav", data: stereo}), nil
}
