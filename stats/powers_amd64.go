//go:build !purego

package stats

import "golang.org/x/sys/cpu"

// addVectors does what add does, for empty powers and as many numbers as it returns.
func (p *powers) addVectors(numbers []float64, scale, centre float64) (done int) {
	if done = len(numbers) &^ 3; done == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	powersAVX2(p, &numbers[0], done, scale, centre)
	return done
}

//go:noescape
func powersAVX2(p *powers, numbers *float64, n int, scale, centre float64)
