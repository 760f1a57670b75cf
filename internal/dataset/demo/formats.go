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

// wfdbRecord returns a signal file of format 16 and then its header. If they are
// written in that order, another process never sees a header without its signals.
func wfdbRecord(dir, name string, leads [][]float64) []file {
	const gain = 1000 // digital units in a millivolt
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
	stem := dir + "/" + name
	return []file{
		{path: stem + ".dat", data: signals, auxiliary: true},
		{path: stem + ".hea", data: header},
	}
}

// wavFile returns a WAV file of the channels, whose values are between -1 and 1.
func wavFile(bits int, channels ...[]float64) ([]byte, error) {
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

// interleave scales and rounds the samples, and returns them frame by frame.
func interleave(channels [][]float64, scale float64) []int {
	samples := make([]int, len(channels)*len(channels[0]))
	for i := range samples {
		frame, channel := i/len(channels), i%len(channels)
		samples[i] = int(math.Round(scale * channels[channel][frame]))
	}
	return samples
}

// motionLog returns an activity log with the 54 columns of PAMAP2: the time, the
// activity, a sparse heart rate, and 17 columns for each of three sensor units. A
// unit drops out now and then.
func motionLog(rng *rand.Rand) []byte {
	const (
		walking      = 4   // the number of this activity in PAMAP2
		pulseEvery   = 11  // rows from one reading of the heart rate to the next
		dropoutEvery = 500 // mean number of rows from one dropout of a unit to the next
		meanPulse    = 105 // beats a minute
	)
	units := [][]sensor{sensorUnit(rng), sensorUnit(rng), sensorUnit(rng)}
	var log []byte
	pulse := noise(rng, 1, 0.98)
	for row := range motionRate * motionSeconds {
		seconds := float64(row) / motionRate
		log = fmt.Appendf(log, "%.2f %d", seconds, walking)
		log = appendReading(log, math.Round(meanPulse+pulse()/2), row%pulseEvery == 0)
		for _, sensors := range units {
			present := rng.IntN(dropoutEvery) > 0
			for _, read := range sensors {
				log = appendReading(log, read(seconds), present)
			}
			log = append(log, " 1 0 0 0"...) // the orientation, which readers leave out
		}
		log = append(log, '\n')
	}
	return log
}

// appendReading appends a space and v to the log, or NaN if the reading is not
// present.
func appendReading(log []byte, v float64, present bool) []byte {
	if !present {
		v = math.NaN()
	}
	return strconv.AppendFloat(append(log, ' '), v, 'g', 6, 64)
}

// A memoryFile is an io.WriteSeeker in memory. The WAV encoder needs to seek back to
// fill in the sizes.
type memoryFile struct {
	data []byte
	at   int64
}

func (m *memoryFile) Write(p []byte) (int, error) {
	overwritten := copy(m.data[m.at:], p)
	m.data = append(m.data, p[overwritten:]...)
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
