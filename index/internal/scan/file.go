package scan

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/cespare/xxhash/v2"
)

// A File is a regular file that a scan found.
type File struct {
	Folder *Folder
	Name   string
	// IndexPath is the file's path in an index.
	IndexPath string
	// Named is set for a file that was asked for, and not found in a folder.
	Named bool
	// Err says why the metadata could not be read.
	Err error
	metadata
}

// metadata is what any edit of a file changes, unless it comes within a tick of the edit before.
type metadata struct {
	size int64
	// modified and changed are in nanoseconds. Programs can set the first but not the second.
	modified, changed int64
	inode             uint64
}

// Path returns how the user would name the file.
func (f *File) Path() string { return filepath.Join(f.Folder.Path, f.Name) }

// Absolute returns the file's path below one of the roots.
func (f *File) Absolute() string { return filepath.Join(f.Folder.Absolute, f.Name) }

// Size returns the bytes that the file had when it was found.
func (f *File) Size() int64 { return f.size }

// Stat returns the file at an absolute path, which has the given path in an index.
func Stat(absolute, indexPath string) *File {
	folder := &Folder{Path: filepath.Dir(absolute), Absolute: filepath.Dir(absolute), IndexPath: path.Dir(indexPath)}
	file := &File{Folder: folder, Name: filepath.Base(absolute), IndexPath: indexPath}
	file.Err = file.stat()
	return file
}

func (f *File) stat() (err error) {
	f.metadata, err = stat(f.Path())
	return err
}

func statAll(ctx context.Context, files []*File, jobs int) {
	var workers sync.WaitGroup
	for share := range slices.Chunk(files, len(files)/max(jobs, 1)+1) {
		workers.Go(func() {
			for i := 0; i < len(share) && ctx.Err() == nil; i++ {
				share[i].Err = share[i].stat()
			}
		})
	}
	workers.Wait()
}

// Stamp hashes the file's metadata with a seed. It is never zero.
func (f *File) Stamp(seed uint64) uint64 {
	var fields [40]byte
	for i, field := range [...]uint64{seed, uint64(f.size), uint64(f.modified), uint64(f.changed), f.inode} {
		binary.LittleEndian.PutUint64(fields[8*i:], field)
	}
	return xxhash.Sum64(fields[:]) | 1
}

// The longest ticks of file clocks: FAT counts two seconds, and those that
// store fractions follow a timer of at most 16 ms.
const (
	coarseTick = 2100 * time.Millisecond
	fineTick   = 25 * time.Millisecond
)

// Stable reports whether every edit from now on will change the stamp.
func (f *File) Stable(now time.Time) bool {
	latest, tick := max(f.modified, f.changed), fineTick
	if latest%int64(time.Second) == 0 {
		tick = coarseTick
	}
	return now.UnixNano()-latest > int64(tick)
}

// Fingerprint hashes the names and stamps of all files, and reports whether all are stable.
func (t *Tree) Fingerprint(now time.Time) (fingerprint uint64, stable bool) {
	stable = true
	add := func(f *File) {
		fingerprint = f.Stamp(fingerprint ^ xxhash.Sum64String(f.IndexPath))
		// A date in the future would never become stable, and says nothing of when the next edit comes.
		stable = stable && (f.Stable(now) || !f.Stable(now.Add(2*coarseTick)))
	}
	for _, file := range t.Files {
		add(file)
	}
	for _, folder := range t.Folders {
		if folder.Attributes != nil {
			add(folder.Attributes)
		}
	}
	return fingerprint + uint64(len(t.Failed)), stable
}

// ErrUnwanted says that the start of a file was enough to turn it down.
var ErrUnwanted = errors.New("the file is of another kind")

// headSize is read before the rest, and is all that a large foreign file costs.
const headSize = 32 << 10

// Read returns a file of at most limit bytes, in the buffer if it fits. If
// wanted turns down the file's start, the error is [ErrUnwanted].
func (f *File) Read(buffer []byte, limit int, wanted func(head []byte) bool) ([]byte, error) {
	if f.Err != nil {
		return buffer[:0], f.Err
	}
	file, err := open(f.Path())
	if err != nil {
		return buffer[:0], err
	}
	defer file.Close()
	data, err := f.readUpTo(file, buffer[:0], headSize)
	if err == nil && !wanted(data) {
		return data, ErrUnwanted
	}
	if err == nil && len(data) == headSize && f.size <= int64(limit) {
		data, err = f.readUpTo(file, slices.Grow(data, max(int(f.size)-headSize, 0)+1), limit+1)
	}
	if err == nil && (f.size > int64(limit) || len(data) > limit) {
		err = fmt.Errorf("the file is larger than the limit of %d MiB", limit>>20)
	}
	return data, err
}

// Stream opens a file of any size for the time of a call.
func (f *File) Stream(read func(*io.SectionReader) error) error {
	file, err := os.OpenFile(f.Path(), readFlags, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(file, 0, info.Size()))
}

// readUpTo appends to data until it has size bytes or the file ends.
func (f *File) readUpTo(file io.Reader, data []byte, size int) ([]byte, error) {
	for len(data) < size {
		if len(data) == cap(data) {
			data = slices.Grow(data, headSize)
		}
		room := data[len(data):min(cap(data), size)]
		n, err := file.Read(room)
		// A short read that ends at the expected size has met the end, and spares another.
		if data = data[:len(data)+n]; err == io.EOF || err == nil && n < len(room) && int64(len(data)) == f.size {
			break
		} else if err != nil {
			return data, err
		}
	}
	return data, nil
}

// Gone reports whether there is certainly no file at a path. One in a folder that cannot be read is not gone.
func Gone(path string) bool {
	info, err := os.Stat(path)
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && !info.Mode().IsRegular()
}

// IsFolder reports whether there is a folder at a path.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Inode returns the number that a file or folder keeps when it is renamed, or zero if that is unknown.
func Inode(path string) uint64 {
	m, _ := stat(path) // which is zero on an error
	return m.inode
}
