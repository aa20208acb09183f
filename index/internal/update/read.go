package update

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/scan"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// A content is what loading a file gave.
type content struct {
	// data is the whole file, unless there is an error or the file is streamed.
	data []byte
	err  error
	// streamed is set for a container that is read an entry at a time.
	streamed bool
	digest   uint64
}

// load reads a file into a buffer, unless its start shows that it is no model or is to be streamed.
func load(file *scan.File, buffer *[]byte, seed uint64) (c content) {
	*buffer, c.err = file.Read(*buffer, modelfile.MaxFileSize, func(head []byte) bool {
		// An archive is read whole if it can be, so that its entries can link to each other.
		fits := bytes.HasPrefix(head, []byte("PK")) && file.Size() <= modelfile.MaxFileSize
		c.streamed = !fits && modelfile.IsContainer(file.Name, head)
		return !c.streamed && modelfile.Sniff(file.Name, head)
	})
	digest := xxhash.NewWithSeed(seed)
	c.data = *buffer
	if c.streamed {
		c.err = file.Stream(func(r *io.SectionReader) error { _, err := io.Copy(digest, r); return err })
	} else if c.err == nil {
		digest.Write(c.data)
	}
	if c.err != nil {
		digest.WriteString(scan.Cause(c.err).Error()) // the same failure is no change
	}
	c.digest = digest.Sum64()
	return c
}

// parse returns a file's models in batches that are not empty. Only a streamed file has several batches.
// A file of another kind has none, and neither has one that has vanished. Any other failure gives one
// model with the verdict unreadable. The sequence ends early if the context does.
func (a *analyser) parse(ctx context.Context, file *scan.File, c content, options modelfile.Options) iter.Seq[[]modelfile.Model] {
	return func(yield func([]modelfile.Model) bool) {
		var models []modelfile.Model
		err := c.err
		switch {
		case err == nil && c.streamed:
			err = file.Stream(func(r *io.SectionReader) error {
				return a.parseEntries(ctx, modelfile.Entries(file.Name, r, r.Size()), options, yield)
			})
		case err == nil:
			models, err = modelfile.Read(file.Name, c.data, options)
		case errors.Is(err, scan.ErrUnwanted) || scan.Gone(file.Path()):
			return
		case len(c.data) == 0 && !file.Named && !namedAsModel(file.Name):
			a.warn(file.Path(), "cannot be read: %v", scan.Cause(err))
			return
		}
		if err != nil && !errors.Is(err, modelfile.ErrNotModel) {
			models = []modelfile.Model{{Verdict: nets.Unreadable, Reason: scan.Cause(err).Error()}}
		}
		if len(models) > 0 && ctx.Err() == nil {
			yield(models)
		}
	}
}

// A batch of entries is large enough to keep every job busy, and small enough to hold parsed.
const batchEntries, batchBytes = 512, 16 << 20

// parseEntries yields the models of a container, and returns the error that cut it short.
func (a *analyser) parseEntries(ctx context.Context, entries iter.Seq2[*modelfile.Entry, error], options modelfile.Options, yield func([]modelfile.Model) bool) (failure error) {
	options.Library = nil
	var batch []*modelfile.Entry
	size := 0
	flush := func() bool {
		parsed := make([][]modelfile.Model, len(batch))
		err := a.each(ctx, len(batch), func(_ context.Context, _, i int) error {
			parsed[i] = batch[i].Read(options)
			return nil
		})
		models := slices.Concat(parsed...)
		for i := range models { // a streamed file is too large to search for the other end of a link
			links := &models[i].Links
			links.Defines, links.Needs, links.Calls = nil, nil, nil
		}
		batch, size = nil, 0
		return err == nil && (len(models) == 0 || yield(models))
	}
	for entry, err := range entries {
		failure = err
		if err != nil {
			break
		}
		batch, size = append(batch, entry), size+len(entry.Data)
		if (len(batch) == batchEntries || size >= batchBytes) && !flush() {
			return nil
		}
	}
	if !flush() {
		return nil
	}
	return failure
}

// holdsModels reports whether indexing a file would store anything.
func (a *analyser) holdsModels(ctx context.Context, file *scan.File) bool {
	for range a.parse(ctx, file, load(file, new([]byte), 0), modelfile.Options{}) {
		return true
	}
	return false
}

// namedAsModel reports whether a name alone suggests a model.
func namedAsModel(name string) bool {
	return modelfile.Sniff(name, []byte("not XML")) || strings.EqualFold(filepath.Ext(name), ".xml")
}
