package recording

import "time"

// Times are the times of the samples of a series, from the time column of its table.
// The zero Times says that there is no such column.
type Times struct {
	// Seconds has the time of each sample, counted from the first sample of the series.
	// It is nil if the unit of the column is not known, or if the times were not asked for.
	// The channels of a record may share it, so it must not be changed.
	Seconds []float64

	// Start is the date of the first sample. It is the zero time unless the column has
	// dates. A date that is written without a zone is given as if it were in UTC.
	Start time.Time
}
