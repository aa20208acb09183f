package index

import (
	"context"
	"fmt"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// Remove drops the models at or below the locations, each of which must have
// some, and returns their number. Their files stay.
func Remove(ctx context.Context, dir string, locations ...string) (removed int, err error) {
	return onDisk(dir).remove(ctx, locations)
}

func (t target) remove(ctx context.Context, locations []string) (int, error) {
	removed := map[Model]bool{}
	err := t.write(ctx, store.Existing, new(Options), func(c *change) error {
		for _, location := range locations {
			models, err := c.before.modelsAt(location)
			if err != nil {
				return err
			}
			for _, m := range models {
				c.remove(m)
				removed[m] = true
			}
			c.forgetRoots(c.before.storedSpelling(cleanLocation(location)))
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(removed), nil
}

// Move gives a model, a file's models or a folder another location, and returns
// the number of models. If to is a folder, or ends in a slash, they go into it.
// A moved model stays tied to its file: updates refresh it where it now is.
func Move(ctx context.Context, dir, from, to string) (moved int, err error) {
	return onDisk(dir).move(ctx, from, to)
}

func (t target) move(ctx context.Context, from, to string) (moved int, err error) {
	if to == "" || !utf8.ValidString(to) {
		return 0, fmt.Errorf("cannot move to %q: the location is empty or is not UTF-8", to)
	}
	err = t.write(ctx, store.Existing, new(Options), func(c *change) error {
		models, err := c.before.modelsAt(from)
		if err != nil {
			return err
		}
		source, destination := c.before.storedSpelling(cleanLocation(from)), c.before.storedSpelling(cleanLocation(to))
		if source != destination && (strings.HasSuffix(to, "/") || c.before.isFolder(destination)) {
			destination = path.Join(destination, path.Base(source))
		}
		if source == destination {
			return fmt.Errorf("%q is there already", source)
		}
		moved = len(models)
		return c.move(models, strings.TrimSuffix(source, "/"), destination)
	})
	if err != nil {
		return 0, err
	}
	return moved, nil
}

// move replaces a prefix of the paths of models.
func (c *change) move(models []Model, from, to string) error {
	moving := make(map[Model]bool, len(models))
	for _, m := range models {
		moving[m] = true
	}
	for _, m := range models {
		edit := &segment.Edit{Path: to + m.path()[len(from):]}
		if holder, taken := c.before.modelAt(edit.Path); taken && !moving[holder] {
			return fmt.Errorf("cannot move %q to %q, where there is another model", m.path(), edit.Path)
		}
		stored, err := m.withOrigin()
		if err != nil {
			return err
		}
		if stored.origin.HasFile() {
			edit.Origin = stored.origin.Encode(segment.FileOf(edit.Path, m.part()))
		}
		c.edit(m, edit)
	}
	return nil
}

// Reset empties the index in a folder, even a damaged one. It touches no file but the index's own.
func Reset(ctx context.Context, dir string) error { return onDisk(dir).reset(ctx) }

func (t target) reset(ctx context.Context) error {
	return t.write(ctx, store.Replace, new(Options), func(*change) error { return nil })
}

// Compact merges an index into as few segments as hold it, without the deleted models.
func Compact(ctx context.Context, dir string) error { return onDisk(dir).compact(ctx) }

func (t target) compact(ctx context.Context) error {
	return t.write(ctx, store.Existing, new(Options), func(c *change) error {
		c.compact = true
		return nil
	})
}
