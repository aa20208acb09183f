package generate

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pqlc/pqlc/index"
)

// Name tells collections apart, as in "hot-1000".
func (c Collection) Name() string {
	name := fmt.Sprintf("%s-%d", c.Vocabulary(), c.Models)
	if c.Size != 0 {
		name += fmt.Sprintf("-size%d", c.Size)
	}
	if c.Owned {
		name += "-owned"
	}
	if c.Seed != 0 {
		name += fmt.Sprintf("-seed%d", c.Seed)
	}
	return name
}

// KeptIndex returns the folder of the collection's index below a work folder, and builds it if it is not there.
func (c Collection) KeptIndex(ctx context.Context, work string) (string, error) {
	return Keep(filepath.Join(work, c.Name()), func(dir string) error { return c.AddTo(ctx, dir, index.Options{}) })
}

// KeptFiles is KeptIndex for PNML files.
func (c Collection) KeptFiles(ctx context.Context, work string) (string, error) {
	return Keep(filepath.Join(work, c.Name()+"-files"), func(dir string) error { return c.WriteFiles(ctx, dir) })
}

// Keep fills a folder unless it exists. It is filled under another name, so
// that an interrupted one is never taken for a whole one.
func Keep(dir string, fill func(draft string) error) (string, error) {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		return dir, err
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return "", err
	}
	draft, err := os.MkdirTemp(filepath.Dir(dir), "draft-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(draft)
	if err := fill(draft); err != nil {
		return "", err
	}
	return dir, os.Rename(draft, dir)
}
