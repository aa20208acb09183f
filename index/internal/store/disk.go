package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/edsrzf/mmap-go"
	"github.com/gofrs/flock"
)

// Disk is the [Folder] at a path.
type Disk string

func (d Disk) Path(name string) string { return filepath.Join(string(d), name) }

func (d Disk) Make() error {
	parent := Disk(filepath.Dir(d.Path("")))
	err := os.Mkdir(string(d), 0o777)
	if errors.Is(err, fs.ErrNotExist) && parent != d {
		if err = parent.Make(); err == nil {
			err = os.Mkdir(string(d), 0o777)
		}
	}
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return parent.Sync("")
}

func (d Disk) List() ([]string, error) {
	entries, err := os.ReadDir(string(d))
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, err
}

const lockRetryDelay = 10 * time.Millisecond

// Lock takes a lock that the system drops when the process dies.
func (d Disk) Lock(ctx context.Context, waiting func()) (io.Closer, error) {
	lock := flock.New(d.Path(lockName), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if !locked && err == nil {
		waiting()
		_, err = lock.TryLockContext(ctx, lockRetryDelay)
	}
	return lock, err
}

func (d Disk) Read(name string) (data []byte, err error) {
	err = retry(isBusy, func() error { data, err = os.ReadFile(d.Path(name)); return err })
	return data, err
}

// retry repeats an operation for about two seconds while it fails because a file is busy.
func retry(busy func(error) bool, operation func() error) error {
	for delay := time.Millisecond; ; delay *= 2 {
		if err := operation(); err == nil || !busy(err) || delay > time.Second {
			return err
		}
		time.Sleep(delay)
	}
}

func (d Disk) Map(name string) (Mapping, error) {
	var file *os.File
	err := retry(isBusy, func() (err error) { file, err = os.OpenFile(d.Path(name), readFlags, 0); return err })
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() == 0 {
		return heapMapping(nil), nil // no system maps an empty file
	}
	data, err := mmap.MapRegion(file, int(info.Size()), mmap.RDONLY, 0, 0)
	if err != nil {
		return nil, &fs.PathError{Op: "map", Path: d.Path(name), Err: err}
	}
	return &fileMapping{data}, nil
}

func (d Disk) Create(name string) (io.WriteCloser, error) {
	return os.OpenFile(d.Path(name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func (d Disk) Sync(name string) error {
	if name == "" {
		return syncFolder(string(d))
	}
	return syncFile(d.Path(name), os.O_WRONLY)
}

func syncFile(path string, flags int) error {
	file, err := os.OpenFile(path, flags, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

func (d Disk) Rename(from, to string) error {
	return retry(isBusy, func() error { return rename(d.Path(from), d.Path(to)) })
}

func (d Disk) Remove(name string) error { return os.Remove(d.Path(name)) }

type fileMapping struct{ data mmap.MMap }

func (m *fileMapping) Bytes() []byte { return m.data }
func (m *fileMapping) Release()      { release(m.data) }
func (m *fileMapping) Close() error  { return m.data.Unmap() }
