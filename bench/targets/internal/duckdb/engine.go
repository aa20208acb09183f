// Package duckdb answers the benchmark queries with DuckDB, over tables that
// hold the same relations as an index.
package duckdb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
)

// An Engine is a database that was loaded from an index.
type Engine struct {
	db      *sql.DB
	conn    *sql.Conn
	labels  *dictionary
	models  int
	version string
}

// Name returns "DuckDB" and its version.
func (e *Engine) Name() string { return "DuckDB " + e.version }

// Close closes the database.
func (e *Engine) Close() error { return errors.Join(e.conn.Close(), e.db.Close()) }

// A selection is SQL for some models, each once, that stands for them or for all the others.
type selection struct {
	sql        string
	complement bool
}

// translate returns equivalent ways to write a query.
func (e *Engine) translate(q query.Query) ([]selection, error) {
	if q.Similar {
		return nil, errors.New("the SQL takes exact labels only")
	}
	labels := make([]int32, len(q.Labels))
	for i, label := range q.Labels {
		var found bool
		if labels[i], found = e.labels.find(label); !found {
			labels[i] = int32(-1 - slices.Index(q.Labels, label))
		}
	}
	if Decides(q.Shape) {
		return []selection{orderRule(q.Where, e.labelsOf(q, q.Where.Args[0], labels), e.labelsOf(q, q.Where.Args[1], labels))}, nil
	}
	isWide := false
	for node := range q.Where.Walk() {
		isWide = isWide || node.Kind == query.Own
		if (node.Kind == query.Predicate || node.Kind == query.Construction) && flagOf(node.Predicate) == 0 {
			return nil, fmt.Errorf("the tables do not hold %v", node.Predicate)
		}
	}
	if isWide {
		return []selection{wide{labels}.condition(q.Where)}, nil
	}
	return narrow{labels}.condition(q.Where).selections()
}

// trial is the time that each way to write a query gets to prove itself.
const trial = 2 * time.Millisecond

// Prepare resolves the labels to integer constants, prepares each way to write
// the query, and keeps the fastest.
func (e *Engine) Prepare(ctx context.Context, q query.Query) (peer.Statement, error) {
	selections, err := e.translate(q)
	if err != nil {
		return nil, err
	}
	fastest, least, counts := selections[0], math.Inf(1), map[int]bool{}
	if len(selections) > 1 {
		for _, candidate := range selections {
			seconds, err := e.try(ctx, candidate, counts)
			if err != nil {
				return nil, err
			}
			if seconds < least {
				fastest, least = candidate, seconds
			}
		}
	}
	if len(counts) > 1 {
		return nil, fmt.Errorf("the ways to write the query give different counts: %v", selections)
	}
	return e.prepare(ctx, fastest)
}

// try times a selection, and records the counts that it gives.
func (e *Engine) try(ctx context.Context, candidate selection, counts map[int]bool) (seconds float64, err error) {
	s, err := e.prepare(ctx, candidate)
	if err != nil {
		return 0, err
	}
	defer s.Close()
	return timing.Median(trial, func() error {
		count, err := s.Count(ctx)
		counts[count] = true
		return err
	})
}

func (e *Engine) prepare(ctx context.Context, models selection) (*statement, error) {
	text := fmt.Sprintf("SELECT count(*) FROM (%s)", models.sql)
	if models.complement {
		text = fmt.Sprintf("SELECT %d - count(*) FROM (%s)", e.models, models.sql)
	}
	count, err := e.conn.PrepareContext(ctx, text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text, err)
	}
	return &statement{e.conn, models, count}, nil
}

type statement struct {
	conn   *sql.Conn
	models selection
	count  *sql.Stmt
}

func (s *statement) Count(ctx context.Context) (count int, err error) {
	err = s.count.QueryRowContext(ctx).Scan(&count)
	return count, err
}

func (s *statement) Digest(ctx context.Context) (d peer.Digest, err error) {
	from := "(" + s.models.sql + ")"
	if s.models.complement {
		from = "models ANTI JOIN " + from + " USING (model)"
	}
	text := fmt.Sprintf(`SELECT count(*), coalesce(sum(model), 0)::BIGINT,
		coalesce(sum(model::BIGINT * model %% %d), 0)::BIGINT FROM %s`, peer.Modulus, from)
	err = s.conn.QueryRowContext(ctx, text).Scan(&d.Count, &d.Sum, &d.Squares)
	return d, err
}

func (s *statement) Close() error { return s.count.Close() }
