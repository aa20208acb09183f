// Package segment builds, merges and reads segments: immutable sets of models,
// each stored as five Arrow tables. docs/index-format.md draws the layout.
//
// Models are sorted by path and labels by their bytes, so that row numbers
// stand in for both orders. The package never touches the file system.
package segment

import (
	"io"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Version is the format version of every table.
const Version = 1

// A Table is one of a segment's files.
type Table uint8

// The tables.
const (
	ModelTable Table = iota
	RelationTable
	LabelTable
	PostingTable
	TermTable
	TableCount = iota
)

func (t Table) String() string {
	return [TableCount]string{"models", "relations", "labels", "postings", "terms"}[t]
}

// A Sink stores one table, whose bytes come from calling write. Calls for
// different tables may overlap.
type Sink func(t Table, write func(io.Writer) error) error

func (s Sink) store(t Table, rows int, columns []table.Column) error {
	return s(t, func(w io.Writer) error { return table.Write(w, Version, rows, columns) })
}

// models has a row a model, with all that queries do not touch until they print.
type models struct {
	path, part, name, format, reason table.Text
	verdict                          []uint8
	notes                            table.TextList
	attributeNames, attributeValues  table.TextList
	// spellings has an item a slot, as storedSpelling gives it.
	spellings table.TextList
	net       table.List[byte]
	origin    table.List[byte]
}

func (m *models) columns() []table.Column {
	return []table.Column{
		table.Texts("path", &m.path),
		table.Texts("part", &m.part),
		table.Texts("name", &m.name),
		table.Texts("format", &m.format),
		table.Numbers("verdict", &m.verdict),
		table.Texts("reason", &m.reason),
		table.TextLists("notes", &m.notes),
		table.TextLists("attribute_names", &m.attributeNames),
		table.TextLists("attribute_values", &m.attributeValues),
		table.TextLists("spellings", &m.spellings),
		table.Blobs("net", &m.net),
		table.Blobs("origin", &m.origin),
	}
}

// relations has a row a model, with all that queries read.
type relations struct {
	// labelled marks the models that have a slot.
	sound, queryable, labelled []uint64
	// slots holds each model's labels in ascending order.
	slots table.List[uint32]
	// facts holds a bit row for each unary fact and a matrix for each relation.
	facts [FactCount]table.List[uint64]
}

func (r *relations) columns() []table.Column {
	columns := make([]table.Column, 0, 4+FactCount)
	columns = append(columns,
		table.Flags("sound", &r.sound),
		table.Flags("queryable", &r.queryable),
		table.Flags("labelled", &r.labelled),
		table.Lists("labels", &r.slots))
	for fact := range Fact(FactCount) {
		columns = append(columns, table.Lists(fact.String(), &r.facts[fact]))
	}
	return columns
}

// labels is the dictionary, with a row a label.
type labels struct {
	text table.Text
	// models is empty for a frequent label, whose posting is a Roaring bitmap.
	models table.List[uint32]
	// bucket and next chain the labels into a hash table of as many buckets.
	bucket, next []uint32
	termCount    []uint32
}

func (l *labels) columns() []table.Column {
	return []table.Column{
		table.Texts("label", &l.text),
		table.Lists("models", &l.models),
		table.Numbers("bucket", &l.bucket),
		table.Numbers("next", &l.next),
		table.Numbers("term_count", &l.termCount),
	}
}

// postings has a row for each fact about a frequent label or a frequent pair.
type postings struct {
	key    []uint64
	count  []uint32
	bitmap table.List[byte]
}

func (p *postings) columns() []table.Column {
	return []table.Column{
		table.Numbers("key", &p.key),
		table.Numbers("count", &p.count),
		table.Blobs("bitmap", &p.bitmap),
	}
}

// terms is the inverted index from stemmed words to labels, with a row a term.
type terms struct {
	text   table.Text
	labels table.List[uint32]
}

func (t *terms) columns() []table.Column {
	return []table.Column{table.Texts("term", &t.text), table.Lists("labels", &t.labels)}
}
