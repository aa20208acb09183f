package duckdb

import (
	"context"
	sqldriver "database/sql/driver"
	"errors"
	"fmt"
	"slices"

	driver "github.com/duckdb/duckdb-go/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// The tables are written in the order of their columns, so that zone maps lead a
// scan for a label or a pair straight to its row groups. Facts are bit flags.
// A row of pairs also has the facts of (y, x), so that one order serves a
// constant on either side. The facts of the order rules have a column of their own.
const schema = `
CREATE TABLE models (model INTEGER NOT NULL, tasks INTEGER NOT NULL);
CREATE TABLE owners (model INTEGER NOT NULL, owner VARCHAR NOT NULL);
CREATE TABLE slots (x INTEGER NOT NULL, model INTEGER NOT NULL, facts UTINYINT NOT NULL);
CREATE TABLE pairs (x INTEGER NOT NULL, y INTEGER NOT NULL, model INTEGER NOT NULL,
                    facts UTINYINT NOT NULL, converse UTINYINT NOT NULL, ordering UTINYINT NOT NULL);`

// stored lists the facts that the workloads read, in the order of their flags: by arity, and then those of the order rules.
var stored = [...][]string{
	1:        {"occurs", "always"},
	2:        {"together", "exclusive", "inseparable", "non_causal_pair", "non_concurrent_pair"},
	ordering: {"follows", "directly_follows", "precedes", "responds", "requires"},
}

const ordering = 3

// flagOf returns the flag of a predicate's fact, or zero if that is not stored.
func flagOf(p ir.Predicate) uint8 {
	definition := p.Definition()
	if at := slices.Index(stored[definition.Arity], definition.Fact); at >= 0 {
		return 1 << at
	}
	return 0
}

// The rows for one x are sorted as integers that hold y, the model and three sets of flags.
const (
	flagBits  = 5
	modelBits = 24
	labelBits = 64 - modelBits - 3*flagBits
)

type column struct {
	offsets []int32
	words   []uint64
}

// A reader goes through the labels of one segment.
type reader struct {
	*index.Segment
	firstModel int
	numbers    []int32
	next       uint32
	facts      [len(stored)][]column
}

func newReader(segment *index.Segment, firstModel int, numbers []int32) (*reader, error) {
	r := &reader{Segment: segment, firstModel: firstModel, numbers: numbers}
	for arity, names := range stored {
		for _, name := range names {
			fact, ok := index.LookupFact(name)
			if !ok {
				return nil, fmt.Errorf("the index has no column %s", name)
			}
			offsets, words := segment.Facts(fact)
			r.facts[arity] = append(r.facts[arity], column{offsets, words})
		}
	}
	return r, nil
}

// flags gathers one bit of each of a model's facts.
func (r *reader) flags(kind, model, at int) (flags uint64) {
	for i, c := range r.facts[kind] {
		flags |= c.words[int(c.offsets[model])+at>>6] >> (at & 63) & 1 << i
	}
	return flags
}

func (r *reader) sound(model int) bool {
	scope, _ := r.Scope(false)
	return scope[model>>6]>>(model&63)&1 != 0
}

type loader struct {
	models, owners, slots, pairs *driver.Appender
	rows                         []uint64
}

func load(ctx context.Context, connector *driver.Connector, labels *dictionary) (err error) {
	conn, err := connector.Connect(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	if _, err := conn.(sqldriver.ExecerContext).ExecContext(ctx, schema, nil); err != nil {
		return err
	}
	var l loader
	for table, appender := range map[string]**driver.Appender{"models": &l.models, "owners": &l.owners, "slots": &l.slots, "pairs": &l.pairs} {
		if *appender, err = driver.NewAppenderFromConn(conn, "", table); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, (*appender).Close()) }()
	}
	readers, err := l.addModels(labels)
	for x := int32(0); x < labels.size && err == nil; x++ {
		err = errors.Join(ctx.Err(), l.addLabel(readers, x))
	}
	return err
}

func (l *loader) addModels(labels *dictionary) (readers []*reader, err error) {
	first := 0
	for s, segment := range labels.segments {
		r, err := newReader(segment, first, labels.numbers[s])
		if err != nil {
			return nil, err
		}
		offsets, _ := r.Slots()
		for model := range r.Len() {
			if !r.sound(model) {
				continue
			}
			if err := l.models.AppendRow(int32(first+model), offsets[model+1]-offsets[model]); err != nil {
				return nil, err
			}
			if owner, _ := r.Model(model).Attribute("Owner"); owner != "" {
				if err := l.owners.AppendRow(int32(first+model), owner); err != nil {
					return nil, err
				}
			}
		}
		readers, first = append(readers, r), first+r.Len()
	}
	if first > 1<<modelBits || labels.size > 1<<labelBits {
		return nil, fmt.Errorf("the loader takes at most %d models and %d labels", 1<<modelBits, 1<<labelBits)
	}
	return readers, nil
}

// addLabel writes the rows for one x, which must come in ascending order.
func (l *loader) addLabel(readers []*reader, x int32) error {
	l.rows = l.rows[:0]
	for _, r := range readers {
		if int(r.next) == len(r.numbers) || r.numbers[r.next] != x {
			continue
		}
		posting := r.Posting(r.next)
		for model := range posting.All() {
			if err := l.addSlot(r, int(model)); err != nil {
				return err
			}
		}
		r.next++
	}
	slices.Sort(l.rows)
	for _, row := range l.rows {
		const flagMask = 1<<flagBits - 1
		y, model := int32(row>>(64-labelBits)), int32(row>>(3*flagBits)&(1<<modelBits-1))
		if err := l.pairs.AppendRow(x, y, model, uint8(row>>flagBits&flagMask), uint8(row&flagMask), uint8(row>>(2*flagBits)&flagMask)); err != nil {
			return err
		}
	}
	return nil
}

// addSlot writes the row for the reader's label in a model, and collects its pairs.
func (l *loader) addSlot(r *reader, model int) error {
	if !r.sound(model) {
		return nil
	}
	offsets, slots := r.Slots()
	slots = slots[offsets[model]:offsets[model+1]]
	x, stride, number := slices.Index(slots, r.next), index.Stride(len(slots)), r.firstModel+model
	for y, label := range slots {
		key := uint64(r.numbers[label])<<modelBits | uint64(number)
		flags := r.flags(ordering, model, x*stride+y)<<(2*flagBits) | r.flags(2, model, x*stride+y)<<flagBits | r.flags(2, model, y*stride+x)
		l.rows = append(l.rows, key<<(3*flagBits)|flags)
	}
	return l.slots.AppendRow(r.numbers[r.next], int32(number), uint8(r.flags(1, model, x)))
}
