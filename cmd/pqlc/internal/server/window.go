package server

import (
	"context"
	"iter"
	"net/url"
	"strconv"
)

const (
	defaultLimit = 100
	// maxLimit keeps an answer to a few megabytes. /api/export has no limit.
	maxLimit = 10_000
)

// A window is the part of a list that a request asks for.
type window struct {
	Offset int  `json:"offset"`
	Limit  *int `json:"limit"`
}

func windowOf(parameters url.Values) (window, error) {
	w := window{Limit: new(defaultLimit)}
	for name, value := range map[string]*int{"offset": &w.Offset, "limit": w.Limit} {
		if !parameters.Has(name) {
			continue
		}
		var err error
		if *value, err = strconv.Atoi(parameters.Get(name)); err != nil {
			return w, badRequest("%s must be a whole number, not %q", name, parameters.Get(name))
		}
	}
	return w, w.validate()
}

// validate checks the window, and fills in the default limit.
func (w *window) validate() error {
	if w.Limit == nil {
		w.Limit = new(defaultLimit)
	}
	if w.Offset < 0 {
		return badRequest("offset must not be negative")
	}
	if *w.Limit < 0 || *w.Limit > maxLimit {
		return badRequest("limit must be from 0 to %d", maxLimit)
	}
	return nil
}

// slice yields the items that fall in a valid window. It stops early if ctx ends.
func slice[Item any](ctx context.Context, w window, items iter.Seq[Item]) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		seen := 0
		for item := range items {
			if seen++; seen-w.Offset > *w.Limit || ctx.Err() != nil || seen > w.Offset && !yield(item) {
				return
			}
		}
	}
}
