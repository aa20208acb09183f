//go:build !unix

package scan

import (
	"io"
	"os"
)

const readFlags = os.O_RDONLY

func open(path string) (io.ReadCloser, error) { return os.Open(path) }

func stat(path string) (metadata, error) {
	info, err := os.Stat(path)
	if err != nil {
		return metadata{}, err
	}
	return metadata{size: info.Size(), modified: info.ModTime().UnixNano()}, nil
}
