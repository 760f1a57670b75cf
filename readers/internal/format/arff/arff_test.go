package arff

import (
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

func write(t *testing.T, content string) string {
	return bulktest.Write(t, t.TempDir(), "synthetic.arff", content)
}

func TestReads(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		want    []string
	}{
		"a table": {
			"% a comment\n@RELATION r\n@ATTRIBUTE 'air pressure' NUMERIC\n@attribute\twind real\n@attribute ok {0,1}\n\n@DATA\n3,1.5,1\n1,?,0\n2,0.5,1\n",
			[]string{"air pressure [3 1 2]", "wind [1.5 NaN 0.5]", "ok aside"},
		},
		"a series in each row": {
			"@relation r\n@attribute att1 numeric\n@attribute att2 numeric\n@attribute att3 numeric\n@attribute att4 numeric\n" +
				"@attribute target {1,2}\n@data\n4,1,3,2,1\n5,8,6,7,2\n",
			[]string{"group=0 label=1 [4 1 3 2]", "group=1 label=2 [5 8 6 7]"},
		},
		"quoted values": {
			"@relation r\n@attribute kind {a,b}\n@attribute x real\n@data\n'a, \"b\"',3\n'it\\'s, \\\\',1\n\"it's, \\\"\",2\nit's,4\n",
			[]string{"kind aside", "x [3 1 2 4]"},
		},
		"three sensors": {
			"@relation r\n@attribute T1 numeric\n@attribute T2 numeric\n@attribute T3 numeric\n@data\n4,1,3\n2,8,6\n3,2,1\n",
			[]string{"T1 [4 2 3]", "T2 [1 8 2]", "T3 [3 6 1]"},
		},
		"a relational attribute": {
			"@relation r\n@attribute bag relational\n@attribute t1 numeric\n@attribute t2 numeric\n@end bag\n@attribute class {a,b}\n@data\n" +
				`'1,2\n3,?',a` + "\n" + `second,"5,6\n7,8",'b'` + "\n",
			[]string{"group=0 label=a [1 2]", "group=0 label=a [3 NaN]", "group=second label=b [5 6]", "group=second label=b [7 8]"},
		},
		".ts with labels": {
			"# a comment\n@problemName p\n@classLabel true up down\n@data\n1,2,3:4,NaN,6:up\n\n7, 8:9,10:down\n",
			[]string{"group=0 label=up [1 2 3]", "group=0 label=up [4 NaN 6]", "group=1 label=down [7 8]", "group=1 label=down [9 10]"},
		},
		".ts with times": {
			"@problemName p\n@timeStamps true\n@targetLabel true\n@data\n(2020-01-01 10:00:00,1.5), (2020-01-01 11:00:00,-2):0.25\n",
			[]string{"group=0 label=0.25 [1.5 -2]"},
		},
		".ts with bad rows": {
			"@problemName p\n@classLabel false\n@data\n1,2\n3:4\n5,x\n6,7\n",
			[]string{
				"group=0 [1 2]",
				"group=1 line 5 has 2 series, and the first has 1",
				`group=2 line 6: "x" is not a number; if it marks a missing sample, pass it to Options.Missing`,
				"group=3 [6 7]",
			},
		},
		".tsf with a rate": {
			"@relation r\n@attribute name string\n@attribute start date\n@frequency 4_seconds\n@data\nA:2020-01-01 00-00-00:1,?,3\nB:4,5\n",
			[]string{"group=A rate=0.25 [1 NaN 3]", "group=1 line 7 has 0 series, and the first has 1"},
		},
		".tsf without a frequency": {
			"@relation r\n@attribute name string\n@data\nA:1,2\nB:3,4\n",
			[]string{"group=A [1 2]", "group=B [3 4]"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			if !Match([]byte(c.content)) {
				t.Error("the signature is not recognized")
			}
			reader.LoadGroups(t, write(t, c.content)).Lists(t, c.want...)
		})
	}
}

func TestMarkersOfTheUser(t *testing.T) {
	path := write(t, "@problemName p\n@data\n1,gap,-99,2\n")
	reader.With(recording.Reading{Missing: "gap,-99"}).LoadGroups(t, path).Lists(t, "group=0 [1 NaN NaN 2]")
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		reason  recording.Reason
		cause   string
	}{
		{"@relation r\n@attribute x numeric\n", recording.Truncated, "ends before @data"},
		{"@relation r\n@data\n% nothing\n", recording.Empty, "nothing below @data"},
		{"@relation r\n1,2\n", recording.Unsupported, "line 2 is neither"},
		{"@relation r\n@attribute x numeric\n@data\n{0 1}\n", recording.Unsupported, "sparse"},
		{"@attribute x relational\n@end x\n@data\n1,2\n", recording.Corrupt, "the ARFF header declares"},
		{"@attribute name string\n@frequency daily\n@data\n1,2\n", recording.Corrupt, "the .tsf header declares"},
	} {
		reader.Refuses(t, write(t, c.content), c.reason, c.cause)
	}
}

func TestMatchLeavesOtherTextAlone(t *testing.T) {
	for _, head := range []string{"x,y\n1,2\n", "@Component({})\n", "import x\n@relation r\n"} {
		if Match([]byte(head)) {
			t.Errorf("%q is taken for ARFF", head)
		}
	}
}
