package process

import (
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
)

// XMLPass returns the time in which one thread reads the PNML files below a
// folder and takes every token from encoding/xml.
func XMLPass(dir string) (seconds float64, err error) {
	start, files := time.Now(), 0
	err = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".pnml" {
			return err
		}
		files++
		data, err := os.ReadFile(path)
		decoder := xml.NewDecoder(bytes.NewReader(data))
		// Decoding other character sets would only lengthen the yardstick.
		decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
		for err == nil {
			_, err = decoder.Token()
		}
		if err != io.EOF {
			return fmt.Errorf("%s: %w", path, err)
		}
		return nil
	})
	if err == nil && files == 0 {
		err = fmt.Errorf("%s has no PNML file", dir)
	}
	return time.Since(start).Seconds(), err
}

// BatchSize is the number of distinct template queries in the batch: a hundred of each.
const BatchSize = 15_000

// Passes compares whole processes with an XML pass. Times are medians, in seconds.
type Passes struct {
	XML, Index, Batch float64
	// IndexPeak and BatchPeak are bytes of memory, as [Watch] gives them.
	IndexPeak, BatchPeak int64
}

// MeasurePasses takes turns, for some rounds, at an XML pass over a folder of
// models, at indexing it and at a batch of queries. It fills the scratch folder.
func (b Binary) MeasurePasses(ctx context.Context, models, scratch string, rounds int) (p Passes, err error) {
	dir, batchFile := filepath.Join(scratch, "index"), filepath.Join(scratch, "batch.pql")
	batch := []string{"query", "-i", dir, "--batch", batchFile, "--format", "count"}
	if _, p.IndexPeak, err = Watch(b.Command(ctx, 0, "index", models, "-i", dir)); err != nil {
		return p, err
	}
	if err := writeBatch(dir, batchFile); err != nil {
		return p, err
	}
	if _, p.BatchPeak, err = Watch(b.Command(ctx, 0, batch...)); err != nil {
		return p, err
	}
	xmlTimes, indexTimes, batchTimes := make([]float64, rounds), make([]float64, rounds), make([]float64, rounds)
	for round := range rounds {
		if xmlTimes[round], err = XMLPass(models); err != nil {
			return p, err
		}
		if _, indexTimes[round], err = Run(b.Command(ctx, 0, "index", models, "-i", fmt.Sprint(dir, round))); err != nil {
			return p, err
		}
		var counts string
		if counts, batchTimes[round], err = Run(b.Command(ctx, 0, batch...)); err != nil {
			return p, err
		}
		if answers := strings.Count(counts, "\n"); answers != BatchSize {
			return p, fmt.Errorf("the batch gave %d answers to %d queries", answers, BatchSize)
		}
	}
	p.XML, p.Index, p.Batch = timing.Quantile(xmlTimes, 0.5), timing.Quantile(indexTimes, 0.5), timing.Quantile(batchTimes, 0.5)
	return p, nil
}

func writeBatch(dir, file string) error {
	ix, err := index.Open(dir)
	if err != nil {
		return err
	}
	defer ix.Close()
	queries, err := workload.Draw(ix, "templates", workload.Options{Instances: BatchSize / 150})
	if err != nil {
		return err
	}
	if len(queries) != BatchSize {
		return fmt.Errorf("the models give %d distinct queries, and the batch needs %d", len(queries), BatchSize)
	}
	var text bytes.Buffer
	for _, q := range queries {
		text.WriteString(q.PQL() + "\n")
	}
	return os.WriteFile(file, text.Bytes(), 0o666)
}
