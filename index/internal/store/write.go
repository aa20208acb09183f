package store

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/cespare/xxhash/v2"
	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// startSync begins to make a file durable, while the next is being written.
func (t *Transaction) startSync(name string) {
	t.syncs.Go(func() error { return t.folder.Sync(name) })
}

// writeSegment writes and maps a segment. It tells written of each file that is complete.
func (t *Transaction) writeSegment(models int, write func(segment.Sink) error, written func(name string)) (*Segment, error) {
	e := entry{ID: hex(rand.Uint64()), Models: models, Files: make([]fileCheck, segment.TableCount)}
	err := write(func(table segment.Table, content func(io.Writer) error) (err error) {
		name := tableName(e.ID, table)
		if e.Files[table], err = t.writeFile(name, content); err == nil {
			written(name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	s, err := mapSegment(t.folder, e, segment.Version, roaring.New())
	if err != nil {
		return nil, err
	}
	s.markIntact() // written a moment ago
	t.mu.Lock()
	t.written = append(t.written, s)
	t.mu.Unlock()
	return s, s.locate()
}

const writeBuffer = 64 << 10

func (t *Transaction) writeFile(name string, content func(io.Writer) error) (fileCheck, error) {
	if err := t.ctx.Err(); err != nil {
		return fileCheck{}, err
	}
	file, err := t.folder.Create(name)
	if err != nil {
		return fileCheck{}, err
	}
	summed := &checksumWriter{w: file, digest: xxhash.New()}
	buffered := bufio.NewWriterSize(summed, writeBuffer)
	if err = content(buffered); err == nil {
		err = buffered.Flush()
	}
	return fileCheck{summed.size, hex(summed.digest.Sum64())}, errors.Join(err, file.Close())
}

type checksumWriter struct {
	w      io.Writer
	digest *xxhash.Digest
	size   int64
}

func (s *checksumWriter) Write(data []byte) (int, error) {
	n, err := s.w.Write(data)
	s.digest.Write(data[:n])
	s.size += int64(n)
	return n, err
}

// publish makes the segments the index. Their files and the new manifest are
// durable before the rename, which is the commit.
func (t *Transaction) publish(segments []*Segment) error {
	m := manifest{Generation: t.Base.Generation + 1, Segments: []entry{}, Settings: t.Settings}
	for _, s := range segments {
		m.Segments = append(m.Segments, s.entry)
	}
	data, err := m.encode()
	if err != nil {
		return err
	}
	if _, err := t.writeFile(stagedName, func(w io.Writer) error { _, err := w.Write(data); return err }); err != nil {
		return err
	}
	t.startSync(stagedName)
	t.startSync("")
	if err := errors.Join(t.syncs.Wait(), t.ctx.Err()); err != nil {
		return err
	}

	t.keep = nil // a rename that reports failure may still have happened
	if err := t.folder.Rename(stagedName, manifestName); err != nil {
		return err
	}
	t.keep = fileNames(segments)
	if err := t.folder.Sync(""); err != nil {
		return fmt.Errorf("the index has changed, but the change may not survive a power cut: %w", err)
	}
	return nil
}

// publishEmpty is publish for a reset, which must work on a full disk. If there is no
// room for a new manifest it removes the old one, which is atomic too, and then its files.
func (t *Transaction) publishEmpty() error {
	err := t.publish(nil)
	if !isFull(err) {
		return err
	}
	if removal := t.folder.Remove(manifestName); removal != nil && !errors.Is(removal, fs.ErrNotExist) {
		return err
	}
	_ = t.syncs.Wait() // whose error is the one above
	t.keep, t.syncs = map[string]bool{}, errgroup.Group{}
	t.removeLeftovers()
	if err := t.publish(nil); err != nil {
		return fmt.Errorf("the index is removed, but an empty one cannot be put in its place: %w", err)
	}
	return nil
}
