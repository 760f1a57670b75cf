package stats

// A Skipped is a row of skipped.parquet: an input or a series with no result.
type Skipped struct {
	Dataset      string  `column:"dataset" doc:"As in series.parquet"`
	Record       string  `column:"record" doc:"As in series.parquet"`
	ChannelIndex *int    `column:"channel_index" doc:"As in series.parquet; null for a whole file"`
	Channel      *string `column:"channel" doc:"As in series.parquet; null for a whole file"`
	Failed       bool    `column:"failed" doc:"True if the input failed, and false if a rule left it out"`
	Reason       string  `column:"reason" doc:"A word that stays the same between releases, such as too_short, constant, truncated or unsupported"`
	Detail       string  `column:"detail" doc:"The cause in plain words"`
}
