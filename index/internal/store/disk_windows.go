package store

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

const readFlags = os.O_RDONLY

// syncFolder does nothing: Windows cannot sync a folder, and rename writes through.
func syncFolder(string) error { return nil }

// isBusy recognises Windows' refusal to replace a file that is being read, or to read one that is being replaced.
func isBusy(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

func isFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL) || errors.Is(err, syscall.ENOSPC)
}

func rename(from, to string) error {
	source, sourceErr := windows.UTF16PtrFromString(from)
	target, targetErr := windows.UTF16PtrFromString(to)
	if err := errors.Join(sourceErr, targetErr); err != nil {
		return err
	}
	if err := windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH); err != nil {
		return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
	}
	return nil
}

// release does nothing: Windows trims the working set by itself.
func release([]byte) {}
