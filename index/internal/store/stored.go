package store

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/cespare/xxhash/v2"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// A Segment is a mapped segment, with what the manifest says of it.
type Segment struct {
	Data *segment.Segment
	// Deleted is never nil. Only a transaction changes it.
	Deleted *roaring.Bitmap

	entry   entry
	version int
	folder  Folder
	files   *mappedFiles
	// closed is set once this segment has given up its use of the files.
	closed bool
	// overlaid is set for a segment that an overlay holds in memory.
	overlaid bool
	// intact marks the tables that were verified before the segment was located.
	intact [segment.TableCount]bool
	// verified runs Verify once, before the segment's bytes get new checksums elsewhere.
	verified func() error
}

// mappedFiles stay mapped while any segment uses them. An overlay shares them with its base.
type mappedFiles struct {
	mappings [segment.TableCount]Mapping
	users    atomic.Int32
}

// Summary counts the models that were live at the last commit.
func (s *Segment) Summary() Summary { return s.entry.Summary }

// Live returns the number of models that are not deleted.
func (s *Segment) Live() int { return s.Data.Len() - int(s.Deleted.GetCardinality()) }

// LiveModels is the sequence of the models that are not deleted.
func (s *Segment) LiveModels(yield func(model int) bool) {
	for model := range s.Data.Len() {
		if !s.Deleted.ContainsInt(model) && !yield(model) {
			return
		}
	}
}

// Size returns the bytes of one table.
func (s *Segment) Size(table segment.Table) int64 { return s.entry.Files[table].Size }

func (s *Segment) tables() segment.Table { return segment.TablesIn(s.version) }

var errMissing = errors.New("it is missing")

// mapSegment maps the files of an entry, and checks their sizes.
func mapSegment(folder Folder, e entry, version int, deleted *roaring.Bitmap) (*Segment, error) {
	s := &Segment{entry: e, version: version, folder: folder, Deleted: deleted, files: new(mappedFiles)}
	s.files.users.Store(1)
	s.verified = sync.OnceValue(func() error {
		err := s.Verify()
		if err == nil {
			s.Data.Accept()
		}
		return err
	})
	for table := range s.tables() {
		mapping, err := folder.Map(tableName(e.ID, table))
		switch {
		case errors.Is(err, fs.ErrNotExist):
			err = s.damage(table, errMissing)
		case err == nil:
			s.files.mappings[table] = mapping
			if size := int64(len(mapping.Bytes())); size != s.Size(table) {
				err = s.damage(table, fmt.Errorf("it has %d bytes instead of %d", size, s.Size(table)))
			}
		}
		if err != nil {
			return nil, errors.Join(err, s.close())
		}
	}
	return s, nil
}

// locate finds the columns in the mapped files.
func (s *Segment) locate() (err error) {
	var files [segment.TableCount]segment.File
	for table := range s.tables() {
		files[table] = segment.File{Data: s.files.mappings[table].Bytes(), Verified: s.intact[table]}
	}
	s.Data, err = segment.Open(files, s.version)
	if broken, ok := errors.AsType[*segment.TableError](err); ok {
		// Tables that disagree with each other do not say which is wrong.
		if err := s.Verify(); err != nil {
			return err
		}
		return s.damage(broken.Table, broken.Err)
	}
	if err == nil && s.Data.Len() != s.entry.Models {
		err = s.damage(segment.ModelTable, fmt.Errorf("it has %d models instead of %d", s.Data.Len(), s.entry.Models))
	}
	return err
}

func (s *Segment) damage(table segment.Table, err error) error {
	return &DamageError{s.folder.Path(tableName(s.entry.ID, table)), err}
}

// Verify compares every file with its checksum, and joins the errors.
func (s *Segment) Verify() error {
	var errs []error
	for table := range s.tables() {
		errs = append(errs, s.verifyTable(table))
		s.files.mappings[table].Release()
	}
	return errors.Join(errs...)
}

// VerifyOnce is Verify, done once. It must pass before anything is copied out of the segment.
func (s *Segment) VerifyOnce() error { return s.verified() }

// markIntact spares all checks of a segment that has not been located yet.
func (s *Segment) markIntact() {
	s.verified = func() error { return nil }
	for table := range s.intact {
		s.intact[table] = true
	}
}

// verifyChunk bounds the resident pages while a file is checksummed.
const verifyChunk = 64 << 20

func (s *Segment) verifyTable(table segment.Table) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil { // nothing below can panic but for a fault
			err = s.damage(table, errors.New("it was cut short or became unreadable while in use"))
		}
	}()
	var digest xxhash.Digest
	digest.Reset()
	mapping := s.files.mappings[table]
	data := mapping.Bytes()
	for ; len(data) > verifyChunk; data = data[verifyChunk:] {
		digest.Write(data[:verifyChunk])
		mapping.Release()
	}
	digest.Write(data)
	if hex(digest.Sum64()) != s.entry.Files[table].Checksum {
		return s.damage(table, errChecksum)
	}
	return nil
}

func (s *Segment) release() {
	for _, mapping := range s.files.mappings[:s.tables()] {
		mapping.Release()
	}
}

func (s *Segment) close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	if s.files.users.Add(-1) > 0 {
		return nil
	}
	var errs []error
	for table, mapping := range s.files.mappings {
		if mapping != nil {
			errs = append(errs, mapping.Close())
			s.files.mappings[table] = heapMapping(nil)
		}
	}
	return errors.Join(errs...)
}
