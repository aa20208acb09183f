//go:build unix

package scan

import (
	"io"
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// readFlags keep a pipe that has taken a file's place from blocking the open.
const readFlags = os.O_RDONLY | unix.O_NONBLOCK

// A descriptor reads a file with no system call but open, read and close.
// An os.File adds two, which shows when files are small and many.
type descriptor int

func open(path string) (io.ReadCloser, error) {
	for {
		fd, err := unix.Open(path, readFlags|unix.O_CLOEXEC, 0)
		if err == nil {
			return descriptor(fd), nil
		}
		if err != unix.EINTR {
			return nil, &fs.PathError{Op: "open", Path: path, Err: err}
		}
	}
}

func (d descriptor) Read(buffer []byte) (int, error) {
	for {
		switch n, err := unix.Read(int(d), buffer); {
		case err == nil && n == 0:
			return 0, io.EOF
		case err != unix.EINTR:
			return max(n, 0), err
		}
	}
}

func (d descriptor) Close() error { return unix.Close(int(d)) }

func stat(path string) (metadata, error) {
	var s unix.Stat_t
	err := unix.Stat(path, &s)
	for err == unix.EINTR {
		err = unix.Stat(path, &s)
	}
	if err != nil {
		return metadata{}, &fs.PathError{Op: "stat", Path: path, Err: err}
	}
	return metadata{size: s.Size, modified: s.Mtim.Nano(), changed: s.Ctim.Nano(), inode: uint64(s.Ino)}, nil
}
