package events

// Parts returns the position as a time and an index, of which at least one is 0.
func (p Position) Parts() (seconds float64, index int) {
	if p.isTime {
		return p.value, 0
	}
	return 0, int(max(-maxIndex, min(p.value, maxIndex)))
}
