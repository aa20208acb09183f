//go:build !unix

package scan

import "os"

const readFlags = os.O_RDONLY

func stat(path string) (metadata, error) {
	info, err := os.Stat(path)
	if err != nil {
		return metadata{}, err
	}
	return metadata{size: info.Size(), modified: info.ModTime().UnixNano()}, nil
}
