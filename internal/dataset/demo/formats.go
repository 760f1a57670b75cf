package demo

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/go-audio/audio"
	"github.com/go-audio/wav"
)

// wfdbRecord returns a signal file of format 16 and then its header, the order
// in which another process may safely see them appear.
func wfdbRecord(dir, name string, leads [][]float64) []file {
	const gain = 1000
	var signals []byte
	sums := make([]int16, len(leads))
	digital := interleave(leads, gain)
	for i, d := range digital {
		signals = binary.LittleEndian.AppendUint16(signals, uint16(d))
		sums[i%len(leads)] += int16(d)
	}
	header := fmt.Appendf(nil, "%s %d %d %d\n", name, len(leads), ecgRate, len(leads[0]))
	for i, sum := range sums {
		header = fmt.Appendf(header, "%s.dat 16 %d/mV 16 0 %d %d 0 lead_%d\n", name, gain, digital[i], sum, i+1)
	}
	header = append(header, "# Synthetic: made by a program, not recorded from a person.\n"...)
	return []file{{dir + "/" + name + ".dat", signals, true}, {dir + "/" + name + ".hea", header, false}}
}

func wave(bits int, channels ...[]float64) ([]byte, error) {
	const integerPCM = 1
	var out memoryFile
	encoder := wav.NewEncoder(&out, audioRate, bits, len(channels), integerPCM)
	err := encoder.Write(&audio.IntBuffer{
		Format: &audio.Format{NumChannels: len(channels), SampleRate: audioRate},
		Data:   interleave(channels, math.Ldexp(1, bits-1)),
	})
	if err == nil {
		err = encoder.Close()
	}
	return out.data, err
}

// interleave rounds the scaled channels and sets them out frame by frame.
func interleave(channels [][]float64, scale float64) []int {
	samples := make([]int, len(channels)*len(channels[0]))
	for i := range samples {
		samples[i] = int(math.Round(scale * channels[i%len(channels)][i/len(channels)]))
	}
	return samples
}

// motionLog returns the 54 columns of an activity log: time, activity, a sparse
// heart rate, and 17 for each of three sensor units, which now and then drop out.
func motionLog(rng *rand.Rand) []byte {
	const walking, pulseEvery = 4, 11
	var units [3][]func(float64) float64
	for i := range units {
		warmth := noise(rng, 0.01, 0.999)
		units[i] = append(units[i], func(float64) float64 { return 32 + math.Round(16*warmth())/16 })
		for _, size := range []float64{3, 3, 3, 3, 3, 3, 1, 1, 1, 15, 15, 15} {
			units[i] = append(units[i], stride(rng, size))
		}
	}
	var log []byte
	pulse := noise(rng, 1, 0.98)
	for row := range motionRate * motionSeconds {
		seconds := float64(row) / motionRate
		log = fmt.Appendf(log, "%.2f %d", seconds, walking)
		log = appendReading(log, math.Round(105+pulse()/2), row%pulseEvery == 0)
		for _, sensors := range units {
			heard := rng.IntN(500) > 0
			for _, read := range sensors {
				log = appendReading(log, read(seconds), heard)
			}
			log = append(log, " 1 0 0 0"...) // the orientation, which is no series
		}
		log = append(log, '\n')
	}
	return log
}

func appendReading(log []byte, v float64, present bool) []byte {
	if !present {
		v = math.NaN()
	}
	return strconv.AppendFloat(append(log, ' '), v, 'g', 6, 64)
}

// A memoryFile lets the WAV encoder go back to fill in the sizes.
type memoryFile struct {
	data []byte
	at   int64
}

func (m *memoryFile) Write(p []byte) (int, error) {
	m.data = append(m.data, p[copy(m.data[m.at:], p):]...)
	m.at += int64(len(p))
	return len(p), nil
}

func (m *memoryFile) Seek(offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekCurrent:
		offset += m.at
	case io.SeekEnd:
		offset += int64(len(m.data))
	}
	m.at = offset
	return offset, nil
}
