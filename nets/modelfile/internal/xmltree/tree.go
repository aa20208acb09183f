// Package xmltree reads XML, as modelling tools really write it, into a tree.
//
// It accepts what is ill-formed but has one plain meaning, such as "--" in a
// comment or a comment before the declaration. It never opens anything: an
// external entity is an error, and an external DTD is ignored.
//
// It exists because encoding/xml refuses such files and is several times
// slower. Parsing is one pass, and nothing is copied. The strings of a tree
// point into the bytes given to [Parse], so clone those that must outlive them.
package xmltree

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"
)

// The limits. The SAP reference model, 604 diagrams in one file, stays under a
// tenth of each.
const (
	// MaxSize is the size of a file in bytes.
	MaxSize = 128 << 20
	// MaxDepth is the nesting of elements. It lets readers recurse.
	MaxDepth = 512
	// MaxItems is the number of elements and attributes. It keeps a tree,
	// at 120 bytes an element, under a gigabyte.
	MaxItems = 6_000_000
	// MaxAttributes is the number of attributes of one element.
	MaxAttributes = 256
	// MaxExpansion is the number of bytes that declared entities may add to a file.
	MaxExpansion = 8 << 20
	// MaxEntityDepth is the nesting of entities that use other entities.
	MaxEntityDepth = 16
)

// A Document is a parsed file.
type Document struct {
	Root *Element
	// Warnings say where the reader had to mend the file.
	Warnings []string

	source string
	parser *parser
}

// An Element is a node of the tree. Its methods accept a nil receiver, which
// has no attributes and no children, so that look-ups can be chained.
type Element struct {
	// Name is the local name. Space is the namespace URI, or the prefix if
	// that is not declared.
	Name, Space string
	// Attrs leaves out namespace declarations.
	Attrs    []Attr
	Children []*Element
	// Text is the character data directly inside, without white space at its ends.
	Text string

	// offset is where the start tag is in the document. For an element from [New], it is the line.
	document *Document
	offset   int
}

// An Attr is an attribute. Space is empty unless it has a prefix. Line breaks
// in Value are kept.
type Attr struct{ Name, Space, Value string }

// Attr returns the value of an attribute, or "". It passes over attributes of
// foreign namespaces, which are other tools' extensions.
func (e *Element) Attr(local string) string {
	if e != nil {
		for i := range e.Attrs {
			if a := &e.Attrs[i]; a.Name == local && (a.Space == "" || a.Space == e.Space) {
				return a.Value
			}
		}
	}
	return ""
}

// Child returns the first child with the given local name, or nil.
func (e *Element) Child(local string) *Element {
	if e != nil {
		for _, child := range e.Children {
			if child.Name == local {
				return child
			}
		}
	}
	return nil
}

// All yields the children with the given local name.
func (e *Element) All(local string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for _, child := range e.Children {
			if child.Name == local && !yield(child) {
				return
			}
		}
	}
}

// Content returns Text, or "" for a nil element.
func (e *Element) Content() string {
	if e == nil {
		return ""
	}
	return e.Text
}

// Line returns the line of the start tag. It is cheapest in file order.
func (e *Element) Line() int {
	if e == nil {
		return 0
	}
	if e.document == nil {
		return e.offset
	}
	return e.document.line(e.offset)
}

// line counts from the position last asked for, so that a message for each
// element of a file costs one pass and not one each.
func (d *Document) line(offset int) int {
	mark := &d.parser.lineMark
	if offset >= mark.offset {
		mark.breaks += strings.Count(d.source[mark.offset:offset], "\n")
	} else {
		mark.breaks -= strings.Count(d.source[offset:mark.offset], "\n")
	}
	mark.offset = offset
	return mark.breaks + 1
}

// An Error is a place where a file cannot be read.
type Error struct {
	Line, Column int
	Cause        string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Cause)
}

func (d *Document) errorAt(offset int, format string, args ...any) error {
	before := d.source[:offset]
	column := 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return &Error{d.line(offset), column, fmt.Sprintf(format, args...)}
}
