package window

import "github.com/banana-tda/banana/internal/recording"

func maintains(_ *recording.Samples, spec Spec) bool {
	return !spec.Structure && (spec.Strategy == Maintain || spec.Strategy == Auto && spec.Step*40 < spec.Length)
}
