//go:build unix

package store

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// readFlags keep a pipe in a file's place from blocking the open.
const readFlags = os.O_RDONLY | unix.O_NONBLOCK

func syncFolder(path string) error {
	err := syncFile(path, os.O_RDONLY)
	if errors.Is(err, unix.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil // some network file systems cannot sync a folder
	}
	return err
}

// isBusy is never true, since an open file keeps no one from reading or replacing it.
func isBusy(error) bool { return false }

func isFull(err error) bool { return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) }

func rename(from, to string) error { return os.Rename(from, to) }

// release is advice, so its failure does not matter.
func release(data []byte) { _ = unix.Madvise(data, unix.MADV_DONTNEED) }
