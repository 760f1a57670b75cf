// Package cycles finds the period of a series, and marks each of its cycles. It knows no
// kind of signal, but it can be told the range of the periods and the kind of mark.
//
// A view is the series filtered for some period (view.go). A view of peaks or troughs is
// smoothed and has no trend. A view of events is the envelope of the fine detail. The
// marks of a view are those of its peaks that stand out and are well spaced (marks.go).
// A trial marks some excerpts of a view, and measures how clear the marks are (trial.go).
//
// The first stage makes a plan: the range of the periods (plan.go), and the kind of mark
// with its view (kind.go). It takes candidates for the period from three tests, each of
// which allows for chance:
//
//   - trials of views at all periods, which suit irregular rhythms (trial.go);
//   - the autocorrelation of slopes, which sees through more noise (repeat.go);
//   - the means at each place in a short cycle, which need the fewest samples (season.go).
//
// The second stage marks the planned view from end to end, following the period and the
// amplitude as they change, and leaves the pauses empty (follow.go). It then moves each
// mark to an extreme sample of the series itself (place.go). The period, the periodicity
// and the confidence are measured on the marks (measure.go).
//
// Each product is converted before it is added, so that every processor gives the same bits.
package cycles
