package store

import (
	"errors"
	"os"
	"time"

	"golang.org/x/sys/windows"
)

const readFlags = os.O_RDONLY

// syncFolder does nothing: Windows cannot sync a folder, and rename writes through.
func syncFolder(string) error { return nil }

// rename tries for a while, since Windows refuses to replace a file that a reader has open.
func rename(from, to string) error {
	source, sourceErr := windows.UTF16PtrFromString(from)
	target, targetErr := windows.UTF16PtrFromString(to)
	if err := errors.Join(sourceErr, targetErr); err != nil {
		return err
	}
	for delay := time.Millisecond; ; delay *= 2 {
		err := windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH)
		if err == nil {
			return nil
		}
		if busy := err == windows.ERROR_ACCESS_DENIED || err == windows.ERROR_SHARING_VIOLATION; !busy || delay > time.Second {
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
		}
		time.Sleep(delay)
	}
}

// release does nothing: Windows trims the working set by itself.
func release([]byte) {}
