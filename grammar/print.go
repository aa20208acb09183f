package grammar

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// String returns the node as PQL on one line. Parentheses are [Group] nodes,
// so the text of a parsed query parses to the same tree.
func (n *Node) String() string { return string(n.appendText(nil, math.MaxInt)) }

// appendText may cut the text short once out is longer than limit.
func (n *Node) appendText(out []byte, limit int) []byte {
	if len(n.Text) > limit {
		return append(out, n.Text[:limit+1]...)
	}
	out = n.appendHead(out)
	for i, arg := range n.Args {
		if len(out) > limit {
			return out
		}
		if i > 0 {
			out = append(out, kinds[n.Kind].between...)
		}
		out = arg.appendText(out, limit)
	}
	return append(out, kinds[n.Kind].close...)
}

// appendHead appends what comes before the node's operands.
func (n *Node) appendHead(out []byte) []byte {
	switch n.Kind {
	case String, Task:
		return n.appendString(out)
	case SimilarTask:
		return n.appendString(append(out, '~'))
	case LikeTask:
		return n.appendString(append(out, wordLike+" "...))
	case ThresholdTask:
		out = append(n.appendString(out), '[')
		return append(strconv.AppendFloat(out, n.Threshold, 'f', -1, 64), ']')
	}
	return append(append(out, n.Text...), kinds[n.Kind].open...)
}

func (n *Node) appendString(out []byte) []byte {
	if n.Parameter {
		return append(append(out, '$'), n.Text...)
	}
	return appendQuoted(out, n.Text)
}

// Dump writes the syntax tree, a node a line, each with its line and column.
func (f *File) Dump(w io.Writer) error {
	d := dumper{text: f.Text, line: 1, column: 1}
	for _, query := range f.Queries {
		d.node(query, 0)
	}
	_, err := w.Write(d.out)
	return err
}

// A dumper meets nodes in the order of the text, so it counts lines just once.
type dumper struct {
	out          []byte
	text         string
	offset       int32
	line, column int
}

func (d *dumper) node(n *Node, depth int) {
	d.moveTo(n.Span.Start)
	d.out = fmt.Appendf(d.out, "%-8s%*s%s", fmt.Sprintf("%d:%d ", d.line, d.column), 2*min(depth, maxIndent), "", n.Kind)
	switch {
	case n.Kind == String, n.Kind.IsTask() && n.Kind != Either:
		d.out = n.appendHead(append(d.out, ' '))
	case n.Text != "":
		d.out = append(append(d.out, ' '), n.Text...)
	}
	d.out = append(d.out, '\n')
	for _, arg := range n.Args {
		d.node(arg, depth+1)
	}
}

func (d *dumper) moveTo(offset int32) {
	for i, r := range d.text[d.offset:offset] {
		switch at := int(d.offset) + i; {
		case r == '\n', r == '\r' && !strings.HasPrefix(d.text[at:], "\r\n"):
			d.line, d.column = d.line+1, 1
		case r != '\uFEFF' || at > 0:
			d.column++
		}
	}
	d.offset = offset
}
