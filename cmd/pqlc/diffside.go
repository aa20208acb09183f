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
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

// A diffSide is the models that one argument of diff stands for.
type diffSide struct {
	compare.Collection
	// name is the argument.
	name string
	kind sideKind
	// isRead says that the models were read from their files just now, and are not those of a stored index.
	isRead bool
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
		return &diffSide{Collection: compare.Collection{Index: ix, Location: "/"}, name: name, kind: noVersion}, err
	}
	file, _ := splitPart(name)
	info, errFile := os.Stat(file)
	if errFile != nil || cmd.Index != "" && strings.HasPrefix(name, "/") {
		side, err := cmd.sideInIndex(ctx, c, cmd.nearest(), name, name)
		switch {
		case errFile == nil && err != nil: // The index lacks the path, so the file is read.
		case errors.Is(err, index.ErrNoIndex):
			return nil, fmt.Errorf("there is no file or folder %s, and no index to look it up in", name)
		case err != nil:
			return nil, fmt.Errorf("there is no file or folder %s, and %w", name, err)
		default:
			return side, nil
		}
	}
	if info.IsDir() && index.Exists(file) {
		return cmd.sideInIndex(ctx, c, file, "/", name)
	}
	return cmd.readSide(ctx, c, name, info.IsDir())
}

// readSide reads the models of a file or a folder.
func (cmd *diffCmd) readSide(ctx context.Context, c *console.Console, name string, isFolder bool) (*diffSide, error) {
	file, part := splitPart(name)
	bar := c.NewBar()
	options, err := cmd.options(c, bar)
	if err != nil {
		return nil, err
	}
	ix, report, err := index.Load(ctx, []string{file}, options)
	bar.Clear()
	if err != nil {
		return nil, err
	}
	if noted := len(report.Noted); noted > 0 {
		c.Warnf(`pqlc had to assume or simplify something in %s of %s; "pqlc check %[2]s" says what`, display.Count(noted, "model"), file)
		report.Noted = nil
	}
	summary{console: c, verbose: cmd.Verbose}.loaded(&report)
	location := "/"
	if !isFolder {
		location += filepath.Base(file) + part
	}
	side, err := newSide(ix, location, name)
	if err != nil && isFolder {
		return nil, err
	} else if err != nil && part != "" {
		return nil, fmt.Errorf(`%s has no model %q; "pqlc check" lists those that it has`, file, part[1:])
	} else if err != nil {
		return nil, fmt.Errorf("%s has no model", file)
	}
	side.IsFile, side.isRead = !isFolder, true
	return side, nil
}

func (cmd *diffCmd) sideInIndex(ctx context.Context, c *console.Console, dir, location, name string) (*diffSide, error) {
	ix, err := cmd.openIndex(ctx, c, dir)
	if err != nil {
		return nil, err
	}
	return newSide(ix, location, name)
}

// shareGlossary puts both sides under one glossary, or a wording on one side would differ from its term on the other.
func shareGlossary(ctx context.Context, c *console.Console, old, new *diffSide) error {
	if old.Index.Glossary().Equal(new.Index.Glossary()) {
		return nil
	}
	with, without := old, new
	if len(with.Index.Glossary().Terms()) == 0 {
		with, without = new, old
	}
	if len(without.Index.Glossary().Terms()) > 0 {
		return fmt.Errorf("%s and %s were indexed with different glossaries; choose one with --glossary FILE, or none with --no-glossary", old.name, new.name)
	}
	c.Notef("both versions are compared under the glossary of %s", with.name)
	reworded, err := underGlossary(ctx, c, without.Index, with.Index.Glossary())
	if err == nil {
		without.Index = reworded
	}
	return err
}

// newSide returns a side that owns the index. On an error it closes the index.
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
