// Package copied has the mistake that go vet must report.
package copied

import "github.com/banana-tda/banana/bananatree"

// Len copies a series.
func Len(s *bananatree.Series) int {
	second := *s
	return second.Len()
}
