package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
)

// A diffSide is the models that one argument of diff stands for.
type diffSide struct {
	compare.Collection
	// name is the argument.
	name string
	kind sideKind
}

type sideKind uint8

const (
	// noVersion is what git gives for a file that was added or deleted.
	noVersion sideKind = iota
	oneModel
	fileOfModels
	folderOfModels
)

// only returns the model of a side that has one.
func (s *diffSide) only() (only index.Model) {
	for only = range s.Index.Models(s.Location) {
		break
	}
	return only
}

// openSide reads an argument as a file or a folder, or else as a path in the
// index. With -i it tries the index first. The caller must close the side's index.
func (cmd *diffCmd) openSide(ctx context.Context, c *console.Console, name string) (*diffSide, error) {
	if name == "/dev/null" || name == os.DevNull {
		ix, _, err := index.FromNets(ctx, slices.Values([]index.Source(nil)), index.Options{})
		return &diffSide{compare.Collection{Index: ix, Location: "/"}, name, noVersion}, err
	}
	file, part := splitPart(name)
	info, errFile := os.Stat(file)
	if errFile != nil || cmd.Index != "" && strings.HasPrefix(name, "/") {
		side, err := cmd.sideInIndex(cmd.nearest(), name, name)
		switch {
		case errFile == nil && err != nil:
		case errors.Is(err, index.ErrNoIndex):
			return nil, fmt.Errorf("there is no file or folder %s, and no index to look it up in", name)
		case err != nil:
			return nil, fmt.Errorf("there is no file or folder %s, and %w", name, err)
		default:
			return side, nil
		}
	}
	if info.IsDir() && index.Exists(file) {
		return cmd.sideInIndex(file, "/", name)
	}
	bar := c.NewBar()
	options, err := cmd.options(bar)
	if err != nil {
		return nil, err
	}
	ix, report, err := index.Load(ctx, []string{file}, options)
	if bar.Clear(); err != nil {
		return nil, err
	}
	summary{console: c}.loaded(&report)
	if info.IsDir() {
		return newSide(ix, "/", name)
	}
	side, err := newSide(ix, "/"+filepath.Base(file)+part, name)
	if err != nil && part != "" {
		return nil, fmt.Errorf(`%s has no model %q; "pqlc check" lists those that it has`, file, part[1:])
	} else if err != nil {
		return nil, fmt.Errorf("%s has no model", file)
	}
	side.IsFile = true
	return side, nil
}

func (cmd *diffCmd) sideInIndex(dir, location, name string) (*diffSide, error) {
	ix, err := cmd.checkReading(index.Open(dir))
	if err != nil {
		return nil, err
	}
	return newSide(ix, location, name)
}

// newSide takes over the index, and closes it on an error.
func newSide(ix *index.Index, location, name string) (side *diffSide, err error) {
	defer func() {
		if err != nil {
			ix.Close()
		}
	}()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	side = &diffSide{Collection: compare.Collection{Index: ix}, name: name, kind: folderOfModels}
	if side.Location, err = catalog.Locate(ix, location); err != nil {
		model, errModel := ix.FindModel(location)
		if errModel != nil {
			return nil, err
		}
		side.Location, err = model.Path(), nil
	}
	if _, isModel := ix.Model(side.Location); isModel {
		side.kind = oneModel
	} else if side.Location != "/" && strings.HasPrefix(side.only().Path(), side.Location+"#") {
		side.kind = fileOfModels
	}
	return side, nil
}

// splitPart divides "file#part" before its "#", unless that belongs to the name of a file or folder.
func splitPart(name string) (file, part string) {
	if _, err := os.Stat(name); err == nil {
		return name, ""
	}
	for at, c := range name {
		if c == '#' && isFile(name[:at]) {
			return name[:at], name[at:]
		}
	}
	return name, ""
}
