package mat

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// Some programs export their recordings as variables whose meaning does not show in
// their shapes. The methods in this file recognize such an export by its names, and
// adjust the list of arrays.

// applyExports adjusts l.found to the program that wrote the file.
func (l *lister) applyExports(file *bulk.File) error {
	l.applyFieldTrip()
	return cmp.Or(l.applyEEGLAB(), l.applyBiopac(file), l.applyLabChart(file))
}

// find returns the readable array with the given name, or nil.
func (l *lister) find(name string) *array.Matrix {
	i := slices.IndexFunc(l.found, func(m array.Matrix) bool { return m.Name == name && m.Unread == "" })
	if i < 0 {
		return nil
	}
	return &l.found[i]
}

// text returns the first row of the text variable with the given name, or "".
func (l *lister) text(name string) string {
	if rows := l.texts[name]; len(rows) > 0 {
		return rows[0]
	}
	return ""
}

// keepOnly sets aside the arrays whose names start with prefix, except the samples.
func (l *lister) keepOnly(prefix string, isSamples func(name string) bool) {
	for i := range l.found {
		m := &l.found[i]
		if name, ok := strings.CutPrefix(m.Name, prefix); ok && !isSamples(name) {
			m.Aside = "it describes the recording"
		}
	}
}

// applyFieldTrip handles a struct with the fields fsample and trial, which is a cell
// array with a matrix of samples for each trial.
func (l *lister) applyFieldTrip() {
	i := slices.IndexFunc(l.found, func(m array.Matrix) bool { return strings.HasSuffix(m.Name, ".fsample") })
	if i < 0 {
		return
	}
	prefix := strings.TrimSuffix(l.found[i].Name, "fsample")
	if l.find(prefix+"trial") != nil || l.find(prefix+"trial[0]") != nil {
		l.keepOnly(prefix, func(name string) bool { return name == "trial" || strings.HasPrefix(name, "trial[") })
	}
}

// applyEEGLAB handles a dataset of EEGLAB, which is a struct EEG or its fields alone. The
// field data has the samples, or the name of the file that has them.
func (l *lister) applyEEGLAB() error {
	for _, prefix := range []string{"EEG.", ""} {
		if l.find(prefix+"srate") == nil {
			continue
		}
		if extension := strings.ToLower(filepath.Ext(l.text(prefix + "data"))); extension == ".fdt" || extension == ".dat" {
			return problem.Errorf(recording.Unsupported,
				"this is an EEGLAB dataset whose samples are in a separate %s file; save it as one file, or export it as EDF", extension)
		}
		if l.find(prefix+"nbchan") != nil && l.find(prefix+"pnts") != nil {
			l.keepOnly(prefix, func(name string) bool { return name == "data" })
		}
	}
	return nil
}

// applyBiopac handles an export of AcqKnowledge, in which isi is the time between the
// samples of data, in the unit isi_units.
func (l *lister) applyBiopac(file *bulk.File) error {
	data, interval := l.find("data"), l.find("isi")
	unit := role.Seconds("", l.text("isi_units"))
	if data == nil || interval == nil || interval.Count() != 1 || unit == 0 {
		return nil
	}
	values, err := interval.Values(file, 0, 1)
	if err != nil {
		return err
	}
	data.Rate = validRate(1 / unit / values[0])
	return nil
}

// validRate returns rate if it is a positive number, and otherwise 0.
func validRate(rate float64) float64 {
	if rate > 0 && numeric.IsFinite(rate) {
		return rate
	}
	return 0
}

// applyLabChart handles an export of LabChart, in which data has all the samples in a row.
// The matrices datastart, dataend and samplerate have a row for each channel and a column
// for each block of the recording. Positions count from 1, and are −1 for an empty block.
func (l *lister) applyLabChart(file *bulk.File) error {
	data, starts := l.find("data"), l.find("datastart")
	if data == nil || starts == nil || l.find("dataend") == nil {
		return nil
	}
	if l.find("scaleunits") != nil {
		return problem.Errorf(recording.Unsupported, "this is a LabChart export of 16-bit samples; export it again as 32-bit floating point")
	}
	table, err := l.readLabChartTable(file, starts.Count())
	if err != nil {
		return err
	}
	var blocks []array.Matrix
	channels := int(starts.Shape[0])
	for i, start := range table["datastart"] {
		end := table["dataend"][i]
		if start == -1 {
			continue
		}
		isWhole := start == math.Trunc(start) && end == math.Trunc(end)
		if isInside := 1 <= start && start <= end && end <= data.Count(); !isInside || !isWhole {
			return bulk.Corruptf("this LabChart export has a block from sample %g to %g, which does not fit its %.0f samples", start, end, data.Count())
		}
		block := *data
		block.Name = l.labChartName(i%channels, i/channels, len(table["datastart"]) > channels)
		block.Shape = []int64{int64(end-start) + 1}
		block.Offset += int64(start-1) * int64(data.Width)
		block.Rate = validRate(table["samplerate"][i])
		blocks = append(blocks, block)
	}
	l.found = blocks
	return nil
}

// readLabChartTable reads the matrices that describe the blocks. Each has count elements.
func (l *lister) readLabChartTable(file *bulk.File, count float64) (map[string][]float64, error) {
	if count > maxArrays {
		return nil, problem.Errorf(recording.TooLarge, "this LabChart export has more than the limit of %d blocks", maxArrays)
	}
	table := map[string][]float64{}
	for _, name := range []string{"datastart", "dataend", "samplerate"} {
		m := l.find(name)
		if m == nil || m.Count() != count || len(m.Shape) == 0 {
			return nil, bulk.Corruptf("this LabChart export has no %s for each block", name)
		}
		var err error
		if table[name], err = m.Values(file, 0, int(count)); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// labChartName returns the name of one block of a channel.
func (l *lister) labChartName(channel, block int, hasSeveralBlocks bool) string {
	name := fmt.Sprint("channel ", channel+1)
	if titles := l.texts["titles"]; channel < len(titles) {
		name = cmp.Or(titles[channel], name)
	}
	if hasSeveralBlocks {
		name += fmt.Sprintf("[%d]", block)
	}
	return name
}
