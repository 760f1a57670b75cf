//go:build !purego

package measure

import "golang.org/x/sys/cpu"

// addVectors does what [powers.add] does, for powers that are still empty. It takes only
// whole vectors, and returns how many numbers it has taken.
func (p *powers) addVectors(numbers []float64, scale, centre float64) int {
	done := len(numbers) - len(numbers)%laneCount
	if done == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	powersAVX2(p, &numbers[0], done, scale, centre)
	return done
}

//go:noescape
func powersAVX2(p *powers, numbers *float64, n int, scale, centre float64)
