package modelfile_test

import (
	"bytes"
	"encoding/xml"
	"testing"
	"time"

	"github.com/pqlc/pqlc/nets/modelfile"
)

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
