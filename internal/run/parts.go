package run

import (
	"cmp"
	"slices"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/internal/run/epochs"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A part is what gets a row of series.parquet: a whole series, or one epoch of it.
type part struct {
	series *recording.Series
	epoch  *epochs.Epoch // It is nil for a whole series.

	// samples holds the samples of the part. It is empty if they are read in blocks.
	samples recording.Samples
}

func (p *part) member() checkpoint.Member {
	m := memberOf(p.series)
	if p.epoch != nil {
		m.Epoch = p.epoch.Suffix
	}
	return m
}

// length returns the number of samples of the part.
func (p *part) length() int64 {
	if p.epoch == nil {
		return p.series.Length
	}
	return int64(p.epoch.To - p.epoch.From)
}

// A cutter cuts the series of one record into epochs.
type cutter struct {
	rule        epochs.Rule
	annotations []events.Event

	// These are the latest epochs. They serve all channels of a group that share the timeline.
	group    string
	timeline epochs.Timeline
	list     *epochs.List
	err      error
}

// partsOf returns the parts of a series that are still to be analyzed, and the memory for
// the work on the largest. It accounts for the parts that can have no result.
func (j *job) partsOf(s *recording.Series) (parts []part, work int64) {
	if j.cutter == nil {
		return []part{{series: s, samples: s.Samples}}, j.admittedNeed(s.Channel).Work
	}
	all, err := j.epochsOf(s)
	if err != nil {
		j.outcome.skip(s, err)
		return nil, 0
	}
	parts = make([]part, 0, len(all))
	for i := range all {
		p := part{series: s, epoch: &all[i]}
		if j.outcome.has(p.member()) {
			continue
		}
		need, err := j.needOfEpoch(&p)
		if err != nil {
			j.outcome.skipPart(&p, err)
			continue
		}
		if s.Samples.Len() > 0 {
			p.samples = s.Samples.Slice(p.epoch.From, p.epoch.To)
		}
		parts = append(parts, p)
		work = max(work, need.Work)
	}
	return parts, work
}

// needOfEpoch returns the memory that an epoch needs if it is read on its own. It returns
// an error if the settings or the budget rule the epoch out.
func (j *job) needOfEpoch(p *part) (memory.Need, error) {
	budget := j.runner.budget
	work, err := j.runner.analyzer.Work(&stats.Input{Length: p.length(), Rate: p.series.Rate, Epoch: &stats.Epoch{}})
	isInBlocks := p.series.Samples.Len() == 0
	need := budget.NeedOf(p.length()*bytesPerSampleOf(p.series.Channel), work, isInBlocks)
	if err == nil && !budget.Fits(need) {
		err = budget.Refusal(p.length(), need, work)
	}
	return need, err
}

// bytesPerSampleOf returns the memory that a sample takes in a channel of known length.
func bytesPerSampleOf(c recording.Channel) int64 { return c.Memory / c.Length }

// epochsOf returns the epochs of a series. If it has none, the error says why.
func (j *job) epochsOf(s *recording.Series) ([]epochs.Epoch, error) {
	own := j.timelineOf(s.Channel)
	shared := own

	// The channels of a table share their timeline anyway, and its header does not tell it.
	if s.Group == "" && !j.reading.isProvisional {
		shared = j.sharedTimeline(own)
	}
	c := j.cutter
	isFirst := c.list == nil && c.err == nil
	if isFirst || s.Group != c.group || shared != c.timeline {
		c.group, c.timeline = s.Group, shared
		c.list, c.err = c.rule.Cut(shared, j.task.rules.events.eventsOf(s, j.task.input.Name, c.annotations))
		j.remarkOnEpochs()
	}
	if c.err != nil {
		return nil, c.err
	}
	all := slices.Collect(c.list.In(own))
	if len(all) == 0 {
		return nil, problem.Errorf(recording.TooShort, "the channel has no samples for any epoch")
	}
	return all, nil
}

func (j *job) timelineOf(c recording.Channel) epochs.Timeline {
	return epochs.Timeline{Rate: cmp.Or(c.Rate, j.runner.analyzer.Settings.SampleRate), Length: int(c.Length)}
}

// sharedTimeline returns the timeline on which a channel is cut together with the other
// chosen channels. It has the rate of the first of them, and lasts as long as the longest.
func (j *job) sharedTimeline(own epochs.Timeline) epochs.Timeline {
	var shared *epochs.Timeline
	for _, c := range j.reading.channels {
		other := j.timelineOf(c)
		if (other.Rate == 0) != (own.Rate == 0) {
			continue
		}
		if shared == nil {
			shared = &other
		}
		*shared = shared.Cover(other)
	}
	return cmp.Or(shared, &own).Cover(own)
}

// remarkOnEpochs passes on what the latest cutting has to say.
func (j *job) remarkOnEpochs() {
	c := j.cutter
	about := checkpoint.Member{Group: plain.ValidText(c.group), Channel: recording.AllChannels}
	if c.err != nil {
		if !isFailure(c.err) { // A failure is told anyway.
			j.remark(about, plain.Warning, c.err)
		}
		return
	}
	for _, note := range c.list.Notes {
		j.remark(about, plain.Note, note)
	}
	for _, warning := range c.list.Warnings {
		j.remark(about, plain.Warning, warning)
	}
}
