package events

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

func TestTimesLandOnTheirSamples(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, rate := range []float64{360, 62.4725, 1.0 / 60, 1e6 / 1953.125, 44_100} {
		for range 1000 {
			frame, perFrame := random.Int64N(recording.MaxSamples), 1+random.Int64N(16)
			got, err := Seconds(float64(frame) / rate).Sample(rate * float64(perFrame))
			if got != frame*perFrame || err != nil {
				t.Fatalf("frame %d at %g Hz, with %d samples a frame, is sample %d: %v", frame, rate, perFrame, got, err)
			}
		}
	}
}

func TestSample(t *testing.T) {
	for _, c := range []struct {
		position Position
		rate     float64
		want     int64
	}{
		{Index(7), 0, 7}, {Index(7), 100, 7}, {Seconds(0), 0, 0}, {Seconds(-0.25), 100, -25}, {Seconds(1e300), 1e300, maxIndex},
	} {
		if got, err := c.position.Sample(c.rate); got != c.want || err != nil {
			t.Errorf("%+v gave %d and %v", c, got, err)
		}
	}
	if _, err := Seconds(1).Sample(0); problem.ReasonOf(err) != recording.NoSampleRate {
		t.Errorf("a time without a rate gave %v", err)
	}
}

func TestListKeepsToItsLimits(t *testing.T) {
	full := List{events: make([]Event, MaxEvents)}
	if err := full.Add(Event{}); problem.ReasonOf(err) != recording.TooLarge {
		t.Errorf("one event too many gave %v", err)
	}
	wordy := List{labels: texts{size: maxTextSize - 2}}
	for i, label := range []int{1, 2, 1, 2, 3} {
		err := wordy.Add(Event{Label: strconv.Itoa(label)})
		if isThirdLabel := i == 4; isThirdLabel != (err != nil) {
			t.Errorf("event %d gave %v", i, err)
		}
	}
}
