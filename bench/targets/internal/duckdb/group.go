package duckdb

import (
	"context"
	"errors"
	"slices"
)

// GroupByOwner visits each value of the attribute Owner, with its number of models.
func (e *Engine) GroupByOwner(ctx context.Context, visit func(owner string, models int)) error {
	return eachGroup(ctx, e, "SELECT owner, count(*) FROM owners GROUP BY owner ORDER BY owner", visit)
}

// GroupByTask visits each label, with its number of models. DuckDB groups
// the labels' numbers, and is spared a join with their texts.
func (e *Engine) GroupByTask(ctx context.Context, visit func(label string, models int)) error {
	return eachGroup(ctx, e, "SELECT x, count(*) FROM slots GROUP BY x ORDER BY x", func(x int32, models int) {
		for s, segment := range e.labels.segments {
			if local, found := slices.BinarySearch(e.labels.numbers[s], x); found {
				visit(segment.Label(uint32(local)), models)
				return
			}
		}
	})
}

func eachGroup[Key string | int32](ctx context.Context, e *Engine, sql string, visit func(Key, int)) error {
	rows, err := e.conn.QueryContext(ctx, sql)
	if err != nil {
		return err
	}
	var (
		key    Key
		models int
	)
	for err == nil && rows.Next() {
		if err = rows.Scan(&key, &models); err == nil {
			visit(key, models)
		}
	}
	return errors.Join(err, rows.Err(), rows.Close())
}
