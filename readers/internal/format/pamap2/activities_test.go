package pamap2

import (
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// withActivities saves a synthetic log with one row for each of the activities, which
// are separated by spaces.
func withActivities(t *testing.T, activities string) string {
	var log strings.Builder
	for activity := range strings.FieldsSeq(activities) {
		log.WriteString("5 " + activity + strings.Repeat(" 1", width-2) + "\n\n")
	}
	return bulktest.Write(t, t.TempDir(), "subject.dat", log.String())
}

func TestActivities(t *testing.T) {
	reader.HasEvents(t, withActivities(t, "4 4 0 0 7 5 5 8 0 24"), "walking 0-2, Nordic walking 4-5, running 5-7, activity 8 7-8, rope jumping 9-10")
	reader.HasEvents(t, withActivities(t, "0 0"), "")
	reader.RefusesEvents(t, withActivities(t, "1 NaN"), recording.Corrupt, "line 3: the activity is not a whole number")
}

func FuzzActivities(f *testing.F) {
	f.Add("0 1 1 24")
	f.Fuzz(func(t *testing.T, activities string) { reader.EventsSurvive(t, withActivities(t, activities)) })
}
