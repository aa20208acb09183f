// Package segment builds, merges and reads segments: immutable sets of models,
// each stored as seven Arrow tables. docs/internals/index-format.md draws the layout.
//
// Models are sorted by path and labels by their bytes, so that row numbers
// stand in for both orders. The package never touches the file system.
package segment

import (
	"io"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Version is the format version that is written. All earlier ones are read too.
const Version = 3

// A Table is one of a segment's files.
type Table uint8

// The tables.
const (
	ModelTable Table = iota
	RelationTable
	LabelTable
	PostingTable
	TermTable
	ValueTable
	ChecksumTable
	TableCount = iota
)

func (t Table) String() string {
	return [TableCount]string{"models", "relations", "labels", "postings", "terms", "values", "checksums"}[t]
}

// TablesIn returns the number of tables that a format version has.
func TablesIn(version int) Table {
	if version == 1 {
		return ValueTable
	}
	return TableCount
}

// A Sink stores one table, whose bytes come from calling write. Calls for
// different tables may overlap.
type Sink func(t Table, write func(io.Writer) error) error

// A writer stores the tables of one segment, and last of all their checksums.
type writer struct {
	sink    Sink
	summers [ChecksumTable]table.Summer
}

func (w *writer) store(t Table, rows int, columns []table.Column) error {
	return w.sink(t, func(file io.Writer) error {
		if t != ChecksumTable {
			file = io.MultiWriter(file, &w.summers[t])
		}
		return table.Write(file, Version, rows, columns)
	})
}

func (w *writer) finish() error {
	c := checksums{table.MakeList[uint32](0, 0)}
	for _, summer := range w.summers {
		c.blocks.Append(summer.Sums)
	}
	return w.store(ChecksumTable, c.blocks.Len(), c.columns())
}

// models has a row a model, with all that queries do not touch until they print.
type models struct {
	path, part, name, format, reason table.Text
	verdict                          table.Array[uint8]
	notes                            table.TextList
	attributeNames, attributeValues  table.TextList
	// spellings has an item a slot, as storedSpelling gives it.
	spellings table.TextList
	net       table.List[byte]
	origin    table.List[byte]
	// properties holds each model's encoded tags.
	properties table.List[byte]
}

func (m *models) columns(version int) []table.Column {
	columns := []table.Column{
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
	if version == 1 {
		return columns
	}
	return append(columns, table.Blobs("properties", &m.properties))
}

// relations has a row a model, with all that queries read.
type relations struct {
	// labelled marks the models that have a slot.
	sound, queryable, labelled table.Array[uint64]
	// slots holds each model's labels in ascending order.
	slots table.List[uint32]
	// facts holds a bit row for each unary fact and a matrix for each relation.
	facts [FactCount]table.List[uint64]
}

func (r *relations) columns(version int) []table.Column {
	columns := make([]table.Column, 0, 4+FactCount)
	columns = append(columns,
		table.Flags("sound", &r.sound),
		table.Flags("queryable", &r.queryable),
		table.Flags("labelled", &r.labelled),
		table.Lists("labels", &r.slots))
	for fact := range factsIn(version) {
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
	bucket, next table.Array[uint32]
	termCount    table.Array[uint32]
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

// postings has a row for each fact about a frequent label, or about a pair of many models.
type postings struct {
	key    table.Array[uint64]
	count  table.Array[uint32]
	bitmap table.List[byte]
	// partners and cells are empty but in the row of the models that have a paired label. There they have
	// the label itself and each greater one that shares a model with it, and that pair's cells unless it has bitmaps.
	partners table.List[uint32]
	cells    table.ListList[cell]
}

func (p *postings) columns(version int) []table.Column {
	columns := []table.Column{
		table.Numbers("key", &p.key),
		table.Numbers("count", &p.count),
		table.Blobs("bitmap", &p.bitmap),
	}
	if version < 3 {
		return columns
	}
	return append(columns, table.Lists("partners", &p.partners), table.Nested(&p.cells.Nesting, table.Lists("cells", &p.cells.Items)))
}

// terms is the inverted index from stemmed words to labels, with a row a term.
type terms struct {
	text   table.Text
	labels table.List[uint32]
}

func (t *terms) columns() []table.Column {
	return []table.Column{table.Texts("term", &t.text), table.Lists("labels", &t.labels)}
}

// values has a row for each attribute and property, sorted by kind and name.
type values struct {
	kind table.Array[uint8]
	name table.Text
	// text, lists and bitmaps have an item for each value. Its posting is a list or a Roaring bitmap.
	text    table.TextList
	lists   table.ListList[uint32]
	bitmaps table.ListList[byte]
}

func (v *values) columns() []table.Column {
	return []table.Column{
		table.Numbers("kind", &v.kind),
		table.Texts("name", &v.name),
		table.TextLists("values", &v.text),
		table.Nested(&v.lists.Nesting, table.Lists("lists", &v.lists.Items)),
		table.Nested(&v.bitmaps.Nesting, table.Blobs("bitmaps", &v.bitmaps.Items)),
	}
}

// checksums has a row for each other table, with a checksum for each block of its file.
type checksums struct{ blocks table.List[uint32] }

func (c *checksums) columns() []table.Column { return []table.Column{table.Lists("crc32c", &c.blocks)} }
