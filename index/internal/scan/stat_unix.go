//go:build unix

package scan

import (
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// readFlags keep a pipe that has taken a file's place from blocking the open.
const readFlags = os.O_RDONLY | unix.O_NONBLOCK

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
