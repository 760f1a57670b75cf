package window

import (
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// What the two strategies cost, in about nanoseconds. Only the ratios matter;
// `bench/run.py windows` shows how well they choose.
const (
	rebuildWindow   = 350
	rebuildSample   = 0.7
	rebuildCritical = 24

	slideSample   = 15
	slideCritical = 1250 // to come in on the right, and leave on the left
	slideEnds     = 200  // for a step in which the endpoints change

	// Preparing the trees for updates costs as much as so many rebuilds.
	slideSetUp = 4
)

// maintains reports whether to maintain the trees of so many windows, of which
// the samples are the first.
func maintains(samples *recording.Samples, spec Spec, windows int) bool {
	if spec.Structure || spec.Strategy != Auto {
		return !spec.Structure && spec.Strategy == Maintain
	}
	items, criticalItems := densities(samples)
	length, step := float64(spec.Length), float64(spec.Step)
	rebuild := rebuildWindow + length*(rebuildSample+criticalItems*rebuildCritical)
	slide := step*(slideSample+criticalItems*slideCritical) + min(step*items, 1)*slideEnds
	steps := float64(windows - 1)
	return steps*slide+slideSetUp*rebuild < steps*rebuild
}

// densities estimates the items and the critical items a sample, from stretches
// that are spread over the channel.
func densities(samples *recording.Samples) (items, criticalItems float64) {
	const stretches, stretch = 32, 512
	var scan preprocess.Scan
	var seen float64
	n := samples.Len()
	for start := 0; start < n; start += max(stretch, n/stretches) {
		part := samples.Slice(start, min(start+stretch, n))
		scan.Reset(&part)
		seen += float64(part.Len())
		items += float64(max(scan.Items-1, 0))
		criticalItems += float64(max(len(scan.Index)-2, 0)) // less the stretch's endpoints
	}
	return items / seen, criticalItems / seen
}
