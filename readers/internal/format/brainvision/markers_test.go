package brainvision

import (
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

const markerStart = "Brain Vision Data Exchange Marker File, Version 1.0\r\n[Marker Infos]\r\n; A comment\r\n"

const goodMarkers = markerStart + `Mk1=New Segment,,1,1,0,20240301060000000000
Mk2=Stimulus,S  1,31,1,0
Mk3=Comment,eyes\1 closed,11,5,0
Mk4=Response,R128,41,,0
Mk5=New Segment,,51,1,0
[Marker User Infos]
Prop1=Mk2,int,Trial,1
`

// withMarkers stores a synthetic recording and its marker file.
func withMarkers(t *testing.T, markers string) string {
	path := write(t, "", make([]int16, 200))
	bulktest.Write(t, filepath.Dir(path), "r.vmrk", markers)
	return path
}

func TestMarkers(t *testing.T) {
	reader.HasEvents(t, withMarkers(t, goodMarkers), "Comment/eyes, closed 10-15, Stimulus/S  1 30, Response/R128 40, New Segment/ 50")
	reader.HasEvents(t, withMarkers(t, markerStart), "")
}

func TestBadMarkers(t *testing.T) {
	reader.RefusesEvents(t, write(t, "", []int16{1, 2}), recording.Unreadable, `no annotations: the marker file "r.vmrk" is not beside`)
	for markers, cause := range map[string]string{
		"<html>":                               "marker file r.vmrk: its first line",
		markerStart + "Mk1=Stimulus,S  1,3":    "line 4: it is not of the form",
		markerStart + "Mk1=Stimulus,S,x,1,0":   "line 4: the position or the size",
		markerStart + "Mk1=Stimulus,S,10,-1,0": "line 4: the position or the size",
	} {
		reader.RefusesEvents(t, withMarkers(t, markers), recording.Corrupt, cause)
	}
}

func FuzzMarkers(f *testing.F) {
	f.Add(goodMarkers)
	f.Fuzz(func(t *testing.T, markers string) { reader.EventsSurvive(t, withMarkers(t, markers)) })
}
