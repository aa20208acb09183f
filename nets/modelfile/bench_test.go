package modelfile_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/nets/modelfile"
)

// BenchmarkSignavio reports the time to read and translate diagrams as a share
// of the time that encoding/json takes just to check their syntax.
func BenchmarkSignavio(b *testing.B) {
	files := collection(b, "signavio")
	maps.DeleteFunc(files, func(path string, _ []byte) bool { return !strings.HasSuffix(path, ".json") })
	var reading, checking time.Duration
	for b.Loop() {
		for path, data := range files {
			start := time.Now()
			if _, err := modelfile.Read(path, data, modelfile.Options{}); err != nil {
				b.Fatal(err)
			}
			middle := time.Now()
			if !json.Valid(data) {
				b.Fatal(path, "is not JSON")
			}
			reading, checking = reading+middle.Sub(start), checking+time.Since(middle)
		}
	}
	b.ReportMetric(float64(reading)/float64(checking), "json-passes")
}

// BenchmarkAttributes reports the time for a cell, which should not grow with the columns.
func BenchmarkAttributes(b *testing.B) {
	const rows = 100
	for _, columns := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprint(columns), func(b *testing.B) {
			table := []byte("File")
			for column := range columns {
				table = fmt.Appendf(table, ",c%d", column)
			}
			for row := range rows {
				table = fmt.Appendf(table, "\n%d.pnml%s", row, strings.Repeat(",value", columns))
			}
			for b.Loop() {
				a, err := modelfile.ReadAttributes("attributes.csv", table)
				for row := range rows {
					if len(a.For(fmt.Sprint(row, ".pnml"), "")) != columns {
						b.Fatal(err)
					}
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows*columns), "ns/cell")
		})
	}
}

// BenchmarkRead reports the time to read and translate a collection as a share
// of one pass over it by encoding/xml's tokeniser.
func BenchmarkRead(b *testing.B) {
	for _, folder := range []string{"synthetic", "ibm"} {
		b.Run(folder, func(b *testing.B) {
			files := collection(b, folder)
			var reading, tokenising time.Duration
			for b.Loop() {
				start := time.Now()
				for path, data := range files {
					if _, err := modelfile.Read(path, data, modelfile.Options{}); err != nil {
						b.Fatal(err)
					}
				}
				reading += time.Since(start)

				b.StopTimer()
				start = time.Now()
				for _, data := range files {
					decoder := xml.NewDecoder(bytes.NewReader(data))
					for _, err := decoder.Token(); err == nil; {
						_, err = decoder.Token()
					}
				}
				tokenising += time.Since(start)
				b.StartTimer()
			}
			b.ReportMetric(float64(reading)/float64(tokenising), "xml-passes")
		})
	}
}
