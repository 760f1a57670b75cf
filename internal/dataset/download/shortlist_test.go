package download

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// shortlistSite serves 40 records, of which every fourth is long and on the shortlist.
func shortlistSite(t *testing.T) (*mirror.Site, catalog.Dataset) {
	site, d := listedSite(t, records(slices.Repeat([]int{10, 10, 10, 200}, 10)...))
	d.Format, d.Source.Shortlist.MinSamples = "wfdb", 100
	for i := 3; i < 40; i += 4 {
		d.Source.Shortlist.Records = append(d.Source.Shortlist.Records, catalog.Length{Name: fmt.Sprintf("r%02d", i), Samples: 200})
	}
	return site, d
}

func TestShortlistSparesHeaders(t *testing.T) {
	site, d := shortlistSite(t)
	d.Exclude = catalog.Patterns{"db/r03.hea"}
	folder := mustRun(t, quickJob(d, Selection{MinSamples: 100}, t.TempDir()))
	if got := countRequests(site); folder.Records != 9 || !maps.Equal(got, map[string]int{"": 1, ".hea": 9, ".mat": 9}) {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
	if folder := mustRun(t, quickJob(d, Selection{MinSamples: 10}, t.TempDir())); folder.Records != 39 {
		t.Errorf("a lower threshold gives %d records", folder.Records)
	}
}

func TestLimitNeedsOnlyTheStartOfTheList(t *testing.T) {
	site, d := shortlistSite(t)
	site.Script("SUMS", mirror.Stall)
	dataDir := t.TempDir()
	folder := mustRun(t, quickJob(d, Selection{Limit: 2, MinSamples: 100}, dataDir))
	if got := countRequests(site); !folder.Match("db/r07.hea") || !maps.Equal(got, map[string]int{"": 1, ".hea": 2, ".mat": 2}) {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
	for limit, complete := range map[int]bool{1: true, 2: true, 3: false, 0: false} {
		if _, need := mustInspect(t, quickJob(d, Selection{Limit: limit, MinSamples: 100}, dataDir)); (need == nil) != complete {
			t.Errorf("limit %d: need %v", limit, need)
		}
	}
	folder = mustRun(t, quickJob(d, Selection{MinSamples: 100}, dataDir))
	if got := site.Requests(); folder.Records != 10 || got[0].Path != "SUMS" || got[0].Range == "" {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
}

func TestHeadersOutrankTheShortlist(t *testing.T) {
	for name, second := range map[string]catalog.Length{
		"absent": {Name: "r99", Samples: 200}, "short": {Name: "r05", Samples: 200}, "of another length": {Name: "r11", Samples: 150},
	} {
		for limit, want := range map[int]int{0: 10, 3: 3} {
			site, d := shortlistSite(t)
			d.Source.Shortlist.Records[1] = second // in place of r07
			if name != "absent" && limit > 0 {
				site.Script("SUMS", mirror.Stall)
			}
			j := quickJob(d, Selection{Limit: limit, MinSamples: 100}, t.TempDir())
			ran := mustRun(t, j)
			if inspected, need := mustInspect(t, j); ran.Records != want || !ran.Match("db/r07.hea") || need != nil || inspected.Records != want {
				t.Errorf("a record that is %s, limit %d: %d records, then %d and the need %v", name, limit, ran.Records, inspected.Records, need)
			}
		}
	}
}

func TestFailedHeaderDoesNotDiscreditTheShortlist(t *testing.T) {
	site, d := shortlistSite(t)
	site.Always("db/r07.hea", mirror.Status(404, 0))
	folder := mustRun(t, quickJob(d, Selection{MinSamples: 100}, t.TempDir()))
	if got := countRequests(site); folder.Records != 9 || len(folder.Missing) != 1 || got[".hea"] != 10 {
		t.Errorf("%d records from the requests %v; missing %v", folder.Records, got, folder.Missing)
	}
}
