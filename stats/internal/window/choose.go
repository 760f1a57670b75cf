package window

import (
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// These are the approximate costs of the two strategies, in nanoseconds. Only their ratios
// matter. `bench/run.py windows` shows how well they choose.
const (
	rebuildWindow   = 350 // for each window
	rebuildSample   = 0.7 // for each sample in the window
	rebuildCritical = 24  // for each critical item in the window

	slideSample   = 15   // for each sample of the step
	slideCritical = 1250 // for a critical item to enter on the right and later leave on the left
	slideEnds     = 200  // for a step in which the endpoints change
	slideCold     = 2000 // for a step in trees that are not in the processor's cache

	// Preparing the trees for updates costs as much as this number of rebuilds.
	slideSetUp = 4
)

// shouldMaintain reports whether to maintain the trees over the given number of windows,
// rather than rebuild them. It judges the channel by samples, which are its first samples.
// isCrowded says that the trees would compete for the cache with those of many other channels.
func shouldMaintain(samples *recording.Samples, spec Spec, windows int, isCrowded bool) bool {
	if spec.Structure {
		return false
	}
	if spec.Strategy != Auto {
		return spec.Strategy == Maintain
	}
	items, criticalItems := densities(samples)
	length, step := float64(spec.Length), float64(spec.Step)
	rebuild := rebuildWindow + length*(rebuildSample+criticalItems*rebuildCritical)
	slide := step*(slideSample+criticalItems*slideCritical) + min(step*items, 1)*slideEnds
	if isCrowded {
		slide += slideCold
	}
	steps := float64(windows - 1)
	return steps*slide+slideSetUp*rebuild < steps*rebuild
}

// densities estimates the numbers of items and of critical items per sample, from
// stretches that are spread over the samples.
func densities(samples *recording.Samples) (items, criticalItems float64) {
	const stretches, stretch = 32, 512 // enough for an estimate, and quick to scan
	var scan preprocess.Scan
	var seen float64
	n := samples.Len()
	for start := 0; start < n; start += max(stretch, n/stretches) {
		part := samples.Slice(start, min(start+stretch, n))
		scan.Reset(&part)
		seen += float64(part.Len())
		items += float64(max(scan.Items-1, 0))
		criticalItems += float64(max(len(scan.Index)-2, 0)) // without the stretch's endpoints
	}
	return items / seen, criticalItems / seen
}
