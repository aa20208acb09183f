package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
)

// A Snapshot is the segments of one commit. Later commits do not disturb it.
type Snapshot struct {
	Segments   []*Segment
	Generation uint64
	// Version is the format version.
	Version  int
	Settings Settings

	folder Folder
	// manifest is the file as it was read.
	manifest []byte
}

// Opening checksums the files of up to smallFile bytes until it has read
// openingChecksums bytes, which takes about half a millisecond.
const (
	smallFile        = 1 << 20
	openingChecksums = 2 << 20
)

// Open maps the latest commit, in a time that does not grow with its models.
func Open(folder Folder) (*Snapshot, error) { return open(folder, (*Snapshot).checkSmallFiles) }

// OpenVerified is Open with every checksum compared. It joins the errors of all damaged files.
func OpenVerified(folder Folder) (*Snapshot, error) {
	return open(folder, func(s *Snapshot) error {
		for _, stored := range s.Segments {
			stored.markIntact() // or else the snapshot is not returned
		}
		return s.Verify()
	})
}

func open(folder Folder, check func(*Snapshot) error) (*Snapshot, error) {
	for {
		data, err := folder.Read(manifestName)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, noIndex(folder)
		}
		if err != nil {
			return nil, err
		}
		s := &Snapshot{folder: folder, manifest: data}
		err = errors.Join(s.mapSegments(), check(s))
		for i := 0; err == nil && i < len(s.Segments); i++ {
			err = s.Segments[i].locate()
		}
		if err == nil {
			return s, nil
		}
		err = errors.Join(err, s.Close())
		// A writer may have committed and cleared the old files since the manifest was read.
		if !s.Stale() {
			return nil, err
		}
	}
}

func (s *Snapshot) mapSegments() error {
	m, err := decodeManifest(s.manifest)
	if _, other := errors.AsType[versionError](err); other {
		return fmt.Errorf("cannot read %s: %w", s.folder.Path(manifestName), err)
	}
	if err != nil {
		return &DamageError{s.folder.Path(manifestName), err}
	}
	s.Generation, s.Version, s.Settings = m.Generation, m.version, m.Settings
	var errs []error
	for _, e := range m.Segments {
		deleted, err := e.deletions()
		if err != nil {
			return &DamageError{s.folder.Path(manifestName), err}
		}
		if mapped, err := mapSegment(s.folder, e, m.version, deleted); err != nil {
			errs = append(errs, err)
		} else {
			s.Segments = append(s.Segments, mapped)
		}
	}
	return errors.Join(errs...)
}

func (s *Snapshot) checkSmallFiles() error {
	left := int64(openingChecksums)
	for _, stored := range s.Segments {
		for table := range stored.tables() {
			if size := stored.Size(table); size <= min(smallFile, left) {
				left -= size
				if err := stored.verifyTable(table); err != nil {
					return err
				}
				stored.intact[table] = true
			}
		}
	}
	return nil
}

// Stale reports whether the folder's manifest is no longer this snapshot's.
func (s *Snapshot) Stale() bool {
	data, err := s.folder.Read(manifestName)
	return err != nil || !bytes.Equal(data, s.manifest)
}

// Size returns the bytes of all files.
func (s *Snapshot) Size() int64 {
	size := int64(len(s.manifest))
	for _, stored := range s.Segments {
		for _, file := range stored.entry.Files {
			size += file.Size
		}
	}
	return size
}

// Verify compares every file with its checksum, and joins the errors.
func (s *Snapshot) Verify() error {
	var errs []error
	for _, stored := range s.Segments {
		errs = append(errs, stored.Verify())
	}
	return errors.Join(errs...)
}

// A Failure is the panic of a read that fails and has no way to return an error.
type Failure struct{ Err error }

func (f Failure) Error() string { return f.Err.Error() }

// Explain returns the damage behind a recovered panic. If there is none the
// panic is a bug, and Explain lets it go on.
func (s *Snapshot) Explain(recovered any) error {
	if failure, ok := recovered.(Failure); ok {
		return failure.Err
	}
	if _, ok := recovered.(runtime.Error); ok {
		if err := s.Verify(); err != nil {
			return err
		}
	}
	panic(recovered)
}

// Recover, when deferred, turns a panic that a damaged file caused into an error.
func (s *Snapshot) Recover(err *error) {
	if recovered := recover(); recovered != nil {
		*err = s.Explain(recovered)
	}
}

// Close unmaps the files. It may be called again.
func (s *Snapshot) Close() error {
	var errs []error
	for _, stored := range s.Segments {
		errs = append(errs, stored.close())
	}
	s.Segments = nil
	return errors.Join(errs...)
}
