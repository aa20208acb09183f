package update

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// Remove drops the models at or below the locations, and returns their number.
func (t Target) Remove(ctx context.Context, locations []string) (int, error) {
	removed := map[store.Model]bool{}
	err := t.write(ctx, store.Existing, new(Options), func(c *change) error {
		for _, location := range locations {
			models, err := modelsAt(c.before, location)
			if err != nil {
				return err
			}
			for _, m := range models {
				c.remove(m)
				removed[m] = true
			}
			c.forgetRoots(c.before.StoredSpelling(store.CleanLocation(location)))
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(removed), nil
}

// Move gives models another location, and returns their number.
func (t Target) Move(ctx context.Context, from, to string) (moved int, err error) {
	if to == "" || !utf8.ValidString(to) {
		return 0, fmt.Errorf("cannot move to %q: the location is empty or is not UTF-8", to)
	}
	err = t.write(ctx, store.Existing, new(Options), func(c *change) error {
		models, err := modelsAt(c.before, from)
		if err != nil {
			return err
		}
		source, destination := c.before.StoredSpelling(store.CleanLocation(from)), c.before.StoredSpelling(store.CleanLocation(to))
		if source != destination && (strings.HasSuffix(to, "/") || c.before.IsFolder(destination)) {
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
func (c *change) move(models []store.Model, from, to string) error {
	moving := make(map[store.Model]bool, len(models))
	for _, m := range models {
		moving[m] = true
	}
	for _, m := range models {
		edit := &segment.Edit{Path: to + m.MappedPath()[len(from):]}
		if holder, taken := c.before.ModelAt(edit.Path); taken && !moving[holder] {
			return fmt.Errorf("cannot move %q to %q, where there is another model", m.MappedPath(), edit.Path)
		}
		stored, err := withOrigin(m)
		if err != nil {
			return err
		}
		if stored.origin.HasFile() {
			edit.Origin = stored.origin.Encode(segment.FileOf(edit.Path, m.Part()))
		}
		c.edit(m, edit)
	}
	return nil
}

// Reset empties the index, even a damaged one.
func (t Target) Reset(ctx context.Context) error {
	return t.write(ctx, store.Replace, new(Options), func(*change) error { return nil })
}

// Compact merges the index into as few segments as hold it.
func (t Target) Compact(ctx context.Context) error {
	return t.write(ctx, store.Existing, new(Options), func(c *change) error {
		c.compact = true
		return nil
	})
}

// modelsAt returns the models at or below a location, which must have some.
func modelsAt(ix *store.Snapshot, location string) ([]store.Model, error) {
	if location == "" {
		return nil, errors.New(`the location is empty; the whole index is "/"`)
	}
	models := slices.Collect(ix.Models(location))
	if len(models) > 0 || store.CleanLocation(location) == "/" {
		return models, nil
	}
	if nearest := ix.NearestLocation(location); nearest != "/" {
		return nil, fmt.Errorf("the index has nothing at %q; did you mean %q?", location, nearest)
	}
	return nil, fmt.Errorf("the index has nothing at %q", location)
}
