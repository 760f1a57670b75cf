//go:build !amd64 || purego

package measure

func (p *powers) addVectors([]float64, float64, float64) (done int) { return 0 }
