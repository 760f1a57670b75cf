package stats

// A Run says how a result was made. Every table carries it in its metadata, so
// a result folder can be reported on, or merged, with nothing else at hand.
type Run struct {
	Version  string    `json:"version"` // of the program
	Settings Settings  `json:"settings"`
	Datasets []Dataset `json:"datasets"` // in order of name
	Shard    *Shard    `json:"shard,omitempty"`
}

// A Dataset is what a result keeps of a dataset's definition, and the rules by
// which its series were selected.
type Dataset struct {
	Name      string     `json:"name"`
	Title     string     `json:"title,omitempty"`
	Licence   string     `json:"licence,omitempty"`
	Citation  string     `json:"citation,omitempty"`
	Synthetic bool       `json:"synthetic,omitempty"`
	Published *Published `json:"published,omitempty"`

	Format     string `json:"format,omitempty"` // of its files, unless detected
	MinSamples int64  `json:"min_samples,omitempty"`
	Channels   string `json:"channels"`        // "all", "first" or a list
	Limit      int    `json:"limit,omitempty"` // of records; 0 for none

	// Reading lists the choices that overrode detection in its files.
	Reading string `json:"reading,omitempty"`
}

// Published holds the figures that a paper gives for a whole dataset. They were not
// measured here. They are named as in [Summary], except that the longest trails are
// shares of the maxima. A figure that the paper does not give is 0.
type Published struct {
	Source             string  `json:"source,omitempty"`
	Series             int     `json:"series,omitempty"`
	CriticalFraction   float64 `json:"critical_fraction,omitempty"`
	MaxDepthRatioMean  float64 `json:"max_depth_ratio_mean,omitempty"`
	MaxDepthRatioMin   float64 `json:"max_depth_ratio_min,omitempty"`
	MaxDepthRatioMax   float64 `json:"max_depth_ratio_max,omitempty"`
	MaxDepthRatioP99   float64 `json:"max_depth_ratio_p99,omitempty"`
	MeanInTrail        float64 `json:"mean_in_trail,omitempty"`
	MeanMidTrail       float64 `json:"mean_mid_trail,omitempty"`
	LongestInFraction  float64 `json:"longest_in_fraction,omitempty"`
	LongestMidFraction float64 `json:"longest_mid_fraction,omitempty"`
}

// A Shard is one part of a run that was split between machines.
type Shard struct {
	Index int `json:"index"` // from 0
	Count int `json:"count"`

	// Inputs is a digest of the names and sizes of all records of the run. Shards
	// fit together only if they were cut from the same records.
	Inputs string `json:"inputs"`

	// State is a digest of the times and sizes that the files of this shard had. As long
	// as those stay the same, the shard need not be done again.
	State string `json:"state,omitempty"`
}
