package worker

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// The tests of the Python package cover the other operations.

func TestPairsAreThoseOfAPreprocessedSeries(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var requests, want bytes.Buffer
	for length := range 200 {
		values := make([]float64, length)
		for i := range values {
			values[i] = float64(r.IntN(3 << (length % 20))) // with many ties, a few, or none
		}
		requests.Write(bytesOf([]header{{Operation: [8]byte([]byte("pairs   ")), First: 7, Count: int64(length)}}))
		requests.Write(bytesOf(values))

		var items preprocess.Series
		items.Reset(&preprocess.Samples{Float64: values}, preprocess.Options{Seed: 7})
		trees, _ := bananatree.New(items.Keys)
		var list []pair
		var ordinary int64
		for p := range trees.Pairs() {
			switch p.Kind {
			case bananatree.Essential:
				p.Parent = p.Birth
			case bananatree.Ordinary:
				ordinary++
			}
			list = append(list, pair{items.Index[p.Birth], items.Index[p.Death], items.Index[p.Parent], int32(p.Depth)})
		}
		want.Write(bytesOf([]int64{ordinary, int64(len(bytesOf(list)))}))
		want.Write(bytesOf(list))
	}
	var got bytes.Buffer
	if err := Serve(&requests, &got); err != nil || !slices.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("%d bytes differ from the %d wanted; error %v", got.Len(), want.Len(), err)
	}
}

func TestOtherInputIsRefused(t *testing.T) {
	text := strings.Repeat("3 9 5 7\n", binary.Size(header{}))
	if err := Serve(strings.NewReader(text), new(bytes.Buffer)); err == nil || !strings.Contains(err.Error(), "Python") {
		t.Error(err)
	}
}
