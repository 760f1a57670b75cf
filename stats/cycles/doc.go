// Package cycles finds the period of a series, and marks each of its cycles. It has no
// settings, and knows no kind of signal.
//
// A view is the series filtered for some period: either smoothed and without its trend,
// which shows waves, or the envelope of its detail, which shows brief events (view.go).
// The marks are those peaks of a view whose persistence stands out from that of the
// peaks around them, and whose spacing fits (marks.go).
//
// [Find] first guesses the period in three ways, each tested against chance:
//
//   - by how clear and even the marks are, over all views and periods (trial.go);
//   - by the autocorrelation of slopes, which sees through more noise (repeat.go);
//   - by the means at each place in a short cycle, which needs the fewest samples (season.go).
//
// The clearest view at that period is then marked from end to end, following the period
// and the amplitude as they change (follow.go).
//
// Each product is converted before it is added, so that every processor gives the same bits.
package cycles
